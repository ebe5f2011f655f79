"""A position, with what a clock and a kept tree need to know about it."""

from __future__ import annotations

from dataclasses import dataclass

from .position import PASS, Position

SOLVED_QUICKLY = 14  # with fewer empty squares, moves take no time to speak of


def _follows(position: Position, previous: Position) -> bool:
    """A set-up or a change of turn also has a `previous`, but no move leads from there."""
    move = position.last_move
    return move in previous.legal_moves() and previous.play(move) == position


@dataclass(frozen=True)
class Situation:
    position: Position

    def moves_left(self) -> float:
        """Estimate how many more moves the side to move will have to think about."""
        return max(self.position.empties - SOLVED_QUICKLY, 0) / 2 + 3

    def moves_since(self, earlier: Situation) -> list[int] | None:
        """Return the moves that lead here, if there are such."""
        moves = list[int]()
        for at in self.position.history():
            if at == earlier.position:
                return moves[::-1]
            if at.previous is None or not _follows(at, at.previous):
                break
            moves.append(at.last_move)
        return None

    def unsearched_move(self) -> int:
        """Return the move that leaves the fewest replies, when there is no time to compile."""
        position = self.position
        moves = position.legal_moves()
        return min(moves, key=lambda move: len(position.play(move).legal_moves()), default=PASS)
