"""A Daifugo match between five UECda clients, which connect to our referee on loopback."""

import random
import socket
import time
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from tqdm import tqdm

from .....engine.daifugo.rules.series import Series
from .....engine.errors import InputError, quoted
from ....process.process import EngineFailure, EngineHang, EngineProcess, split_command
from ....uecda import tables
from ....uecda.link import Link, LinkLost
from ....uecda.server import ClientLost, Referee
from ...identity import Identity
from ...referee import UNTIMED, Timing
from ...store import locked
from .results import Period, Results

LOOPBACK = "127.0.0.1"
HELLO_SECONDS = 10


@dataclass(frozen=True)
class DaifugoMatch:
    commands: Sequence[str]
    series: Series
    games: int
    names: Sequence[str] = ()  # for the first clients, in place of their own
    folder: Path | None = None
    timing: Timing = UNTIMED
    force: bool = False

    def run(self) -> tuple[Results, BaseException | None]:
        """Play the games that the folder lacks. Return the results, and what cut them short."""
        commands = list(map(split_command, self.commands))
        with locked(self.folder):
            identity = Identity(asdict(self.series) | {"engines": self.commands})
            results = Results(self.folder, identity, self.games, self.force)
            try:
                with ExitStack() as stack:
                    stack.callback(results.save)
                    if len(results.orders) < self.games:
                        self._play(self._seat(commands, results, stack), results)
            except (KeyboardInterrupt, InputError, OSError) as cause:
                return results, cause
        return results, None

    def _seat(
        self, commands: Sequence[list[str]], results: Results, stack: ExitStack
    ) -> list[tuple[EngineProcess, Link]]:
        """Start the clients one by one, since their numbers follow the order of connection."""
        clients, names = [], []
        with socket.create_server((LOOPBACK, 0)) as server:
            address = ["-h", LOOPBACK, "-p", str(server.getsockname()[1])]
            for player, command in enumerate(commands):
                process = EngineProcess(command + address, stdio=False)
                stack.callback(process.close)
                try:
                    link = stack.enter_context(closing(self._accept(server, process)))
                    names.append(tables.read_hello(link.read_table()))
                    link.wait_up_to(self.timing.move_timeout)
                    link.send(tables.NUMBER.pack(player))
                except (EngineFailure, LinkLost, InputError) as error:
                    raise InputError(f"cannot use {self._label(player)}: {error}") from error
                clients.append((process, link))
        results.names = [*self.names, *names[len(self.names) :]]
        return clients

    def _label(self, player: int) -> str:
        return f"client {player + 1}, {quoted(self.commands[player], 200)}"

    def _accept(self, server: socket.socket, process: EngineProcess) -> Link:
        server.settimeout(0.1)
        deadline = time.monotonic() + self.timing.setup_timeout
        while time.monotonic() < deadline:
            with suppress(TimeoutError):
                link = Link(server.accept()[0])
                link.wait_up_to(min(HELLO_SECONDS, self.timing.setup_timeout))
                return link
            process.check()
        raise EngineHang("it did not connect in time")

    def _play(self, clients: Sequence[tuple[EngineProcess, Link]], results: Results) -> None:
        """A period that was cut short stays so: clients expect to begin without classes."""
        length, links = self.series.class_period, [link for _, link in clients]
        done = len(results.orders)
        with tqdm(total=self.games, initial=done, unit=" games", leave=False, disable=None) as bar:
            for left in range(self.games - done, 0, -length):
                start = len(results.periods) * length  # a game's number decides its deal
                period, order, number = Period(), (), start
                try:
                    for number in range(start + 1, start + min(length, left) + 1):
                        referee = Referee(links, period.conduct, self.series.deal(number, order))
                        game = referee.play(number == start + left, random.Random(number).shuffle)
                        order = game.order
                        results.keep(period, game)
                        bar.update()
                except ClientLost as lost:
                    who, why = self._label(lost.player), _why_lost(clients[lost.player][0], lost)
                    raise InputError(f"game {number}: {who}: {why}") from lost


def _why_lost(process: EngineProcess, lost: ClientLost) -> str:
    time.sleep(0.2)  # its exit may follow the closing of its socket
    try:
        process.check()
    except EngineFailure as failure:
        return f"it {failure}"
    return str(lost)
