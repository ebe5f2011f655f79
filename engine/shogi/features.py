"""What the weights describe: the king-piece tables, the move ratings, and the NNUE."""

import numpy as np

from ..models.checks import FeatureSets, Numbers, Strengths
from ..models.nnue_shape import VECTOR_GROUPS, network_shapes
from .rules.pieces import KINDS, KING, SQUARES

EVALUATION_SET, RATINGS_SET = "shogi-king-piece-1", "shogi-ratings-1"
NETWORK_SET = "shogi-network-1"  # the NNUE

# By kind, with a pawn as 100. Exchanges use these, and the evaluation's training starts from them.
MATERIAL = (0, 100, 350, 450, 550, 950, 1100, 600, 0, 600, 600, 600, 600, 1050, 1550)

# The evaluation sums, for each side as if it were Black, an entry for its king's square and every
# piece. A piece on the board is at 81 * piece + square. The nth of a kind in hand is at
# 81 * 16 * colour + HAND_START[kind] + n - 1, where no piece on the board can be.
PLACES = 32 * SQUARES
HAND_START = np.array([0, 0, 18, 22, 26, 30, 32, 34])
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
# The place of each group in a move's values.
TARGET, ORIGIN, STEP, EXCHANGE, CAPTURE, ESCAPE, CHECK, THREAT, *_REST = range(len(RATING_GROUPS))
THEIR_KING, OWN_KING, THEIR_MOVE, OWN_MOVE = _REST

# The NNUE's rows, for one side as if it were Black.
INPUT_GROUPS = {
    "piece": PLACES,
    "piece_by_king": 32 * 17 * 17,  # its offset from our king
    "hand_by_king": 2 * 38 * 9,  # and our king's rank
    "threat": KINDS * 9 * 6,  # a piece of ours that is attacked, its rank, defenders and attackers
    "pressure": 25 * 3 * 6,  # an attacked square near our king, who holds it, and the same
    "mobility": KINDS * 21,  # the safe squares of a bishop or rook of ours
    "flights": 9,  # and of our king
}
# A move has the ratings' features, with those that say where it goes first.
_PLACING = ("target", "origin", "their_king", "own_king")
MOVE_GROUPS = dict.fromkeys(_PLACING, 0) | RATING_GROUPS
_MOVE_SIZES = list(MOVE_GROUPS.values())
NETWORK_SHAPES = network_shapes(
    sum(INPUT_GROUPS.values()), sum(_MOVE_SIZES[:VECTOR_GROUPS]), sum(_MOVE_SIZES)
)
TEACHERS_SCALE = 600  # the teacher's score at which the log-odds of winning are 1
SCORE_SCALE = TEACHERS_SCALE * 100 / 90  # ours, since its pawn is 90

# A user's own tables or ratings take over that part of the shipped NNUE's work.
REPLACES = {EVALUATION_SET: "network.value", RATINGS_SET: "network.biases"}

FEATURE_SETS: FeatureSets = {
    EVALUATION_SET: {name: Numbers(shape, "int16") for name, shape in EVALUATION_SHAPES.items()},
    RATINGS_SET: {f"rating.{group}": Strengths((size,)) for group, size in RATING_GROUPS.items()},
    NETWORK_SET: {
        f"network.{name}": Numbers(shape, "int16" if name == "rows" else "float32")
        for name, shape in NETWORK_SHAPES.items()
    },
}
