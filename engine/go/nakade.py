"""Dead shapes: eye spaces, and sacrifices, that one move reduces to a single eye."""

from ..native.kernel import Record, kernel
from .board import chains_beside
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
def _may_be_eye_space(board: Record, point: int, attacker: int) -> bool:
    code = board.code[point]
    small = count_neighbors(code, EMPTY, SIDE_BITS | CORNER_BITS) < LARGEST_SHAPE
    return (code >= 0) & small & (count_neighbors(code, attacker, SIDE_BITS) == 0)


@kernel
def _flood_eye_space(board: Record, start: int, attacker: int) -> int:
    """List the region in `board.scratch` and return its size, or 0 if it is no small eye space."""
    board.scratch[0], size, visited = start, 1, 0
    while visited < size:
        for side in range(4):
            point = board.scratch[visited] + SIDES[side]
            is_new = board.color[point] == EMPTY
            for index in range(size):
                is_new &= board.scratch[index] != point
            if is_new:
                if size == LARGEST_SHAPE or not _may_be_eye_space(board, point, attacker):
                    return 0
                board.scratch[size] = point
                size += 1
        visited += 1
    return size


@kernel(inline=True)
def killing_point(board: Record, start: int, attacker: int) -> int:
    """Return the vital point of the other side's eye space at `start`, or PASS."""
    if not _may_be_eye_space(board, start, attacker):
        return PASS
    size = _flood_eye_space(board, start, attacker)
    return max(_vital_point(board, size), PASS) if size >= 3 else PASS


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
