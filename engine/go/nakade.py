"""Dead shapes: eye spaces, and sacrifices, that one move reduces to a single eye."""

from ..native.kernel import Record, kernel
from .board import chains_beside, side_of
from .patterns import CORNER_BITS, SIDE_BITS, count_neighbors
from .points import EMPTY, PASS, SIDES, STRIDE

LARGEST_SHAPE = 6
ALIVE = -1


@kernel
def _vital_point(board: Record, size: int) -> int:
    """Judge the shape listed in `board.scratch`: its vital point, PASS if it needs none, ALIVE."""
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


@kernel(inline=True)
def _may_be_eye_space(board: Record, point: int) -> bool:
    """Say, from its pattern alone, whether a point could lie in the other side's dead shape."""
    code = board.code[point]
    small = count_neighbors(code, EMPTY, SIDE_BITS | CORNER_BITS) < LARGEST_SHAPE
    enclosed = count_neighbors(code, board.to_move, SIDE_BITS) == 0
    return (code >= 0) & small & enclosed & (count_neighbors(code, EMPTY, SIDE_BITS) > 0)


@kernel(inline=True)
def _empty_sides(board: Record, point: int) -> int:
    code = board.code[point] & board.code[point] >> 1
    return code & 1 | code >> 1 & 2 | code >> 2 & 4 | code >> 3 & 8


@kernel(inline=True)
def eye_space_sides(board: Record, point: int) -> int:
    """Return a bit for each side on which `killing_point` is worth asking."""
    sides = 0
    for side in range(4):
        sides |= _may_be_eye_space(board, point + SIDES[side]) << side
    return sides


@kernel
def killing_point(board: Record, start: int) -> int:
    """Return the vital point of the other side's eye space at `start`, or PASS."""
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


@kernel
def makes_dead_shape(board: Record, point: int) -> bool:
    """Say whether the chain that a move makes would, once captured, leave one eye at most."""
    board.scratch[0], size = point, 1
    for chain in chains_beside(board, point):
        if board.color[chain] == board.to_move:
            if size + board.stones[chain] > LARGEST_SHAPE:
                return False
            stone = chain
            for _ in range(board.stones[chain]):
                board.scratch[size] = stone
                size += 1
                stone = board.next_stone[stone]
    return _vital_point(board, size) != ALIVE
