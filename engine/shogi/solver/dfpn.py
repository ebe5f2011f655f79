"""Long mates by checks alone: depth-first proof-number search (df-pn).

A position's two costs estimate how many positions must be solved to prove a mate there, and to
disprove it. The search stays with the mover's cheapest move until another is cheaper.
"""

from ...native.atomics import atomic_load
from ...native.kernel import Array, Record, kernel
from ...native.wide import wide
from ..board.board import target_of
from ..board.geometry import bit
from ..rules.pieces import NO_MOVE
from .children import (
    MateSolver,
    enter_child,
    gain_of,
    is_minor,
    list_children,
    plies_of,
)
from .hands import (
    EVERY_PIECE,
    before_gain,
    gain,
    hand_of,
    intersection,
    keeping_interposers,
    sparing_drop,
    union,
    without_untried,
)
from .keys import board_key, interposition_key
from .short_mates import mate_in_one
from .table import ANY_LENGTH, DISPROOF, INFINITE, NO_LOOP, PROOF, is_settled, remember, settle

StopFlag = Record  # any record with a `stop`, such as a simulation
MINOR_DELAY = 64  # added to a minor move's cost while the move that it resembles is open
CHECK_SHARE = 6  # checks transpose a lot, so all but the hardest count only up to this
# This near the limit, checks are searched out one at a time: most must be refuted anyway.
DEPTH_FIRST_PLIES = 11


@kernel
def _sum_up(solver: MateSolver, ply: int) -> int:
    """Work out a position's costs from its children's, and return the best of those."""
    frame, step = solver.frames[ply], solver.steps[ply]
    side, best, cheapest, second = step.side, 0, INFINITE, INFINITE
    hardest, total, open_targets = 0, 0, wide(0)
    cap = CHECK_SHARE if side == PROOF else INFINITE
    for index in range(step.count):
        child, move = step.children[index], frame.moves[index]
        own, other = child.costs[side], child.costs[1 - side]
        if not other:
            continue
        if own and open_targets & bit(target_of(move)) and is_minor(frame.board, move, side):
            own, other = min(own + MINOR_DELAY, INFINITE - 1), 1
        open_targets |= bit(target_of(move))
        if own < cheapest:
            best, cheapest, second = index, own, cheapest
        else:
            second = min(second, own)
        hardest, total = max(hardest, other), total + min(other, cap)
    step.second_best, step.result.costs[side] = second, cheapest
    total += hardest - min(hardest, cap)
    step.result.costs[1 - side] = min(total, INFINITE - 1) if cheapest else INFINITE
    return best


@kernel
def _conclude_win(solver: MateSolver, ply: int) -> None:
    """The mover gets its way. Rest that on the quickest mate, or on the surest defence."""
    frame, step = solver.frames[ply], solver.steps[ply]
    best, best_merit = 0, -INFINITE
    for index in range(step.count):
        child = step.children[index]
        plies = child.plies + plies_of(step, index)
        merit = -plies if step.side == PROOF else (child.loop << 16) + plies
        if child.costs[step.side] == 0 and merit > best_merit:
            best, best_merit = index, merit
    child, frame.best = step.children[best], frame.moves[best]
    if step.side == PROOF:
        hand = before_gain(child.hand, gain_of(solver, ply, best))
    else:
        hand = sparing_drop(frame.board, frame.best, child.hand)
    plies = min(child.plies + plies_of(step, best), ANY_LENGTH)
    settle(step.result, step.side, hand, plies, child.loop if child.loop < ply else NO_LOOP)


@kernel
def _conclude_loss(solver: MateSolver, ply: int) -> None:
    """Every move fails, so the result holds only as far as all of theirs do."""
    step = solver.steps[ply]
    if step.side == DISPROOF:
        hand, plies = 0, 0
        for index in range(step.count):
            child = step.children[index]
            hand, plies = union(hand, child.hand), max(plies, child.plies + 1)
        hand = keeping_interposers(solver.frames[ply].board, hand)
        settle(step.result, PROOF, hand, min(plies, ANY_LENGTH), NO_LOOP)
        return
    hand, plies, loop = without_untried(EVERY_PIECE, step.result.hand), ANY_LENGTH, NO_LOOP
    for index in range(step.count):
        child = step.children[index]
        hand = intersection(hand, before_gain(child.hand, gain_of(solver, ply, index)))
        if child.plies != ANY_LENGTH:
            plies = min(plies, child.plies + plies_of(step, index))
        loop = min(loop, child.loop)
    settle(step.result, DISPROOF, hand, plies, loop if loop < ply else NO_LOOP)


