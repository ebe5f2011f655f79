"""The `info` lines that show a search as it runs."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from ...engine.shogi.rules.notation import move_name
from .channel import Channel

if TYPE_CHECKING:
    from ...engine.search.candidates import Candidate
    from ...engine.shogi.player import ShogiPlayer

INTERVAL = 0.5  # seconds


class Reporter:
    def __init__(self, player: ShogiPlayer, channel: Channel, lines: int) -> None:
        self._player, self._channel, self._lines = player, channel, lines
        self._started = self._reported = time.perf_counter()

    def tick(self) -> None:
        if time.perf_counter() - self._reported >= INTERVAL:
            self.report()

    def report(self) -> list[Candidate]:
        """Send the best lines, and return them."""
        self._reported, moves = time.perf_counter(), self._player.candidates(self._lines)
        seconds, (nodes, fullness) = self._reported - self._started, self._player.stats()
        totals = (
            f"time {seconds * 1000:.0f} nodes {nodes} nps {nodes / max(seconds, 1e-3):.0f} "
            f"hashfull {1000 * fullness:.0f}"
        )
        # Below the favourite, visits say little about which move is better.
        moves[1:] = sorted(moves[1:], key=self._player.score, reverse=True)
        for rank, move in enumerate(moves[:1] + [move for move in moves[1:] if move.visits], 1):
            self._channel.send(
                f"info depth {len(move.line)} {totals} multipv {rank} score {self._score(move)} "
                f"pv {' '.join(map(move_name, move.line))}"
            )
        return moves

    def _score(self, move: Candidate) -> str:
        if move.proven and move.value != 0.5:
            return f"mate {move.plies if move.value > 0.5 else -move.plies}"
        return f"cp {self._player.score(move)}"
