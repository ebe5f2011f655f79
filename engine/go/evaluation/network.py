"""Rating moves with the network: large patterns for all, a closer look at the best few."""

from typing import Any

import numpy as np

from ...models.ranker import correct_shortlist, note_input, ranker_layout, score_all
from ...models.ranker_shape import MOST_CANDIDATES
from ...native.intrinsics import cell
from ...native.kernel import Array, Record, kernel, layout
from ..board.board import liberty_count, move_ago, other
from ..features import GROUPS
from ..network_shape import (
    INPUTS,
    LINEAR_SIZE,
    REACH,
    RECENT_MOVES,
    RINGS,
    ROW_COUNT,
    STAGES,
    SURROUNDINGS,
    TABLES,
)
from ..rules.points import AROUND, PASS, STRIDE
from .large_patterns import (
    ENEMY,
    OWN,
    SHAPES,
    STEPS,
    VIEW_STRIDE,
    fill_view,
    find_patterns,
    in_view,
)
from .priors import count_stones, describe_move, distance, size_class
from .replies import find_replies

NETWORK = ranker_layout(LINEAR_SIZE, ROW_COUNT, np.int16)
SURVEY = layout(shapes=SHAPES, values=(np.int32, (MOST_CANDIDATES, len(GROUPS))))

_REPLY, _SELF_ATARI, _CONTACT, _CAPTURE, _ESCAPE, _ATARI, _LAST, _BEFORE, _PLACE = range(4, 13)
(
    _REPLY_BY_SELF_ATARI,
    _CONTACT_BY_LAST,
    _CAPTURE_ESCAPE_ATARI,
    _LAST_TWO,
    _EARLIER_TWO,
    _PLACES,
    _LINE_BY_LAST,
    _CONTACT_BY_STAGE,
) = TABLES.values()
_STONE, _RECENT, _RIVAL, _CHAIN, _CHAINS_AROUND, _AT, _STAGE, *_REST = INPUTS.values()
_REPLIES, _CONTACTS, _CAPTURES, _ESCAPES, _ATARIS, _RANK, _FIRST_SCORE, _BEST_SCORE = _REST
_SURROUNDING = len(SURROUNDINGS)