@kernel
def _mates_at_once(solver: MateSolver, ply: int) -> bool:
    frame, step = solver.frames[ply], solver.steps[ply]
    plies = step.result.plies
    is_due = step.side == PROOF and (plies == 1 or (plies > 1 and not step.result.work))
    frame.best = mate_in_one(solver.frames, ply) if is_due else NO_MOVE
    if frame.best:
        needed = keeping_interposers(solver.frames[ply + 1].board, 0)
        settle(step.result, PROOF, before_gain(needed, gain(frame.board, frame.best)), 1, NO_LOOP)
    return frame.best != NO_MOVE


@kernel
def _store(solver: MateSolver, table: Array, ply: int, hand: int, plies: int) -> None:
    """Store a result. One that rests on a repetition is keyed by its path too (the GHI problem)."""
    step = solver.steps[ply]
    result, marker = step.result, solver.steps[ply + 1].result
    if result.loop == NO_LOOP:
        remember(table, solver, result.key, result)
        return
    remember(table, solver, result.key ^ step.path, result)
    # Under the plain key, a marker says to look under the path's.
    marker.hand, marker.plies, marker.loop, marker.work = hand, plies, result.loop, result.work
    marker.costs[PROOF] = marker.costs[DISPROOF] = 1
    remember(table, solver, result.key, marker)


@kernel
def _search(
    solver: MateSolver, table: Array, flag: StopFlag, ply: int, own_limit: int, other_limit: int
) -> None:
    """Search until the mover's cost at `ply`, or the other side's, reaches its limit."""
    step = solver.steps[ply]
    result, side, effort, fresh = step.result, step.side, solver.effort, solver.fresh
    hand, plies = result.hand, result.plies
    solver.effort -= 1
    solver.fresh += not result.work
    if not _mates_at_once(solver, ply):
        list_children(solver, table, ply)
        while True:
            best = _sum_up(solver, ply)
            own, other = result.costs[side], result.costs[1 - side]
            if not own:
                _conclude_win(solver, ply)
            elif not other:
                _conclude_loss(solver, ply)
            if is_settled(result) or solver.effort <= 0 or atomic_load(flag, "stop"):
                break
            # Around a cycle, costs can feed on themselves for ever. So something new must be seen.
            if (own >= own_limit or other >= other_limit) and solver.fresh != fresh:
                break
            # The 1 + epsilon trick: staying a little past the second best saves going to and fro.
            limit = min(own_limit, step.second_best + step.second_best // 2 + 2)
            if side == PROOF and plies <= DEPTH_FIRST_PLIES:
                limit = own_limit
            costs = step.children[best].costs
            limits = other_limit - other + costs[1 - side], limit - own + costs[side]
            enter_child(solver, ply, best)
            _search(solver, table, flag, ply + 1, limits[0], limits[1])
            step.children[best] = solver.steps[ply + 1].result
    result.work = min(result.work + effort - solver.effort, INFINITE)
    _store(solver, table, ply, hand, plies)


@kernel
def solve_mate(
    solver: MateSolver, table: Array, flag: StopFlag, attacker: int, within: int, interposed: int
) -> bool:
    """Say whether `attacker` is proven to mate from the first frame, `within` so many plies.

    It spends the solver's `effort`. The first step has the result, and the frame's `best` the move.
    """
    step, board = solver.steps[0], solver.frames[0].board
    result, step.side = step.result, board.turn ^ attacker
    step.path, step.interposed = -1, interposed  # a path of 0 would leave a key as it is
    result.key = board_key(board, attacker) ^ solver.skips_useless ^ interposition_key(interposed)
    result.hand, result.plies = hand_of(board, attacker), within
    result.work, result.loop = 0, NO_LOOP
    _search(solver, table, flag, 0, INFINITE, INFINITE)
    return result.costs[PROOF] == 0
