"""The tournament client: one connection, one match, and its log."""

import contextlib
import os
import time
from collections.abc import Callable
from itertools import count
from pathlib import Path

from ...engine.daifugo.player import DaifugoPlayer
from ...engine.daifugo.rules.cards import SEATS
from ...engine.daifugo.rules.moves import PASS, cards_of
from ...engine.errors import InputError
from ..outputs import Output, unused_name
from ..records.daifugo import HEADER, cards_text, game_line, turns_text
from . import tables
from .house_rules import HouseRules
from .link import Link, LinkLost
from .tracker import Tracker


class Log:
    """A log that can't be written in mid-match is complained of once, and the match goes on."""

    def __init__(self, folder: Path, warn: Callable[[str], None]) -> None:
        """Raises InputError if it can't be written now."""
        name = f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.txt"
        self.path = Output(unused_name(folder / name)).path
        self._warn, self._has_failed = warn, False

    def add(self, line: str) -> None:
        """Append it, whole or not at all. Nothing that the file holds is replaced."""
        size = None
        try:
            with self.path.open("ab") as file:
                size = file.tell()
                file.write((line if size else HEADER + line).encode())
        except OSError as error:
            if size is not None:  # a full disk may have taken a part
                with contextlib.suppress(OSError):
                    os.truncate(self.path, size)
            if not self._has_failed:
                self._warn(f"The log can't be written to {self.path}: {error.strerror}")
            self._has_failed = True


class Client:
    def __init__(
        self, link: Link, player: DaifugoPlayer, log: Log, warn: Callable[[str], None]
    ) -> None:
        self._link, self._player, self._log, self._warn = link, player, log, warn
        self._tracker: Tracker | None = None
        self._rules = HouseRules()
        self.games = self.refusals = 0
        self.places = [0] * SEATS  # how often it took each; a stalemate may leave it unknown

    def play_match(self, name: str) -> None:
        """Raises InputError, naming the game and the cause, if the match ends early."""
        place = "the handshake"
        try:
            self._link.send(tables.hello(name))
            me = self._link.read_number()
            if not 0 <= me < SEATS:
                raise LinkLost(f"the player number is {me}; is this a UECda server?")
            self._log.add(f"# player {me}\n")
            for number in count(1):
                place = f"game {number}"
                if self._play_game(me, number) == tables.MATCH_OVER:
                    return
        except LinkLost as error:
            raise InputError(f"{place}: {error}") from error
        except InputError as error:
            raise InputError(f"{place}: the server sent what no game could: {error}") from error
        finally:
            if self._tracker:
                self._log_as_comment(self._tracker, f"{place} was cut short")

    def _play_game(self, me: int, number: int) -> int:
        """Return its end flag."""
        link, rules = self._link, self._rules
        deal = link.read_table()
        tracker = Tracker(me, deal, rules, lambda text: self._warn(f"Game {number}: {text}"))
        self._tracker = tracker
        if tracker.gives:
            gift = self._player.choose_move(tracker.situation())
            tracker.gift = cards_of(gift)
            link.send(tables.gift_table(gift))
        end = tables.GOES_ON
        while end == tables.GOES_ON:
            self._play_turn(tracker)
            if tracker.is_over:
                self._finish(tracker, number)
                return self._read_last_flag()
            end = self._read_one_of("an end flag", *tables.ENDS)
        self._finish(tracker, number)  # a stalemate
        return end

    def _read_last_flag(self) -> int:
        """The Java server holds it back until the next deal, so its match ends by closing."""
        try:
            return self._read_one_of("the end of a game", tables.GAME_OVER, tables.MATCH_OVER)
        except LinkLost:
            if self._rules.is_java:
                return tables.MATCH_OVER
            raise

    def _play_turn(self, tracker: Tracker) -> None:
        link, move = self._link, PASS
        if tracker.see_turn(link.read_table()):
            move = self._player.choose_move(tracker.situation())
            link.send(tables.play_table(move, bool(tracker.position.board["revolution"])))
            self._read_one_of("an answer to a play", tables.ACCEPTED, tables.NOT_ACCEPTED)
        tracker.see_field(link.read_table(), move)

    def _read_one_of(self, what: str, *allowed: int) -> int:
        number = self._link.read_number()
        if number not in allowed:
            raise InputError(f"{number} as {what}")
        return number

    def _finish(self, tracker: Tracker, number: int) -> None:
        finished = tracker.finished(number)
        if finished:
            gift = f" # gift {cards_text(tracker.gift)}" if tracker.gift else ""
            self._log.add(f"{game_line(finished[0]).rstrip()}{gift}\n")
        else:
            why = "had other rules" if tracker.is_over else "did not show every hand"
            self._log_as_comment(tracker, f"game {number} {why}")
        self._tracker = None  # only now, so that an interrupt can't lose the game
        self.games += 1
        self.refusals += tracker.refusals
        if tracker.place is not None:
            self.places[tracker.place] += 1
        if finished:
            self._player.review(finished[1].example(), tracker.players, tracker.seat)

    def _log_as_comment(self, tracker: Tracker, why: str) -> None:
        hand = cards_text(int(tracker.position.start["hands"][tracker.seat]))
        self._log.add(f"# {why}: {hand}|{turns_text(tracker.players, tracker.position.turns)}\n")
