"""Perfect play to the end of the game, from a position whose margin the solver has just found."""

from ...native.intrinsics import lowest_bit
from ...native.kernel import kernel
from ...search.contract import Root, Simulation, State
from ..board import legal_moves, played
from ..rules.position import PASS
from .endgame import solve_margin
from .table import board_key, recall

_STOPPED = -1


@kernel
def _optimal_move(
    root: Root, state: State, sim: Simulation, own: int, other: int, margin: int
) -> int:
    """Return a move that keeps the mover's margin. The table usually knows one."""
    for may_search in range(2):
        moves = legal_moves(own, other)
        while moves:
            square, enough = lowest_bit(moves), 2 - margin
            mover, waiter = played(own, other, square)
            if may_search:
                upper = solve_margin(root, state.scratch, sim, mover, waiter, enough, enough)[1]
            else:
                upper = recall(root.table, board_key(mover, waiter))[1]
            if upper <= -margin:
                return square
            moves &= moves - 1
    return _STOPPED


@kernel(cached=True)
def optimal_line(
    root: Root, state: State, sim: Simulation, own: int, other: int, margin: int
) -> int:
    """Fill `sim.moves`, passes included, and return how many there are. `sim.stop` ends it."""
    count = 0
    while legal_moves(own, other) or legal_moves(other, own):
        if legal_moves(own, other):
            move = _optimal_move(root, state, sim, own, other, margin)
            if move == _STOPPED:
                break
            own, other = played(own, other, move)
        else:
            move, own, other = PASS, other, own
        sim.moves[count] = move
        count, margin = count + 1, -margin
    return count