@kernel(inline=True)
def _note_tables(board: Record, point: int, stage: int, values: Array, features: Array) -> None:
    at, last = len(RINGS), values[_LAST]
    third, fourth = distance(point, move_ago(board, 2)), distance(point, move_ago(board, 3))
    features[at] = cell(_REPLY_BY_SELF_ATARI, values[_REPLY], values[_SELF_ATARI])
    features[at + 1] = cell(_CONTACT_BY_LAST, values[_CONTACT], last)
    features[at + 2] = cell(
        _CAPTURE_ESCAPE_ATARI, values[_CAPTURE], values[_ESCAPE], values[_ATARI]
    )
    features[at + 3] = cell(_LAST_TWO, last, values[_BEFORE])
    features[at + 4] = cell(_EARLIER_TWO, third, fourth)
    features[at + 5] = cell(_PLACES, values[_PLACE])
    features[at + 6] = cell(_LINE_BY_LAST, stage, values[_PLACE] // 10 % 10, last)
    features[at + 7] = cell(_CONTACT_BY_STAGE, stage, values[_CONTACT])


@kernel(inline=True)
def _orientation(board: Record, point: int) -> int:
    """Return the one in which the nearest edge is below and the next on the left."""
    left, below = point % STRIDE, point // STRIDE
    right, above = board.size + 1 - left, board.size + 1 - below
    return (right < left) | (above < below) << 1 | (min(left, right) < min(below, above)) << 2


@kernel(inline=True)
def _bearing(point: int, target: int, orientation: int) -> tuple[int, int]:
    """Return where `target` lies, counted from beyond the reach on the lower left."""
    x, y = target % STRIDE - point % STRIDE, target // STRIDE - point // STRIDE
    x, y = -x if orientation & 1 else x, -y if orientation & 2 else y
    x, y = (y, x) if orientation & 4 else (x, y)
    return max(x + REACH + 1, 0), max(y + REACH + 1, 0)


@kernel(inline=True)
def _note_stones(shapes: Record, point: int, orientation: int, finalist: Record) -> None:
    centre, count = in_view(point), finalist.input_count
    for index in range(_SURROUNDING):
        seen = shapes.cells[centre + STEPS[orientation, index]]
        finalist.inputs[count] = cell(_STONE, index, seen >> 2 & 14 | seen & 1)
        count += (seen & 3 == OWN) | (seen & 3 == ENEMY)
    finalist.input_count = count


@kernel
def _count_chains(board: Record, point: int, color: int) -> int:
    """Count the chains of a colour in the 3x3, which tells cuts and connections from the rest."""
    count = 0
    for index in range(8):
        chain = board.chain[point + AROUND[index]]
        is_new = board.color[point + AROUND[index]] == color
        for earlier in range(index):
            is_new &= board.chain[point + AROUND[earlier]] != chain
        count += is_new
    return count


@kernel(inline=True)
def _note_chains(board: Record, point: int, orientation: int, finalist: Record) -> None:
    own, enemy = board.to_move, other(board.to_move)
    for side in range(4):
        step = STEPS[orientation, side]
        neighbor = point + (step if abs(step) == 1 else step // VIEW_STRIDE * STRIDE)
        color, chain = board.color[neighbor], board.chain[neighbor]
        if color == own or color == enemy:  # noqa: SIM109
            liberties, size = liberty_count(board, chain), size_class(board.stones[chain])
            note_input(finalist, cell(_CHAIN, side, color == own, liberties - 1, size))
    counts = _count_chains(board, point, own), _count_chains(board, point, enemy)
    note_input(finalist, cell(_CHAINS_AROUND, counts[0], counts[1]))


@kernel(inline=True)
def _note_tactics(values: Array, finalist: Record) -> None:
    note_input(finalist, cell(_AT, values[_PLACE]))
    note_input(finalist, cell(_REPLIES, values[_REPLY], values[_SELF_ATARI]))
    note_input(finalist, cell(_CONTACTS, values[_CONTACT]))
    if values[_CAPTURE]:
        note_input(finalist, cell(_CAPTURES, values[_CAPTURE]))
    if values[_ESCAPE]:
        note_input(finalist, cell(_ESCAPES, values[_ESCAPE]))
    if values[_ATARI]:
        note_input(finalist, cell(_ATARIS, values[_ATARI]))


@kernel(inline=True)
def _note_standing(points: Any, ranking: Record, place: int, orientation: int) -> None:
    """Note what the first stage made of a finalist, and of its chief rival."""
    finalist = ranking.finalists[place]
    rival = ranking.finalists[0 if place else min(1, ranking.finalist_count - 1)].candidate
    x, y = _bearing(points[finalist.candidate], points[rival], orientation)
    note_input(finalist, cell(_RIVAL, x, y))
    note_input(finalist, cell(_RANK, place))
    note_input(finalist, cell(_FIRST_SCORE, int(-3 * ranking.first_scores[finalist.candidate])))
    note_input(finalist, cell(_BEST_SCORE, int(-3 * ranking.first_scores[rival])))


@kernel
def _note_inputs(
    board: Record, survey: Record, points: Any, ranking: Record, place: int, stage: int
) -> None:
    finalist = ranking.finalists[place]
    point = points[finalist.candidate]
    orientation = _orientation(board, point)
    _note_stones(survey.shapes, point, orientation, finalist)
    _note_chains(board, point, orientation, finalist)
    _note_tactics(survey.values[finalist.candidate], finalist)
    _note_standing(points, ranking, place, orientation)
    for ago in range(RECENT_MOVES):
        if move_ago(board, ago) != PASS:
            x, y = _bearing(point, move_ago(board, ago), orientation)
            note_input(finalist, cell(_RECENT, ago, x, y))
    mood = 2 if board.last_move == PASS else board.ko != PASS
    note_input(finalist, cell(_STAGE, stage, int(mood)))


@kernel
def rate_moves(
    network: Record, board: Record, replies: Record, survey: Record, points: Array, ranking: Record
) -> None:
    """Fill `ranking.scores` for the first `ranking.count` of `points`, which are legal moves."""
    find_replies(board, replies)
    stones = count_stones(board)
    stage = int(STAGES * 1.25 * stones / (board.size * board.size))
    for candidate in range(ranking.count):
        point, values = points[candidate], survey.values[candidate]
        describe_move(board, replies, point, stones, values)
        _note_tables(board, point, stage, values, ranking.features[candidate])
    fill_view(board, survey.shapes)
    find_patterns(network, survey.shapes, points, ranking)
    score_all(network, ranking, board.size - 1)  # a small board has fewer moves worth a look
    for place in range(ranking.finalist_count):
        _note_inputs(board, survey, points, ranking, place, stage)
    correct_shortlist(network, ranking)
