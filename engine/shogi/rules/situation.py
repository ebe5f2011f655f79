"""A position, with what a clock and a kept tree need to know about it."""

from __future__ import annotations

from dataclasses import dataclass

from .pieces import EMPTY, RESIGN
from .position import Position
from .sfen import START

OPENING_PLIES = 24


@dataclass(frozen=True)
class Situation:
    position: Position

    def is_opening(self) -> bool:
        """Many an SFEN is numbered 1 whatever its age, so the pieces must bear the number out."""
        pairs = zip(self.position.cells, START.cells, strict=True)
        moved = sum(piece not in (EMPTY, first) for piece, first in pairs)
        plies = self.position.plies + sum(at.earlier_plies for at in self.position.history())
        return moved <= plies < OPENING_PLIES

    def moves_left(self) -> float:
        """Estimate how many more moves the side to move will have to think about."""
        return max(35 - self.position.plies / 8, 20)

    def moves_since(self, earlier: Situation) -> list[int] | None:
        """Return the moves that lead here. Repetition counts, so the whole past must agree."""
        steps, history = self.position.plies - earlier.position.plies, list(self.position.history())
        if steps < 0 or history[steps:] != list(earlier.position.history()):
            return None
        return [at.last_move for at in history[:steps]][::-1]

    def unsearched_move(self) -> int:
        """Return a legal move, for when the clock can't wait for the compiler."""
        return next(iter(self.position.legal_moves()), RESIGN)
