"""Go's move ranker: large patterns rate every move, and two small layers correct the best few."""

from typing import Any

import numpy as np

from ...models import ranker as model
from ...models.ranker import Ranker, Ranking, Shortlisted, add_input
from ...models.ranker_shape import MOST_CANDIDATES
from ...native.intrinsics import cell
from ...native.kernel import Array, Record, kernel, layout
from .. import features as f
from ..board.board import GoBoard, liberty_count, move_ago, other
from ..rules.points import AROUND, PASS, STRIDE
from . import large_patterns, ranker_shape
from .large_patterns import ENEMY, OWN, STEPS, VIEW_STRIDE, Shapes
from .priors import count_stones, describe_move, distance, size_class
from .ranker_shape import REACH, RECENT_MOVES, RINGS, STAGES, SURROUNDINGS
from .replies import Replies, find_replies

RANKER = model.ranker_layout(ranker_shape.LINEAR_SIZE, ranker_shape.ROW_COUNT, np.int16)
MOVE_FEATURES = layout(
    shapes=large_patterns.SHAPES, values=(np.int32, (MOST_CANDIDATES, len(f.GROUPS)))
)
MoveFeatures = Record

(
    _REPLY_BY_SELF_ATARI,
    _CONTACT_BY_LAST,
    _CAPTURE_ESCAPE_ATARI,
    _LAST_TWO,
    _EARLIER_TWO,
    _PLACES,
    _LINE_BY_LAST,
    _CONTACT_BY_STAGE,
) = ranker_shape.TABLES.values()
_STONE, _RECENT, _RIVAL, _CHAIN, _CHAINS_AROUND, _AT, _STAGE, *_REST = ranker_shape.INPUTS.values()
_REPLIES, _CONTACTS, _CAPTURES, _ESCAPES, _ATARIS, _RANK, _FIRST_SCORE, _BEST_SCORE = _REST
_SURROUNDING = len(SURROUNDINGS)


