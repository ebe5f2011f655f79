"""Move ratings: a product of one learned weight from each group of features."""

from collections.abc import Mapping

import numpy as np

from ...native.kernel import Array, Record, kernel, layout
from ...native.wide import Wide, load_wide, lowest, store_wide, wide
from .. import features as f
from ..board.board import (
    MOST_MOVES,
    Frame,
    ShogiBoard,
    attackers,
    checkers,
    occupied,
    origin_of,
    piece_after,
    pieces_of,
    sliding_pieces,
    target_of,
)
from ..board.control import CONTROL, attacked_by, map_control
from ..board.exchange import GAIN, cheapest, exchange, immediate_gain
from ..board.generation import can_promote
from ..board.geometry import attacks, bit, heading, steps
from ..features import DISTANCES, EXCHANGES, MOVE_GROUPS, NEAR_KING, RATING_GROUPS
from ..rules.pieces import KINDS, KING, NOWHERE, PROMOTE, SQUARES, drop_move
from .king_piece import seen_by

GROUP_COUNT = len(RATING_GROUPS)
_STARTS = np.cumsum([0, *RATING_GROUPS.values()])
_NETWORK_ORDER = np.array([list(RATING_GROUPS).index(group) for group in MOVE_GROUPS])
_NETWORK_STARTS = np.cumsum([0, *MOVE_GROUPS.values()])
RATINGS = layout(weights=(np.float32, _STARTS[-1]))
Ratings = Record
# What is worked out once for a position, and the features of the move last described.
MOVE_FEATURES = layout(
    control=CONTROL,
    sets=(np.int64, 8),  # bitboards: _ATTACKED, _ENDANGERED, _DROPPED_ON, _COVERED
    drop_returns=(np.int32, SQUARES),  # for _DROPPED_ON squares, what a lost drop wins back
    values=(np.int32, GROUP_COUNT),  # by group
    for_nnue=(np.int32, (MOST_MOVES, GROUP_COUNT)),  # each move's, as indices of the NNUE's biases
)
MoveFeatures = Record
_ATTACKED, _ENDANGERED, _DROPPED_ON, _COVERED = range(4)
_UNTOUCHED = 4  # the class of exchange in which nothing is taken
_KING_DROP = drop_move(KING, 0)  # worth more than anything won back, so the exchange runs on

# By a king's or a last move's square, then the target.
_FILES, _RANKS = (np.subtract.outer(each, each).T for each in np.divmod(np.arange(SQUARES + 1), 9))
_NEAR_KING = np.ascontiguousarray(np.minimum(abs(_FILES), 4) * 9 + _RANKS.clip(-4, 4) + 4, np.int8)
_DISTANCE = np.ascontiguousarray(np.maximum(abs(_FILES), abs(_RANKS)), np.int8)
_NEAR_KING[NOWHERE], _DISTANCE[NOWHERE] = NEAR_KING - 1, DISTANCES - 1


def fill_ratings(ratings: Ratings, arrays: Mapping[str, Array], temperature: float) -> None:
    weights = np.concatenate([arrays[f"rating.{group}"] for group in RATING_GROUPS])
    # The bounds keep a product of all the groups within a float32.
    ratings["weights"] = (weights.astype(np.float64) ** (1 / temperature)).clip(1e-3, 1e3)


@kernel
def _covered(board: ShogiBoard, features: MoveFeatures) -> Wide:
    """Return where we might take back, even if the pieces in the way are theirs."""
    own = pieces_of(board, board.turn)
    covered = attacked_by(features.control, board.turn) | steps(KING, board.kings[board.turn])
    sliders = own & sliding_pieces(board)
    while sliders:
        square, sliders = lowest(sliders), sliders & (sliders - 1)
        covered |= attacks(board.cells[square], square, own)
    return covered


@kernel
def describe_position(board: ShogiBoard, features: MoveFeatures) -> None:
    """Note where the other side attacks, and which of our pieces it could take with gain."""
    map_control(board, features.control)
    present, endangered, them = occupied(board), wide(0), 1 - board.turn
    attacked = attacked_by(features.control, them) | steps(KING, board.kings[them])
    pieces = attacked & pieces_of(board, board.turn)
    while pieces:
        square, pieces = lowest(pieces), pieces & (pieces - 1)
        taker = cheapest(board, attackers(board, square, them, present))
        is_worth_more = GAIN[board.cells[square] & KINDS] > GAIN[board.cells[taker] & KINDS]
        if is_worth_more or not attackers(board, square, board.turn, present):
            endangered |= bit(square)
    store_wide(features.sets, _ATTACKED, attacked)
    store_wide(features.sets, _ENDANGERED, endangered)
    store_wide(features.sets, _DROPPED_ON, wide(0))
    store_wide(features.sets, _COVERED, _covered(board, features))


