"""The evaluation a few plies ahead, by alpha-beta. It scores leaves, and labels training data.

Each ply has a queue of moves, from which the lowest cost is taken first. It is not sorted, because
a cut-off usually leaves most of it unread.
"""

from ...native.intrinsics import lowest_bit
from ...native.kernel import kernel
from ..board import count_empties, final_margin, legal_moves
from ..features import DISC
from ..rules.position import SQUARES
from .patterns import Evaluation, Scratch, estimate, index_move, index_pass

INFINITE = 65 * DISC


@kernel(inline=True)
def put_move(scratch: Scratch, empties: int, place: int, square: int, cost: int) -> None:
    scratch.queue[empties * SQUARES + place] = cost * SQUARES + square


@kernel(inline=True)
def take_move(scratch: Scratch, empties: int, count: int) -> int:
    """Remove and return the cheapest of the `count` moves that are left."""
    queue, start = scratch.queue, empties * SQUARES
    cheapest = queue[start + count - 1]
    for place in range(start, start + count - 1):
        cheapest, queue[place] = min(cheapest, queue[place]), max(cheapest, queue[place])
    return cheapest & (SQUARES - 1)


@kernel(inline=True)
def _best_estimate(
    evaluation: Evaluation, scratch: Scratch, own: int, other: int, moves: int, beta: int
) -> int:
    """Search the last ply, which needs no ordering."""
    best = -INFINITE
    while moves and best < beta:
        mover, rival = index_move(scratch, own, other, lowest_bit(moves))
        best = max(best, -estimate(evaluation, scratch, mover, rival))
        moves &= moves - 1
    return best


@kernel(inline=True)
def _queue_moves(evaluation: Evaluation, scratch: Scratch, own: int, other: int, moves: int) -> int:
    count, empties = 0, count_empties(own, other)
    while moves:
        mover, rival = index_move(scratch, own, other, lowest_bit(moves))
        cost = estimate(evaluation, scratch, mover, rival)
        put_move(scratch, empties, count, lowest_bit(moves), cost)
        count, moves = count + 1, moves & (moves - 1)
    return count


@kernel
def look_ahead(
    evaluation: Evaluation,
    scratch: Scratch,
    own: int,
    other: int,
    depth: int,
    alpha: int,
    beta: int,
) -> int:
    """Return an indexed board's value. One at or outside the window is only a bound."""
    if depth == 0:
        return estimate(evaluation, scratch, own, other)
    moves, empties = legal_moves(own, other), count_empties(own, other)
    if not moves:
        if not legal_moves(other, own):
            return final_margin(own, other) * DISC
        index_pass(scratch, empties)
        value = -look_ahead(evaluation, scratch, other, own, depth, -beta, -alpha)
        index_pass(scratch, empties)
        return value
    if depth == 1:
        return _best_estimate(evaluation, scratch, own, other, moves, beta)
    best, count = -INFINITE, _queue_moves(evaluation, scratch, own, other, moves)
    while count and best < beta:
        mover, rival = index_move(scratch, own, other, take_move(scratch, empties, count))
        value = -look_ahead(evaluation, scratch, mover, rival, depth - 1, -beta, -max(alpha, best))
        best, count = max(best, value), count - 1
    return best
