"""Playing a game out, and counting it by area."""

from ...native.kernel import Array, kernel
from ...search.contract import Simulation, trace_move
from ..board.board import GoBoard, end_of, make_move
from ..board.patterns import SIDE_BITS, count_neighbors
from ..rules.points import BLACK, EMPTY, PASS, SIDES, STRIDE, WHITE
from .sampling import Sampler, sample_move
from .tables import GoPolicy

NO_MERCY = 1 << 20
NEUTRAL = BLACK | WHITE


@kernel(inline=True)
def longest_playout(board: GoBoard) -> int:
    """Return the number of moves that ends the cycles that the simple ko rule allows."""
    return 3 * board.size * board.size + 10


@kernel
def play_out(
    board: GoBoard, policy: GoPolicy, sampler: Sampler, sim: Simulation, mercy: int, komi: int
) -> bool:
    """Play until both pass. Return False instead once the lead in stones, after komi, has grown
    by `mercy`."""
    board.passes = 0
    lead = abs(board.balance - komi)
    for _ in range(longest_playout(board)):
        move = sample_move(board, policy, sampler, sim.rng)
        if move != PASS:
            trace_move(sim, board.to_move - BLACK, move)
        make_move(board, policy, move)
        if board.passes == 2:
            break
        if abs(board.balance - komi) >= mercy + lead:
            return False
    return True


@kernel
def _claim_region(board: GoBoard, owners: Array, start: int) -> None:
    """Flood-fill an empty region, and give it to the colours that it touches."""
    board.scratch[0], owners[start] = start, NEUTRAL
    size, visited, reached = 1, 0, 0
    while visited < size:
        for side in range(4):
            point = board.scratch[visited] + SIDES[side]
            if board.color[point] != EMPTY:
                reached |= board.color[point]
            elif owners[point] == 0:
                board.scratch[size], owners[point] = point, NEUTRAL
                size += 1
        visited += 1
    for index in range(size):
        owners[board.scratch[index]] = reached if reached else NEUTRAL


@kernel
def count_area(board: GoBoard, owners: Array) -> int:
    """Set each point's owner, BLACK, WHITE or NEUTRAL, and return Black's area less White's."""
    open_regions = False
    for point in range(STRIDE, end_of(board)):
        code, color = board.code[point], board.color[point]
        reached = BLACK * (count_neighbors(code, BLACK, SIDE_BITS) > 0)
        reached |= WHITE * (count_neighbors(code, WHITE, SIDE_BITS) > 0)
        is_open = (color == EMPTY) & (count_neighbors(code, EMPTY, SIDE_BITS) > 0)
        owners[point] = 0 if is_open else reached if color == EMPTY else color
        open_regions |= is_open
    if open_regions:
        for point in range(STRIDE, end_of(board)):
            if (board.color[point] == EMPTY) & (owners[point] == 0):
                _claim_region(board, owners, point)
    margin = 0
    for point in range(STRIDE, end_of(board)):
        margin += (owners[point] == BLACK) - (owners[point] == WHITE)
    return margin
