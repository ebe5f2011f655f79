"""The NBoard commands. One that fails leaves the game as it was, and unknown ones are ignored."""

from __future__ import annotations

import re
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...engine.errors import InputError, quoted
from ...engine.games import OTHELLO
from ...engine.othello.rules.position import BLACK, PASS, WHITE, Position, opponent
from ...engine.othello.rules.situation import Situation
from ...engine.player import Arrays, SearcherMaker
from ...engine.search.clock import Clock, TimeControl
from ...engine.search.settings import Settings
from ..loading import start_player
from ..records.othello.ggf.reader import parse_game
from ..records.othello.ggf.values import parse_timed_move
from ..records.othello.ggf.writer import timed_move
from . import limits
from .channel import Channel
from .reports import Reporter, discs_text

if TYPE_CHECKING:
    from ...engine.othello.player import OthelloPlayer

NAME = "Sakiyomi"
_BARE_MOVE = re.compile(r"([a-h][1-8]|pa)(/\S*)?", re.IGNORECASE)  # as version 1 sent it
# Seconds. A clock with less than this can't afford a first move that waits for the compiler.
SHORT_CLOCK = 120
# NBoard lets a game go on after a flag has fallen. Then play briskly.
_OVERRUN = TimeControl(0, period=0.5, stones=1).start()


def _running(clock: Clock) -> Clock:
    return _OVERRUN if clock.flagged else clock


def _count(text: str, what: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise InputError(f"{what} must be a whole number, not {quoted(text)}")
    return int(text)


class Engine:
    def __init__(
        self, channel: Channel, weights: Arrays, settings: Settings, make_searcher: SearcherMaker
    ) -> None:
        self._channel, self._settings = channel, settings
        self._pending = start_player(OTHELLO, weights, settings, make_searcher)
        self._position, self._clocks = Position(), dict[int, Clock]()
        self._depth: int | None = None
        self._thought = 0.0  # seconds on this move, in case `move` doesn't say
        self._commands: dict[str, Callable[[str], None]] = {
            "nboard": lambda version: channel.send(f"set myname {NAME}"),
            "ping": self._ping,
            "learn": lambda rest: channel.send("learned"),
            "set depth": self._set_depth,
            "set game": self._set_game,
            "move": self._move,
            "go": self._go,
            "hint": self._hint,
            "analyze": self._analyze,
        }

    def serve(self) -> None:
        """Answer until `quit` or the end of input."""
        try:
            for line in self._channel.lines():
                self._run(f"move {line}" if _BARE_MOVE.fullmatch(line) else line)
        finally:
            self._pending.stop()

    def _run(self, line: str) -> None:
        words = line.split(" ")
        length = 2 if words[0].lower() == "set" else 1
        name = " ".join(words[:length]).lower()
        try:
            if name in self._commands:
                self._commands[name](" ".join(words[length:]))
        except InputError as error:
            self._channel.complain(f"{name}: {error}")

    @property
    def _player(self) -> OthelloPlayer:
        return self._pending.get(self._settings)

    def _ping(self, number: str) -> None:
        self._pending.stop()
        if any(clock.limit < SHORT_CLOCK for clock in self._clocks.values()):
            self._pending.wait(self._channel.interrupted)  # the clock starts only at `go`
        self._channel.send(f"pong {number}")

    def _set_depth(self, depth: str) -> None:
        self._depth = _count(depth, "the depth")
        self._channel.send(f"set myname {NAME}{self._depth}")

    def _set_game(self, text: str) -> None:
        record = parse_game(text)
        self._pending.stop()
        clocks = {color: record.clock(color) for color in (BLACK, WHITE)}
        self._clocks = {color: _running(clock) for color, clock in clocks.items() if clock}
        self._position, self._thought = record.position, 0.0

    def _move(self, text: str) -> None:
        move, _, seconds = parse_timed_move(text.replace(" ", "/"))
        position = self._position.play_next(move)
        self._pending.stop()
        mover, was_ours = opponent(position.to_move), self._thought > 0
        if mover in self._clocks:
            seconds = max(seconds or 0.0, self._thought)
            self._clocks[mover] = _running(self._clocks[mover].after_move(seconds))
        self._position, self._thought = position, 0.0
        wants_to_ponder = was_ours and self._settings["ponder"] and not position.is_over()
        if wants_to_ponder and self._pending.is_ready():
            self._player.ponder(Situation(position))

    def _go(self, _: str) -> None:
        started, situation = time.perf_counter(), Situation(self._position)
        clock, moves = self._clocks.get(self._position.to_move), self._position.legal_moves()
        if moves in ([], [PASS]) or not self._can_search(clock):
            move, value = situation.unsearched_move(), ""
        else:
            clock = clock and clock.in_mid_move(time.perf_counter() - started)
            budget, solve_from = limits.for_move(self._settings, self._depth, clock, situation)
            player = self._player
            reporter = Reporter(player, self._channel, self._position, 1, timed=bool(clock))
            budget = budget.for_play()
            best = player.analyze(situation, budget, reporter.interrupted, 1, solve_from)[0]
            reporter.report()
            move, value = best.move, discs_text(player.margin(best))
        self._thought = time.perf_counter() - started
        self._channel.send(f"=== {timed_move(move)}/{value}/{self._thought:.2f}")

    def _can_search(self, clock: Clock | None) -> bool:
        """NBoard waits for a move whatever happens, so an error must not end `go`."""
        try:
            return self._pending.wait(self._channel.interrupted, clock) and bool(self._player)
        except InputError as error:
            self._channel.complain(f"go: {error}, so the move is not searched")
            return False

    def _hint(self, moves: str) -> None:
        count, situation = _count(moves or "1", "the number of moves"), Situation(self._position)
        if count and not self._position.is_over() and self._begin_work("Thinking"):
            budget, solve_from = limits.for_hint(self._settings, self._depth, situation)
            reporter = Reporter(self._player, self._channel, self._position, count, timed=False)
            self._player.analyze(situation, budget, reporter.interrupted, count, solve_from)
            reporter.report()
        self._channel.send("status")

    def _analyze(self, _: str) -> None:
        """Value each position for Black, from the end, where the solver's work helps the rest."""
        history = list(self._position.history())
        if self._begin_work("Analysing"):
            for plies, position in zip(reversed(range(len(history))), history, strict=True):
                margin = self._black_margin(position)
                if self._channel.interrupted():
                    break
                self._channel.send(f"analysis {plies} {discs_text(margin)}")
        self._channel.send("status")

    def _black_margin(self, position: Position) -> float:
        if position.is_over():
            return position.margin()
        player, situation = self._player, Situation(position)
        budget, solve_from = limits.for_move(self._settings, self._depth, None, situation)
        best = player.analyze(situation, budget, self._channel.interrupted, 1, solve_from)[0]
        return player.margin(best) * (1 if position.to_move == BLACK else -1)

    def _begin_work(self, status: str) -> bool:
        self._channel.send(f"status {status}")
        return self._pending.wait(self._channel.interrupted)