@kernel(inline=True)
def _fill_features(board: GoBoard, point: int, stage: int, values: Array, features: Array) -> None:
    """Write a move's first-stage features that follow its large patterns."""
    at, last = len(RINGS), values[f.LAST_MOVE]
    third, fourth = distance(point, move_ago(board, 2)), distance(point, move_ago(board, 3))
    features[at] = cell(_REPLY_BY_SELF_ATARI, values[f.REPLY], values[f.SELF_ATARI])
    features[at + 1] = cell(_CONTACT_BY_LAST, values[f.CONTACT], last)
    capture, escape = values[f.CAPTURE], values[f.ESCAPE]
    features[at + 2] = cell(_CAPTURE_ESCAPE_ATARI, capture, escape, values[f.ATARI])
    features[at + 3] = cell(_LAST_TWO, last, values[f.MOVE_BEFORE])
    features[at + 4] = cell(_EARLIER_TWO, third, fourth)
    features[at + 5] = cell(_PLACES, values[f.PLACE])
    features[at + 6] = cell(_LINE_BY_LAST, stage, values[f.PLACE] // 10 % 10, last)
    features[at + 7] = cell(_CONTACT_BY_STAGE, stage, values[f.CONTACT])


@kernel(inline=True)
def _orientation(board: GoBoard, point: int) -> int:
    """Return the symmetry that puts the nearest edge below a point, and the next on its left."""
    left, below = point % STRIDE, point // STRIDE
    right, above = board.size + 1 - left, board.size + 1 - below
    return (right < left) | (above < below) << 1 | (min(left, right) < min(below, above)) << 2


@kernel(inline=True)
def _offset(point: int, target: int, orientation: int) -> tuple[int, int]:
    """Return where `target` lies from `point`, shifted to count from 0."""
    x, y = target % STRIDE - point % STRIDE, target // STRIDE - point // STRIDE
    x, y = -x if orientation & 1 else x, -y if orientation & 2 else y
    x, y = (y, x) if orientation & 4 else (x, y)
    return max(x + REACH + 1, 0), max(y + REACH + 1, 0)


@kernel(inline=True)
def _add_stones(shapes: Shapes, point: int, orientation: int, shortlisted: Shortlisted) -> None:
    centre, count = large_patterns.in_view(point), shortlisted.input_count
    for index in range(_SURROUNDING):
        seen = shapes.cells[centre + STEPS[orientation, index]]
        shortlisted.inputs[count] = cell(_STONE, index, seen >> 2 & 14 | seen & 1)
        count += (seen & 3 == OWN) | (seen & 3 == ENEMY)
    shortlisted.input_count = count


@kernel
def _count_chains(board: GoBoard, point: int, color: int) -> int:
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
def _add_chains(board: GoBoard, point: int, orientation: int, shortlisted: Shortlisted) -> None:
    own, enemy = board.to_move, other(board.to_move)
    for side in range(4):
        step = STEPS[orientation, side]
        neighbor = point + (step if abs(step) == 1 else step // VIEW_STRIDE * STRIDE)
        color, chain = board.color[neighbor], board.chain[neighbor]
        if color == own or color == enemy:  # noqa: SIM109
            liberties, size = liberty_count(board, chain), size_class(board.stones[chain])
            add_input(shortlisted, cell(_CHAIN, side, color == own, liberties - 1, size))
    counts = _count_chains(board, point, own), _count_chains(board, point, enemy)
    add_input(shortlisted, cell(_CHAINS_AROUND, counts[0], counts[1]))


@kernel(inline=True)
def _add_tactics(values: Array, shortlisted: Shortlisted) -> None:
    add_input(shortlisted, cell(_AT, values[f.PLACE]))
    add_input(shortlisted, cell(_REPLIES, values[f.REPLY], values[f.SELF_ATARI]))
    add_input(shortlisted, cell(_CONTACTS, values[f.CONTACT]))
    if values[f.CAPTURE]:
        add_input(shortlisted, cell(_CAPTURES, values[f.CAPTURE]))
    if values[f.ESCAPE]:
        add_input(shortlisted, cell(_ESCAPES, values[f.ESCAPE]))
    if values[f.ATARI]:
        add_input(shortlisted, cell(_ATARIS, values[f.ATARI]))


@kernel(inline=True)
def _add_first_stage(points: Any, ranking: Ranking, place: int, orientation: int) -> None:
    """Add what the first stage made of a shortlisted move, and of its chief rival."""
    shortlisted, scores = ranking.shortlist[place], ranking.first_scores
    rival = ranking.shortlist[0 if place else min(1, ranking.shortlist_length - 1)].candidate
    x, y = _offset(points[shortlisted.candidate], points[rival], orientation)
    add_input(shortlisted, cell(_RIVAL, x, y))
    add_input(shortlisted, cell(_RANK, place))
    add_input(shortlisted, cell(_FIRST_SCORE, int(-3 * scores[shortlisted.candidate])))
    add_input(shortlisted, cell(_BEST_SCORE, int(-3 * scores[rival])))


@kernel
def _add_inputs(
    board: GoBoard, features: MoveFeatures, points: Any, ranking: Ranking, place: int, stage: int
) -> None:
    """List a shortlisted move's second-stage inputs."""
    shortlisted = ranking.shortlist[place]
    point = points[shortlisted.candidate]
    orientation = _orientation(board, point)
    _add_stones(features.shapes, point, orientation, shortlisted)
    _add_chains(board, point, orientation, shortlisted)
    _add_tactics(features.values[shortlisted.candidate], shortlisted)
    _add_first_stage(points, ranking, place, orientation)
    for ago in range(RECENT_MOVES):
        if move_ago(board, ago) != PASS:
            x, y = _offset(point, move_ago(board, ago), orientation)
            add_input(shortlisted, cell(_RECENT, ago, x, y))
    ko_or_pass = 2 if board.last_move == PASS else board.ko != PASS
    add_input(shortlisted, cell(_STAGE, stage, int(ko_or_pass)))


@kernel
def rate_moves(
    ranker: Ranker,
    board: GoBoard,
    replies: Replies,
    features: MoveFeatures,
    points: Array,
    ranking: Ranking,
) -> None:
    """Fill `ranking.scores` for the first `ranking.count` of `points`, which are legal moves."""
    find_replies(board, replies)
    stones = count_stones(board)
    stage = int(STAGES * 1.25 * stones / (board.size * board.size))
    for candidate in range(ranking.count):
        point, values = points[candidate], features.values[candidate]
        describe_move(board, replies, point, stones, values)
        _fill_features(board, point, stage, values, ranking.features[candidate])
    large_patterns.fill_view(board, features.shapes)
    large_patterns.find_patterns(ranker, features.shapes, points, ranking)
    model.score_all(ranker, ranking, board.size - 1)  # a small board has fewer moves worth a look
    for place in range(ranking.shortlist_length):
        _add_inputs(board, features, points, ranking, place, stage)
    model.correct_shortlist(ranker, ranking)
