"""The `info` lines that show a search as it runs."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ...engine.shogi.rules.notation import move_name
from .channel import Channel

if TYPE_CHECKING:
    from ...engine.search.candidates import Candidate
    from ...engine.shogi.player import ShogiPlayer
    from ...engine.shogi.solver.problems import Solution

INTERVAL = 0.5  # seconds


def names(moves: Sequence[int]) -> str:
    return " ".join(map(move_name, moves))


class _Periodic:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._started = self._reported = time.perf_counter()

    def _is_due(self) -> bool:
        return time.perf_counter() - self._reported >= INTERVAL

    def _totals(self, nodes: int) -> str:
        """Begin a report, and with it the next interval."""
        self._reported = time.perf_counter()
        seconds = self._reported - self._started
        return f"time {seconds * 1000:.0f} nodes {nodes} nps {nodes / max(seconds, 1e-3):.0f}"


class MateReporter(_Periodic):
    def tick(self, found: Solution) -> None:
        if self._is_due():
            self.report(found)

    def report(self, found: Solution) -> None:
        totals = self._totals(found.nodes)
        mate = f"depth {len(found.line)} {totals} score mate {found.plies} pv {names(found.line)}"
        self._channel.send(f"info {mate if found.line else totals}")


class Reporter(_Periodic):
    def __init__(self, player: ShogiPlayer, channel: Channel, lines: int) -> None:
        super().__init__(channel)
        self._player, self._lines = player, lines

    def tick(self) -> None:
        if self._is_due():
            self.report()

    def report(
        self, finish: Callable[[list[Candidate]], list[Candidate]] = list
    ) -> list[Candidate]:
        """Send the best lines as `finish` makes them, and return them."""
        moves = finish(self._player.candidates(self._lines))
        nodes, fullness = self._player.stats()
        totals = f"{self._totals(nodes)} hashfull {1000 * fullness:.0f}"
        # Below the favourite, visits say little about which move is better.
        moves[1:] = sorted(moves[1:], key=self._player.score, reverse=True)
        for rank, move in enumerate(moves[:1] + [move for move in moves[1:] if move.visits], 1):
            self._channel.send(
                f"info depth {len(move.line)} {totals} multipv {rank} score {self._score(move)} "
                f"pv {names(move.line)}"
            )
        return moves

    def _score(self, move: Candidate) -> str:
        if move.is_won_or_lost:
            return f"mate {move.plies if move.value > 0.5 else -move.plies}"
        return f"cp {self._player.score(move)}"
