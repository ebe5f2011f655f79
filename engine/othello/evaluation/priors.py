"""The move priors: a product of one learned weight from each group of features."""

import numpy as np

from ...native.intrinsics import count_bits, lowest_bit
from ...native.kernel import Record, kernel, layout
from ..board import count_empties, legal_moves
from ..features import DISC, GAPS, MOST_MOVES, PHASES, PLACES, PRIOR_GROUPS, SYMMETRIES
from ..rules.position import SQUARES
from .lookahead import INFINITE
from .patterns import Evaluation, Scratch, estimate, index_board, index_move

PRIORS = layout(**{group: (np.float32, size) for group, size in PRIOR_GROUPS.items()})
Priors = Record
# For each legal move, its square and its feature in each group.
DESCRIBED = layout(**dict.fromkeys(("square", *PRIOR_GROUPS), (np.int32, SQUARES)))
Described = Record
_PLACES = np.unique(SYMMETRIES.min(axis=0), return_inverse=True)[1]


@kernel(inline=True)
def _gap_class(gap: int) -> int:
    """Bin a move's loss against the best: 0, then half discs up to 12, then steps of two."""
    halves = (2 * gap + DISC - 1) // DISC
    return min(halves, 24 + (halves - 24 + 3) // 4, GAPS - 1) if halves > 24 else halves


@kernel
def describe_moves(
    evaluation: Evaluation, scratch: Scratch, own: int, other: int, described: Described
) -> int:
    """Fill in the features of each legal square, and return how many there are."""
    moves, phase = legal_moves(own, other), min(count_empties(own, other) // 14, PHASES - 1)
    index_board(scratch, own, other)
    count, best = 0, INFINITE
    while moves:
        square = described.square[count] = lowest_bit(moves)
        mover, rival = index_move(scratch, own, other, square)
        replies = min(count_bits(legal_moves(mover, rival)), MOST_MOVES)
        described.replies[count] = phase * (MOST_MOVES + 1) + replies
        described.place[count] = phase * PLACES + _PLACES[square]
        described.gap[count] = estimate(evaluation, scratch, mover, rival)
        best = min(best, described.gap[count])
        count, moves = count + 1, moves & (moves - 1)
    for index in range(count):
        described.gap[index] = phase * GAPS + _gap_class(described.gap[index] - best)
    return count


@kernel(inline=True)
def strength(priors: Priors, described: Described, index: int) -> float:
    return (
        priors.gap[described.gap[index]]
        * priors.place[described.place[index]]
        * priors.replies[described.replies[index]]
    )
