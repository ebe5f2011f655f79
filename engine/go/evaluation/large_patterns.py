"""Large patterns, and the padded view of the board that they and the ranker read.

A pattern is hashed in all eight orientations at once, one in each lane of a vector, and the least
of the eight is its key. Discs are tried from the smallest up, until the table lacks one.
"""

from typing import Any

import numpy as np

from ...models.ranker import Ranker, Ranking, slot_of
from ...models.ranker_shape import MOST_CANDIDATES
from ...native.kernel import Record, kernel, layout
from ...native.rng import scramble
from ...native.vectors import least, load, store
from ..board.board import GoBoard, liberty_count
from ..rules.points import BORDER, EMPTY, STRIDE
from .ranker_shape import REACH, RINGS, SURROUNDINGS, gap

VIEW_STRIDE = 32
# A cell of the view: OWN, ENEMY, EMPTY or BORDER in two bits, then a bit for the last move, two for
# the liberties less one, and one for a stone that is not alone.
OWN, ENEMY = 1, 2
LAST_BIT, LIBERTY_SHIFT, CHAIN_BIT = 4, 3, 32
_RING_ENDS: Any = np.array([sum(gap(offset) <= ring for offset in SURROUNDINGS) for ring in RINGS])

SHAPES = layout(
    lanes=(np.int32, MOST_CANDIDATES * 8),  # by candidate, its hash so far in each orientation
    keys=(np.int64, MOST_CANDIDATES),  # of the largest disc tried
    growing=(np.int32, MOST_CANDIDATES),  # the candidates whose discs are all known so far
    cells=(np.int8, VIEW_STRIDE * (STRIDE + 2 * REACH + 1)),  # the view
)
Shapes = Record


def _turned(x: int, y: int, orientation: int) -> tuple[int, int]:
    x, y = (y, x) if orientation & 4 else (x, y)
    return -x if orientation & 1 else x, -y if orientation & 2 else y


def _lane_keys() -> Any:
    """Return a key for each offset, cell and lane. Stored weights depend on every bit of them."""
    keys = np.arange(1, len(SURROUNDINGS) * CHAIN_BIT + 1, dtype=np.uint32)
    for multiplier in (0x9E3779B1, 0x85EBCA6B, 0xC2B2AE35):
        keys = keys * np.uint32(multiplier)
        keys ^= keys >> 15
    keys = keys.view(np.int32).reshape(len(SURROUNDINGS), CHAIN_BIT)
    keys[4:] = np.tile(keys[4:, :8], 4)  # liberties count on the four sides alone
    places = {offset: index for index, offset in enumerate(SURROUNDINGS)}
    turned = [[places[_turned(*offset, lane)] for lane in range(8)] for offset in SURROUNDINGS]
    return keys[turned].transpose(0, 2, 1).ravel()


_KEYS = _lane_keys()
# By orientation, the steps in the view from a point to its surroundings.
STEPS: Any = np.array(
    [[np.dot(_turned(*at, each), (1, VIEW_STRIDE)) for at in SURROUNDINGS] for each in range(8)],
    np.int16,
)


@kernel(inline=True)
def in_view(point: int) -> int:
    return (point // STRIDE + REACH) * VIEW_STRIDE + point % STRIDE + REACH


@kernel
def fill_view(board: GoBoard, shapes: Shapes) -> None:
    for cell in range(len(shapes.cells)):
        shapes.cells[cell] = BORDER
    for row in range(1, board.size + 1):
        for column in range(1, board.size + 1):
            point = row * STRIDE + column
            color, chain = board.color[point], board.chain[point]
            stone = OWN if color == board.to_move else ENEMY
            stone |= LAST_BIT * (point == board.last_move) | CHAIN_BIT * (board.stones[chain] > 1)
            stone |= min(liberty_count(board, chain), 4) - 1 << LIBERTY_SHIFT
            cell = (row + REACH) * VIEW_STRIDE + column + REACH
            shapes.cells[cell] = EMPTY if color == EMPTY else stone


@kernel(inline=True)
def _add_ring(shapes: Shapes, candidate: int, centre: int, ring: int) -> None:
    lanes = load(shapes.lanes, 8 * candidate, 8)
    for index in range(_RING_ENDS[ring - 1] if ring else 0, _RING_ENDS[ring]):
        cell = shapes.cells[centre + STEPS[0, index]] & CHAIN_BIT - 1
        lanes ^= load(_KEYS, 8 * (index * CHAIN_BIT + cell), 8)
    store(shapes.lanes, 8 * candidate, lanes)
    shapes.keys[candidate] = scramble(shapes.keys[candidate] + least(lanes))


@kernel
def find_patterns(ranker: Ranker, shapes: Shapes, points: Any, ranking: Ranking) -> None:
    """Set each candidate's first features to its discs' slots, ring by ring so lookups overlap."""
    count = ranking.count
    for candidate in range(count):
        shapes.growing[candidate], shapes.keys[candidate] = candidate, 0
        for index in range(8):
            shapes.lanes[8 * candidate + index] = 0
        for ring in range(len(RINGS)):
            ranking.features[candidate, ring] = 0
    for ring in range(len(RINGS)):
        for index in range(count):
            candidate = shapes.growing[index]
            _add_ring(shapes, candidate, in_view(points[candidate]), ring)
        tried, count = count, 0
        for index in range(tried):
            candidate = shapes.growing[index]
            ranking.features[candidate, ring] = slot = slot_of(ranker, shapes.keys[candidate])
            shapes.growing[count] = candidate
            count += slot != 0
