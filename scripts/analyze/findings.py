"""What one search says of a position, and which of its moves are fit to show."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from ...engine.search.candidates import Candidate
from ..boards.board import MOST_CANDIDATES, Board, Outcome, Valued
from ..boards.go import GoBoard

LONGEST_LINE = 8  # unless it is solved
LEAST_SHARE = 0.01  # of the favourite's visits; a move with fewer has no value worth showing
LEAST_PRIOR = 0.0005  # RAVE tries such moves by chance
RIVAL_SHARE, RIVAL_VISITS = 0.5, 200  # with both, a move's figure is as good as the favourite's


@dataclass(frozen=True)
class Finding:
    """What a position is worth to Black, and its best moves."""

    win_rate: float
    score: float | None
    candidates: Sequence[Valued] = ()
    ownership: Sequence[float] = ()
    is_exact: bool = False
    visits: int = 0
    remark: str = ""

    def for_seat(self, seat: int) -> tuple[float, float | None]:
        return for_seat(seat, self.win_rate, self.score)

    def as_move(self, move: int, seat: int) -> Valued:
        """Return the figures and the line of the move by which `seat` reached this position."""
        win_rate, score = self.for_seat(seat)
        reply = self.candidates[0].found if self.candidates else None
        line, plies = ((move, *reply.line), reply.plies + 1) if reply else ((move,), 1)
        found = Candidate(move, self.visits, win_rate, 1.0, self.is_exact, line, plies=plies)
        return Valued(found, win_rate, score, self.is_exact)


def for_seat(seat: int, win_rate: float, score: float | None) -> tuple[float, float | None]:
    """Turn Black's figures into a seat's, or a seat's into Black's."""
    return abs(seat - win_rate), score and score * (1 - 2 * seat)


def from_outcome(outcome: Outcome) -> Finding:
    win_rate = 0.5 if outcome.winner is None else 1.0 - outcome.winner
    return Finding(win_rate, outcome.score, is_exact=True)


def from_search(board: Board[Any], moves: Sequence[Valued], shown: Sequence[Valued]) -> Finding:
    best, visits = shown[0], [move.found.visits for move in moves]
    win_rate = best.win_rate
    if isinstance(board, GoBoard) and best.score is None and any(visits) and not best.found.proven:
        # One move's playouts are too few for a steady figure, so its close rivals' count too.
        win_rate = fmean([move.win_rate for move in moves], [count**2 for count in visits])
    is_exact = best.is_exact and (best.found.value == 1 or all(m.found.proven for m in moves))
    return Finding(*for_seat(board.seat, win_rate, best.score), shown, (), is_exact, sum(visits))


def worth_showing(board: Board[Any], moves: Sequence[Valued]) -> list[Valued]:
    """Return the best moves by their figures, without those that a few visits flatter."""
    favourite, *others = moves
    most = favourite.found.visits

    def is_known(move: Valued) -> bool:
        found = move.found
        is_searched = found.visits >= max(LEAST_SHARE * most, 2) and found.prior >= LEAST_PRIOR
        return not found.is_bound and (found.proven or is_searched)

    known = sorted(filter(is_known, others), key=board.merit, reverse=True)
    least = max(RIVAL_SHARE * most, RIVAL_VISITS)
    rivals = (move for move in known if move.found.proven or move.found.visits >= least)
    best = max([favourite, *rivals], key=board.merit)
    return led_by(board, [best], [favourite, *known])


def led_by(board: Board[Any], leaders: Sequence[Valued], others: Sequence[Valued]) -> list[Valued]:
    """Return `leaders`, and those other moves that don't seem better than the best leader."""
    top, taken = max(map(board.merit, leaders)), {leader.move for leader in leaders}
    rest = [move for move in others if move.move not in taken and board.merit(move) <= top]
    kept = [*leaders, *rest][:MOST_CANDIDATES]
    return sorted(kept, key=board.merit, reverse=True)


def line_of(board: Board[Any], candidate: Valued) -> tuple[int, ...]:
    line = candidate.found.line[: None if candidate.is_exact else LONGEST_LINE]
    return tuple(move for _, move, _ in board.along(line))
