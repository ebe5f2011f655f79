"""An Othello engine as the referee sees it, whether it speaks GTP or NBoard."""

import re
import time
from pathlib import Path

from .....engine.errors import InputError
from .....engine.othello.rules.position import COLOR_NAMES, PASS, move_name
from .....engine.search.clock import Clock, TimeControl
from ....gtp.client import GtpClient, send_time_left, send_time_settings
from ....nboard.client import NboardClient
from ....process.process import EngineFailure, EngineProcess, split_command
from ....records.othello.ggf.writer import timed_move, write_game
from ....records.othello.record import OthelloRecord


class GtpEngine:
    def __init__(self, client: GtpClient) -> None:
        self._client = client
        self._exact_clock = True

    def greet(self, depth: int | None, control: TimeControl | None) -> str:
        """Return the engine's name, or raise InputError if it cannot play like this."""
        name = self._client.ask("name")
        self._client.offer("set_game Othello")
        self._client.ask("boardsize 8")
        return name

    def set_up(self, opening: OthelloRecord) -> None:
        self._client.ask("clear_board")
        for color, move in opening.plies():
            self.tell(color, move, 0.0, own=False)
        if opening.control:
            self._exact_clock = send_time_settings(self._client, opening.control)

    def prepare(self, color: int, clock: Clock | None) -> None:
        """Do what comes before `choose` and should not be on the clock."""
        if clock:
            send_time_left(self._client, _word(color), clock, exact=self._exact_clock)

    def choose(self, color: int, timeout: float) -> str:
        """Return the engine's move in GGF's form, unchecked."""
        return self._client.ask(f"genmove {_word(color)}", timeout)

    def tell(self, color: int, move: int, seconds: float, *, own: bool) -> None:
        """Report a move or a pass. `own` says that this engine has just chosen it."""
        if move != PASS and not own:  # some engines refuse even a forced pass
            self._client.ask(f"play {_word(color)} {move_name(move)}")


class NboardEngine:
    def __init__(self, client: NboardClient) -> None:
        self._client = client

    def greet(self, depth: int | None, control: TimeControl | None) -> str:
        if control and control.period:
            raise InputError("NBoard has no byoyomi; use --time and --increment")
        if depth is not None:
            self._client.send(f"set depth {depth}")
        self._client.synchronize()
        return self._client.name

    def set_up(self, opening: OthelloRecord) -> None:
        self._client.send(f"set game {write_game(opening, exact_clock=True)}")
        self._client.synchronize()

    def prepare(self, color: int, clock: Clock | None) -> None:
        self._client.synchronize()  # it works out its clock from the moves' times

    def choose(self, color: int, timeout: float) -> str:
        reply = self._client.go(timeout)
        return reply if "/" in reply else "/".join(reply.split())  # Edax uses spaces

    def tell(self, color: int, move: int, seconds: float, *, own: bool) -> None:
        self._client.send(f"move {timed_move(move, None, seconds)}")


class OthelloEngine:
    """A started engine. It has a `player` once `connect` has settled the protocol."""

    player: GtpEngine | NboardEngine

    def __init__(self, command: str, timeout: float) -> None:
        words = split_command(command)
        self.process = EngineProcess(words)
        self.program = Path(words[0]).stem
        self._timeout = timeout

    def connect(self, protocol: str | None) -> str:
        """Speak `gtp` or `nboard`, or else find out which the engine does. Return the choice."""
        nboard = NboardClient(self.process, self._timeout)
        if protocol != "gtp":
            nboard.send("nboard 2")
        protocol = protocol or self._detect(nboard)
        gtp = GtpClient(self.process, self._timeout)
        self.player = GtpEngine(gtp) if protocol == "gtp" else NboardEngine(nboard)
        return protocol

    def close(self) -> None:
        self.process.quit()

    def _detect(self, nboard: NboardClient) -> str:
        deadline = time.monotonic() + self._timeout
        nboard.send("ping 0")
        refusals = 0
        try:
            # Both refusals, or the second would pass for the reply to a later command.
            while refusals < 2:
                line = self.process.read_line(deadline)
                if line.split() == ["pong", "0"]:
                    return "nboard"
                nboard.overhear(line)
                refusals += bool(re.match(r"\?(?!\?)", line))
        except EngineFailure as failure:
            raise InputError(f"it spoke neither GTP nor NBoard: it {failure}") from failure
        return "gtp"


def _word(color: int) -> str:
    return COLOR_NAMES[color].lower()
