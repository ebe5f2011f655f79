"""The commands that search: generating moves, `lz-analyze`, and GoGui's views of a search."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...engine.player import ALL_MOVES
from ...engine.search.budget import Budget, plan
from ...engine.search.clock import Clock
from .arguments import parse_color
from .channel import Channel
from .leela import Reporter
from .server import command
from .session import Session

if TYPE_CHECKING:
    from ...engine.search.candidates import Candidate

SHOWN_MOVES = 12


class SearchCommands:
    def __init__(self, session: Session, channel: Channel) -> None:
        self._session, self._channel = session, channel
        self._simulations, self._seconds = 0, 0.0

    @command("genmove")
    def genmove(self, color: str) -> str:
        return self.generate(parse_color(color))

    @command("reg_genmove", "string/Best Move/%m")
    def reg_genmove(self, color: str) -> str:
        side = parse_color(color)
        situation, clock = self._session.situation(side), self._session.clocks.get(side)
        return self._session.move_text(self._choose(situation, clock))

    def generate(self, color: int, situation: Any = None, reporter: Reporter | None = None) -> str:
        """Choose a move, play it and charge its time, which is all the clock that some give us."""
        session, started = self._session, time.perf_counter()
        clock = session.clocks.get(color)
        move = self._choose(situation or session.situation(color), clock, reporter)
        text = session.move_text(move)
        if text != "resign":
            session.position = session.played(session.position, color, move)
            session.ponder()
        if clock:
            session.clocks[color] = clock.after_move(time.perf_counter() - started).going_on()
        return text

    def _choose(self, situation: Any, clock: Clock | None, reporter: Reporter | None = None) -> int:
        session, asked = self._session, time.perf_counter()
        only = {"only": reporter.only} if reporter and reporter.only != ALL_MOVES else {}
        # An unsearched move could be a banned one, so then the clock has to wait.
        if not session.pending.wait(self._channel.interrupted, None if only else clock):
            return situation.unsearched_move()
        clock = clock and clock.in_mid_move(time.perf_counter() - asked)
        player, budget = session.player, plan(session.settings, clock, situation.moves_left())

        def interrupted() -> bool:
            if reporter:
                reporter.tick()
            return self._channel.interrupted()

        started = time.perf_counter()
        move = player.choose_move(situation, budget, interrupted, **only)
        self._note_search(started)
        if reporter:
            reporter.report()
        return move

    def _note_search(self, started: float) -> None:
        self._seconds = time.perf_counter() - started
        self._simulations = self._session.player.stats().simulations

    @command("lz-analyze")
    def lz_analyze(self, *options: str) -> None:
        self.analyze(Reporter(self._session, self._channel, options))

    def analyze(self, reporter: Reporter) -> None:
        session, channel = self._session, self._channel
        if not session.pending.wait(channel.input_waiting):
            return channel.stream()
        player = session.player  # this may fail, which a reply that has begun can't say
        channel.stream()
        started = time.perf_counter()

        def interrupted() -> bool:
            reporter.tick()
            return channel.input_waiting()

        player.analyze(reporter.situation, Budget(), interrupted, only=reporter.only)
        self._note_search(started)
        while not interrupted():  # the position is solved, but only input ends the reply
            time.sleep(0.02)

    @command("lz-genmove_analyze")
    def lz_genmove_analyze(self, *options: str) -> str:
        return self.generate_aloud(Reporter(self._session, self._channel, options))

    def generate_aloud(self, reporter: Reporter) -> str:
        move = self.generate(reporter.options.color, reporter.situation, reporter)
        self._channel.stream()
        return f"play {move}"

    @command("sakiyomi-search", "gfx/Search/%m")
    def show_search(self, color: str) -> str:
        """Label the best moves with their win rates, and give the best line."""
        session = self._session
        situation = session.situation(parse_color(color))
        if not session.pending.wait(self._channel.interrupted):
            return ""
        self._choose(situation, None)
        moves = session.player.candidates(SHOWN_MOVES)
        if not moves:
            return "TEXT The game is over."
        best, line = moves[0], " ".join(map(session.move_text, moves[0].line))
        labels = self._labels([move for move in moves if move.visits], lambda move: move.value)
        return f"{labels}\nTEXT {best.value:.1%} in {best.visits} visits: {line}"

    @command("sakiyomi-priors", "gfx/Priors/%m")
    def show_priors(self, color: str) -> str:
        session = self._session
        moves = session.player.analyze(session.situation(parse_color(color)), Budget(playouts=1))
        moves.sort(key=lambda move: -move.prior)
        return self._labels(moves[:SHOWN_MOVES], lambda move: move.prior)

    def _labels(self, moves: list[Candidate], share: Callable[[Candidate], float]) -> str:
        labels = {self._session.move_text(move.move): 100 * share(move) for move in moves}
        labels.pop("pass", None)
        return " ".join(["LABEL", *(f"{point} {value:.0f}" for point, value in labels.items())])

    @command("sakiyomi-stats", "hstring/Last Search")
    def stats(self) -> str:
        rate = self._simulations / self._seconds if self._seconds else 0
        return f"simulations {self._simulations}\nseconds {self._seconds:.4f}\nrate {rate:.0f}"
