"""The exact endgame solver, an evaluator that the core calls.

It finds the margin by null-window searches, as MTD(f): a result above `alpha` is a lower bound, and
any other an upper bound. Once `sim.stop` is set, results mean nothing and are not kept.
"""

from ...native.atomics import atomic_load
from ...native.intrinsics import count_bits, lowest_bit
from ...native.kernel import kernel
from ...search.contract import Root, Simulation
from ..board import CORNERS, count_empties, final_margin, legal_moves, played, stable_discs
from ..evaluation.lookahead import look_ahead, put_move, take_move
from ..evaluation.patterns import Scratch, index_board, index_move
from ..features import DISC
from ..rules.position import PASS
from .last_moves import NO_MOVE, odd_quarters, solve_last_moves
from .table import board_key, recall, remember

# By empty squares, where ordering by mobility, by evaluation and by look-ahead begins to pay.
ORDER_FROM, EVALUATE_FROM, LOOK_AHEAD_FROM = 7, 11, 15
_WINDOW = 12 * DISC


@kernel(inline=True)
def _mobility(mover: int, rival: int) -> int:
    """Count the mover's moves, corners twice. Few mean a small tree, and often a lost game."""
    moves = legal_moves(mover, rival)
    return count_bits(moves) + count_bits(moves & CORNERS)


@kernel(inline=True)
def _queue_fastest_first(scratch: Scratch, own: int, other: int, moves: int) -> int:
    count, empties, odd = 0, count_empties(own, other), odd_quarters(~(own | other))
    while moves:
        square = lowest_bit(moves)
        mover, rival = played(own, other, square)
        cost = 4 * _mobility(mover, rival) - 2 * (odd >> square & 1) - 3 * (CORNERS >> square & 1)
        put_move(scratch, empties, count, square, cost)
        count, moves = count + 1, moves & (moves - 1)
    return count


@kernel
def _queue_by_value(
    root: Root, scratch: Scratch, sim: Simulation, own: int, other: int, moves: int, alpha: int
) -> int:
    count, empties = 0, count_empties(own, other)
    depth = min(max((empties - LOOK_AHEAD_FROM) // 2 + 1, 0), 6)
    low, high = -alpha * DISC - 2 * _WINDOW, -alpha * DISC + _WINDOW
    index_board(scratch, own, other)
    while moves:
        square = lowest_bit(moves)
        depth *= not atomic_load(sim, "stop")
        mover, rival = index_move(scratch, own, other, square)
        value = look_ahead(root.evaluation, scratch, mover, rival, depth, low, high)
        put_move(scratch, empties, count, square, value + 2 * DISC * _mobility(mover, rival))
        count, moves = count + 1, moves & (moves - 1)
    return count


@kernel(inline=True)
def _stability_bound(own: int, other: int, alpha: int) -> int:
    """Return the most that the other's stable discs leave, if that could fall to `alpha`."""
    if alpha < 0 or 64 - 2 * count_bits(other) > alpha:
        return 64
    return 64 - 2 * count_bits(stable_discs(other, own))


@kernel
def _null_window(
    root: Root, scratch: Scratch, sim: Simulation, own: int, other: int, alpha: int
) -> int:
    empties = count_empties(own, other)
    if empties < ORDER_FROM:
        return solve_last_moves(own, other, alpha, odd_quarters(~(own | other)))
    moves = legal_moves(own, other)
    if not moves:
        if not legal_moves(other, own):
            return final_margin(own, other)
        return -_null_window(root, scratch, sim, other, own, -alpha - 1)
    key = board_key(own, other)
    lower, upper, square = recall(root.table, key) if empties > ORDER_FROM else (-64, 64, PASS)
    upper = min(upper, _stability_bound(own, other, alpha))
    if lower > alpha or upper <= alpha:
        return lower if lower > alpha else upper

    best, best_square, queued = NO_MOVE, PASS, 0
    while moves and best <= alpha:
        # The remembered move goes first, and often spares the ordering of the rest.
        if square == PASS or not moves >> square & 1:
            if not queued and (empties < EVALUATE_FROM or count_bits(moves) == 1):
                queued = _queue_fastest_first(scratch, own, other, moves)
            elif not queued:
                queued = _queue_by_value(root, scratch, sim, own, other, moves, alpha)
            square, queued = take_move(scratch, empties, queued), queued - 1
        mover, rival = played(own, other, square)
        margin = -_null_window(root, scratch, sim, mover, rival, -alpha - 1)
        if atomic_load(sim, "stop"):
            return alpha
        if margin > best:
            best, best_square = margin, square
        moves ^= 1 << square

    if empties > ORDER_FROM:
        lower, upper = (best, upper) if best > alpha else (lower, best)
        remember(root.table, key, empties, lower, upper, best_square)
    return best


@kernel
def solve_margin(
    root: Root, scratch: Scratch, sim: Simulation, own: int, other: int, guess: int, enough: int
) -> tuple[int, int]:
    """Return bounds on the mover's margin: equal ones, unless the lower reaches `enough` or the
    search is stopped."""
    lower, upper = -64, 64
    while lower < min(upper, enough):
        alpha = min(max(guess & -2, lower + 2), upper, enough) - 1  # margins are even
        guess = _null_window(root, scratch, sim, own, other, alpha)
        if atomic_load(sim, "stop"):
            break
        lower, upper = (guess, upper) if guess > alpha else (lower, guess)
    return lower, upper
