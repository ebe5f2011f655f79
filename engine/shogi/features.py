"""What the two weights files describe: the evaluation's tables, and the ratings' features."""

from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..learning.checks import check_feature_set, check_strengths
from .pieces import KINDS, KING, SQUARES

EVALUATION_SET, RATINGS_SET = "shogi-king-piece-1", "shogi-ratings-1"

# By kind, with a pawn as 100. Exchanges use these, and the evaluation's training starts from them.
MATERIAL = (0, 100, 350, 450, 550, 950, 1100, 600, 0, 600, 600, 600, 600, 1050, 1550)

# The evaluation sums, for each side as if it were Black, an entry for its king's square and every
# piece. A piece on the board is at 81 * piece + square. The nth of a kind in hand is at
# 81 * 16 * colour + HAND_START[kind] + n - 1, where no piece on the board can be.
PLACES = 32 * SQUARES
HAND_START = (0, 0, 18, 22, 26, 30, 32, 34)
FRACTION = 8  # entries are in eighths
EVALUATION_SHAPES = {"material": (KINDS,), "king_piece": (SQUARES, PLACES), "tempo": ()}

ACTIONS = KINDS + KING  # the kind that moves, or KINDS plus the kind that is dropped
EXCHANGES, NEAR_KING, DISTANCES = 8, 45, 10
RATING_GROUPS = {
    "target": ACTIONS * SQUARES,
    "origin": KINDS * SQUARES,
    "step": ACTIONS * 9 * 3,  # its direction, and whether it can and does promote
    "exchange": ACTIONS * EXCHANGES,
    "capture": KINDS * EXCHANGES,
    "escape": KINDS * 3 * 2,  # whether the piece was attacked, or about to be lost; and is safe
    "check": ACTIONS * 2 * 2 * 2,  # is in check, gives check, is safe
    "threat": KINDS * 2 * 2 * 2,  # the best piece that it attacks, if undefended, others, is safe
    "their_king": ACTIONS * NEAR_KING,
    "own_king": ACTIONS * NEAR_KING,
    "their_move": DISTANCES * EXCHANGES,
    "own_move": DISTANCES * 2,  # the distance from our last move, and whether that piece moves on
}


def check_weights(feature_set: str, arrays: Mapping[str, Any]) -> None:
    """Raise InputError unless kernels can use these weights, which may be of either kind."""
    if feature_set == RATINGS_SET:
        for group, size in RATING_GROUPS.items():
            check_strengths(arrays, f"rating.{group}", size)
        return
    check_feature_set(feature_set, EVALUATION_SET)
    for name, shape in EVALUATION_SHAPES.items():
        array = arrays.get(name)
        if array is None or array.shape != shape or array.dtype.name != "int16":
            raise InputError(f"it lacks {name}, 16-bit integers of shape {shape}")