@kernel
def _exchange(board: ShogiBoard, features: MoveFeatures, move: int) -> int:
    """Return the static exchange value. Drops on one square share one calculation."""
    target, known = target_of(move), load_wide(features.sets, _DROPPED_ON)
    if origin_of(move) < SQUARES:
        return exchange(board, move)
    if not load_wide(features.sets, _COVERED) & bit(target):
        return -GAIN[origin_of(move) - SQUARES]
    if not known & bit(target):
        features.drop_returns[target] = GAIN[KING] + exchange(board, _KING_DROP | target)
        store_wide(features.sets, _DROPPED_ON, known | bit(target))
    return min(features.drop_returns[target] - GAIN[origin_of(move) - SQUARES], 0)


@kernel
def _exchange_class(board: ShogiBoard, features: MoveFeatures, move: int, attacked: Wide) -> int:
    """Three sizes of loss, an even trade, no contact, and three sizes of gain."""
    is_contested = bool(attacked & (bit(target_of(move)) | bit(origin_of(move))))
    gain = _exchange(board, features, move) if is_contested else immediate_gain(board, move)
    if gain == 0:
        return _UNTOUCHED - bool(attacked & bit(target_of(move)))
    size = (abs(gain) > 400) + (abs(gain) > 1000)
    return 5 + size if gain > 0 else 2 - size


@kernel
def _threat_class(board: ShogiBoard, victims: Wide, defended: Wide) -> int:
    """Classify the best of the attacked pieces: its kind, if undefended, and if one of many."""
    best, left = 0, victims
    while left:
        kind, is_loose = board.cells[lowest(left)] & KINDS, not defended & left & -left
        if GAIN[kind] * (1 + is_loose) > GAIN[best >> 1] * (1 + (best & 1)):
            best = 2 * kind + is_loose
        left &= left - 1
    return 2 * best + bool(victims & (victims - 1))


@kernel
def _step_class(board: ShogiBoard, move: int) -> int:
    origin, target, view = origin_of(move), target_of(move), board.turn
    direction = heading(seen_by(view, origin), seen_by(view, target))
    return 3 * direction + can_promote(board, move) + (move >= PROMOTE)


@kernel
def describe_move(board: ShogiBoard, features: MoveFeatures, move: int) -> None:
    """Fill in `features.values`, in the order of RATING_GROUPS."""
    origin, target, us, them = origin_of(move), target_of(move), board.turn, 1 - board.turn
    attacked, is_drop = load_wide(features.sets, _ATTACKED), origin > SQUARES
    kind = 0 if is_drop else board.cells[origin] & KINDS
    action = KINDS + origin - SQUARES if is_drop else kind
    outcome = _exchange_class(board, features, move, attacked)
    is_safe, king = outcome >= _UNTOUCHED - 1, bit(board.kings[them])
    reach = attacks(piece_after(board, move), target, occupied(board) & ~bit(origin))
    endangered = load_wide(features.sets, _ENDANGERED)
    danger = bool(attacked & bit(origin)) + bool(endangered & bit(origin))
    threat = _threat_class(board, reach & pieces_of(board, them) & ~king, attacked)

    values, place = features.values, seen_by(us, target)
    values[f.TARGET] = action * SQUARES + place
    values[f.ORIGIN] = 0 if is_drop else kind * SQUARES + seen_by(us, origin)
    values[f.STEP] = action * 27 + (0 if is_drop else _step_class(board, move))
    values[f.EXCHANGE] = action * EXCHANGES + outcome
    values[f.CAPTURE] = (board.cells[target] & KINDS) * EXCHANGES + outcome
    values[f.ESCAPE] = (kind * 3 + danger) * 2 + is_safe
    values[f.CHECK] = action * 8 + 4 * bool(checkers(board)) + 2 * bool(reach & king) + is_safe
    values[f.THREAT] = threat * 2 + is_safe
    values[f.THEIR_KING] = action * NEAR_KING + _NEAR_KING[seen_by(us, board.kings[them]), place]
    values[f.OWN_KING] = action * NEAR_KING + _NEAR_KING[seen_by(us, board.kings[us]), place]
    values[f.THEIR_MOVE] = _DISTANCE[board.last_targets[them], target] * EXCHANGES + outcome
    own_last = board.last_targets[us]
    values[f.OWN_MOVE] = _DISTANCE[own_last, target] * 2 + (origin == own_last)


@kernel(inline=True)
def describe_for_nnue(board: ShogiBoard, features: MoveFeatures, move: int, out: Array) -> None:
    describe_move(board, features, move)
    for group in range(GROUP_COUNT):
        out[group] = _NETWORK_STARTS[group] + features.values[_NETWORK_ORDER[group]]


@kernel
def rate_moves(
    ratings: Ratings, frame: Frame, features: MoveFeatures, count: int, out: Array
) -> None:
    describe_position(frame.board, features)
    for index in range(count):
        describe_move(frame.board, features, frame.moves[index])
        rating = 1.0
        for group in range(GROUP_COUNT):
            rating *= ratings.weights[_STARTS[group] + features.values[group]]
        out[index] = rating
