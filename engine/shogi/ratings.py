"""Move ratings: a product of one learned weight from each group of features."""

from collections.abc import Mapping

import numpy as np

from ..native.kernel import Array, Record, kernel, layout
from ..native.wide import Wide, load_wide, lowest, store_wide, wide
from .board import attackers, checkers, occupied, origin_of, piece_after, pieces_of, target_of
from .evaluation import seen_by
from .exchange import SWING, cheapest, exchange, immediate_gain
from .features import DISTANCES, EXCHANGES, NEAR_KING, RATING_GROUPS
from .geometry import attacks, bit, heading, promotion_zone
from .pieces import GOLD, KINDS, NOWHERE, PROMOTE, SQUARES

GROUP_COUNT = len(RATING_GROUPS)
_STARTS = np.cumsum([0, *RATING_GROUPS.values()])
RATINGS = layout(weights=(np.float32, _STARTS[-1]))
# What is worked out once for a position, and the features of the move last described.
SURVEY = layout(sets=(np.int64, 4), values=(np.int32, GROUP_COUNT))
_ATTACKED, _ENDANGERED = range(2)
_UNTOUCHED = 4  # the class of exchange in which nothing is taken


def fill_ratings(ratings: Record, arrays: Mapping[str, Array], temperature: float) -> None:
    weights = np.concatenate([arrays[f"rating.{group}"] for group in RATING_GROUPS])
    # The bounds keep a product of all the groups within a float32.
    ratings["weights"] = (weights.astype(np.float64) ** (1 / temperature)).clip(1e-3, 1e3)


@kernel
def survey_board(board: Record, survey: Record) -> None:
    """Note where the other side attacks, and which of our pieces it could take with gain."""
    present, attacked, endangered = occupied(board), wide(0), wide(0)
    pieces = pieces_of(board, 1 - board.turn)
    while pieces:
        attacked |= attacks(board.cells[lowest(pieces)], lowest(pieces), present)
        pieces &= pieces - 1
    pieces = attacked & pieces_of(board, board.turn)
    while pieces:
        square, pieces = lowest(pieces), pieces & (pieces - 1)
        taker = cheapest(board, attackers(board, square, 1 - board.turn, present))
        is_dearer = SWING[board.cells[square] & KINDS] > SWING[board.cells[taker] & KINDS]
        if is_dearer or not attackers(board, square, board.turn, present):
            endangered |= bit(square)
    store_wide(survey.sets, _ATTACKED, attacked)
    store_wide(survey.sets, _ENDANGERED, endangered)


@kernel
def _exchange_class(board: Record, move: int, attacked: Wide) -> int:
    """Three sizes of loss, an even trade, no contact, and three sizes of gain."""
    is_contested = bool(attacked & (bit(target_of(move)) | bit(origin_of(move))))
    gain = exchange(board, move) if is_contested else immediate_gain(board, move)
    if gain == 0:
        return _UNTOUCHED - bool(attacked & bit(target_of(move)))
    size = (abs(gain) > 400) + (abs(gain) > 1000)
    return 5 + size if gain > 0 else 2 - size


@kernel
def _threat_class(board: Record, victims: Wide, defended: Wide) -> int:
    best, left = 0, victims
    while left:
        kind, is_loose = board.cells[lowest(left)] & KINDS, not defended & left & -left
        if SWING[kind] * (1 + is_loose) > SWING[best >> 1] * (1 + (best & 1)):
            best = 2 * kind + is_loose
        left &= left - 1
    return 2 * best + bool(victims & (victims - 1))


@kernel
def _near_king(view: int, square: int, king: int) -> int:
    if king == NOWHERE:
        return NEAR_KING - 1
    ranks = (square % 9 - king % 9) * (1 - 2 * view)
    return min(abs(square // 9 - king // 9), 4) * 9 + min(max(ranks, -4), 4) + 4


@kernel
def _distance(square: int, other: int) -> int:
    if other == NOWHERE:
        return DISTANCES - 1
    return max(abs(square // 9 - other // 9), abs(square % 9 - other % 9))


@kernel
def _step_class(board: Record, move: int) -> int:
    origin, target, view = origin_of(move), target_of(move), board.turn
    is_in_zone = bool(promotion_zone(view) & (bit(origin) | bit(target)))
    can_promote = is_in_zone and board.cells[origin] & KINDS < GOLD
    return (
        3 * heading(seen_by(view, origin), seen_by(view, target)) + can_promote + (move >= PROMOTE)
    )


@kernel
def describe_move(board: Record, survey: Record, move: int) -> None:
    """Fill in `survey.values`, in the order of RATING_GROUPS."""
    origin, target, us, them = origin_of(move), target_of(move), board.turn, 1 - board.turn
    attacked, is_drop = load_wide(survey.sets, _ATTACKED), origin > SQUARES
    kind = 0 if is_drop else board.cells[origin] & KINDS
    action = KINDS + origin - SQUARES if is_drop else kind
    outcome = _exchange_class(board, move, attacked)
    is_safe, king = outcome >= _UNTOUCHED - 1, bit(board.kings[them])
    reach = attacks(piece_after(board, move), target, occupied(board) & ~bit(origin))
    peril = bool(attacked & bit(origin)) + bool(load_wide(survey.sets, _ENDANGERED) & bit(origin))
    threat = _threat_class(board, reach & pieces_of(board, them) & ~king, attacked)

    values = survey.values
    values[0] = action * SQUARES + seen_by(us, target)
    values[1] = 0 if is_drop else kind * SQUARES + seen_by(us, origin)
    values[2] = action * 27 + (0 if is_drop else _step_class(board, move))
    values[3] = action * EXCHANGES + outcome
    values[4] = (board.cells[target] & KINDS) * EXCHANGES + outcome
    values[5] = (kind * 3 + peril) * 2 + is_safe
    values[6] = action * 8 + 4 * bool(checkers(board)) + 2 * bool(reach & king) + is_safe
    values[7] = threat * 2 + is_safe
    values[8] = action * NEAR_KING + _near_king(us, target, board.kings[them])
    values[9] = action * NEAR_KING + _near_king(us, target, board.kings[us])
    values[10] = _distance(target, board.last_targets[them]) * EXCHANGES + outcome
    values[11] = _distance(target, board.last_targets[us]) * 2 + (origin == board.last_targets[us])


@kernel
def rate_moves(ratings: Record, frame: Record, survey: Record, count: int, out: Array) -> None:
    survey_board(frame.board, survey)
    for index in range(count):
        describe_move(frame.board, survey, frame.moves[index])
        rating = 1.0
        for group in range(GROUP_COUNT):
            rating *= ratings.weights[_STARTS[group] + survey.values[group]]
        out[index] = rating
