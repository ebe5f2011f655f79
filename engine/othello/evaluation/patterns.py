"""The stage-wise pattern evaluation: the mover's final margin, in units of `DISC`.

A thread's scratch record keeps the patterns' indices for each number of empty squares, so a move
writes the next row and needs no undoing.
"""

import numpy as np

from ...native.intrinsics import count_bits, lowest_bit
from ...native.kernel import Array, Record, kernel, layout
from ...native.vectors import Vector, load, store
from .. import features as f
from ..board import count_empties, final_margin, flips, legal_moves
from ..features import DISC, PATTERNS, STAGE_EMPTIES, STAGE_SIZE, STAGES
from ..rules.position import SQUARES

PATTERN_COUNT = len(PATTERNS)
LANES = 48  # of a vector of indices: one for each pattern, and padding
MIDDLES = np.array([pattern.middle for pattern in PATTERNS])
LIMIT = 63 * DISC  # only a finished game is worth all 64

EVALUATION = layout(weights=(np.int16, STAGES * STAGE_SIZE))
Evaluation = Record
SCRATCH = layout(
    indices=(np.int16, (SQUARES + 1) * LANES),
    queue=(np.int32, (SQUARES + 1) * SQUARES),  # `lookahead` keeps each ply's moves here
)
Scratch = Record


def _place_values() -> Array:
    values = np.zeros((SQUARES, LANES), np.int16)
    for lane, pattern in enumerate(PATTERNS):
        values[pattern.squares, lane] = 3 ** np.arange(len(pattern.squares))
    return values.ravel()


_PLACE_VALUES, _ZEROS = _place_values(), np.zeros(LANES, np.int16)


@kernel(inline=True)
def _sum_of(discs: int) -> Vector:
    """Return what some discs add to each pattern's index."""
    total = load(_ZEROS, 0, LANES)
    while discs:
        total += load(_PLACE_VALUES, lowest_bit(discs) * LANES, LANES)
        discs &= discs - 1
    return total


@kernel
def index_board(scratch: Scratch, own: int, other: int) -> None:
    """Compute a board's pattern indices afresh. The board is then "indexed"."""
    store(scratch.indices, count_empties(own, other) * LANES, _sum_of(own) - _sum_of(other))


@kernel(inline=True)
def index_pass(scratch: Scratch, empties: int) -> None:
    store(scratch.indices, empties * LANES, -load(scratch.indices, empties * LANES, LANES))


@kernel(inline=True)
def index_move(scratch: Scratch, own: int, other: int, square: int) -> tuple[int, int]:
    """Play on an indexed board, and index and return the next."""
    flipped, row = flips(own, other, square), count_empties(own, other) * LANES
    change = (_sum_of(flipped) << 1) + load(_PLACE_VALUES, square * LANES, LANES)
    store(scratch.indices, row - LANES, -(load(scratch.indices, row, LANES) + change))
    return other ^ flipped, own | flipped | 1 << square


@kernel(inline=True)
def count_features(moves: int, replies: int, empties: int) -> tuple[int, int, int]:
    """Return the places in a stage's weights that are not patterns'."""
    return (
        f.OWN_MOVES + min(count_bits(moves), f.MOST_MOVES),
        f.OTHER_MOVES + min(count_bits(replies), f.MOST_MOVES),
        f.TEMPO + empties % STAGE_EMPTIES,
    )


@kernel
def estimate(evaluation: Evaluation, scratch: Scratch, own: int, other: int) -> int:
    """Evaluate an indexed board."""
    moves, replies = legal_moves(own, other), legal_moves(other, own)
    if not moves | replies:
        return final_margin(own, other) * DISC
    weights, empties = evaluation.weights, count_empties(own, other)
    stage = min((empties - 1) // STAGE_EMPTIES, STAGES - 1) * STAGE_SIZE
    first, second, third = count_features(moves, replies, empties)
    total = weights[stage + first] + weights[stage + second] + weights[stage + third]
    for lane in range(PATTERN_COUNT):
        total += weights[stage + MIDDLES[lane] + scratch.indices[empties * LANES + lane]]
    return min(max(total, -LIMIT), LIMIT)
