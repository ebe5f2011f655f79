"""Dead shapes: eye spaces, and sacrifices, that one move reduces to a single eye."""

from typing import Any

import numpy as np

from ...native.intrinsics import count_bits
from ...native.kernel import Array, kernel
from ..rules.points import BLACK, EMPTY, PASS, SIDES, STRIDE, WHITE
from .board import GoBoard, chains_beside, side_of
from .patterns import ATARI_SHIFT

LARGEST_SHAPE = 6
ALIVE = -1


@kernel
def _vital_point(board: GoBoard, size: int) -> int:
    """Return the vital point of the shape in `board.scratch`, PASS if dead as it is, or ALIVE."""
    links, centre, centre_links = 0, PASS, 0
    for index in range(size):
        degree = 0
        for partner in range(size):
            gap = abs(board.scratch[index] - board.scratch[partner])
            degree += (gap == 1) | (gap == STRIDE)
        links += degree
        if degree > centre_links:
            centre, centre_links = board.scratch[index], degree
    has_square = links == 2 * size
    if size <= 2 or (size == 4 and has_square):
        return PASS
    # The centre touches every other point, but for the far corner of a square.
    return centre if centre_links + has_square == size - 1 else ALIVE


def _eye_like_codes(mover: int) -> Array:
    """Say of each pattern whether its centre could lie in a dead shape of the other side's."""
    around = [np.arange(1 << ATARI_SHIFT) >> 2 * index & 3 for index in range(8)]
    empty = np.equal(around, EMPTY)
    enclosed = np.not_equal(around[:4], mover).all(axis=0)
    for corner, (first, second) in enumerate(((0, 1), (0, 2), (1, 3), (2, 3)), 4):
        enclosed &= (around[corner] != mover) | ~(empty[first] | empty[second])
    return enclosed & empty[:4].any(axis=0) & (empty.sum(axis=0) < LARGEST_SHAPE)


_EYE_LIKE: Any = np.packbits([_eye_like_codes(BLACK), _eye_like_codes(WHITE)], bitorder="little")


@kernel(inline=True)
def _may_be_eye_space(board: GoBoard, point: int) -> bool:
    code = board.code[point]
    bit = board.to_move - BLACK << ATARI_SHIFT | code & 0xFFFF
    return (code >= 0) & (_EYE_LIKE[bit >> 3] >> (bit & 7) & 1 != 0)


@kernel(inline=True)
def _empty_sides(board: GoBoard, point: int) -> int:
    code = board.code[point] & board.code[point] >> 1
    return code & 1 | code >> 1 & 2 | code >> 2 & 4 | code >> 3 & 8


@kernel(inline=True)
def eye_space_sides(board: GoBoard, point: int) -> int:
    """Return a bit for each side on which `killing_point` is worth asking."""
    sides = 0
    for side in range(4):
        sides |= _may_be_eye_space(board, point + SIDES[side]) << side
    return sides


@kernel(inline=True)
def killing_point(board: GoBoard, start: int) -> int:
    """Return the vital point of the other side's eye space at `start`, or PASS."""
    # Most spaces are open or have two points, which the next point shows.
    onward = _empty_sides(board, start)
    following = side_of(start, onward)
    is_long = count_bits(onward | _empty_sides(board, following) << 4) >= 3
    return _flood_space(board, start) if is_long & _may_be_eye_space(board, following) else PASS


@kernel
def _flood_space(board: GoBoard, start: int) -> int:
    board.scratch[0], size, visited = start, 1, 0
    while visited < size:
        sides = _empty_sides(board, board.scratch[visited])
        while sides:
            point, is_new = side_of(board.scratch[visited], sides), True
            for index in range(LARGEST_SHAPE):
                is_new &= (index >= size) | (board.scratch[index] != point)
            if is_new & ((size == LARGEST_SHAPE) | (not _may_be_eye_space(board, point))):
                return PASS
            board.scratch[size] = point
            size += is_new
            sides &= sides - 1
        visited += 1
    return max(_vital_point(board, size), PASS)


@kernel(inline=True)
def list_chain_after(board: GoBoard, point: int) -> int:
    """Put the chain that a move makes in `board.scratch`. Return its size, or 0 if too large."""
    board.scratch[0], size = point, 1
    for chain in chains_beside(board, point):
        if board.color[chain] == board.to_move:
            if size + board.stones[chain] > LARGEST_SHAPE:
                return 0
            stone = chain
            for _ in range(board.stones[chain]):
                board.scratch[size] = stone
                size += 1
                stone = board.next_stone[stone]
    return size


@kernel
def makes_dead_shape(board: GoBoard, point: int) -> bool:
    """Say whether the chain that a move makes would, once captured, leave one eye at most."""
    size = list_chain_after(board, point)
    return size > 0 and _vital_point(board, size) != ALIVE
