"""Long mates by checks alone: depth-first proof-number search (df-pn), and its table.

A position's two costs are its proof and disproof numbers for the side to move (phi and delta). The
search stays with the cheapest move until another is cheaper. A frame's `moves` go with its step's
`children`, which hold the costs for the other side.
"""

from typing import Any

import numpy as np

from ...native.atomics import atomic_load
from ...native.kernel import Array, Record, kernel, layout
from ...native.rng import scramble
from ..board.board import (
    FRAME,
    MOST_MOVES,
    Frame,
    ShogiBoard,
    attackers,
    key_after,
    make_move,
    occupied,
    origin_of,
    target_of,
)
from ..board.generation import list_checks, list_evasions
from ..rules.pieces import NO_MOVE, SQUARES
from .short_mates import mate_in_one

INFINITE = 1 << 30  # the cost of what can't be done
# Costs estimate how many positions must be solved for the side to move to get its way, or to fail.
ENTRY = layout(
    key=np.int64,
    to_win=np.int32,
    to_lose=np.int32,
    work=np.int32,  # the positions searched for it; the least is replaced first
    length=np.int16,  # of a proven mate
    # A failure that rests on repeating the position at this ply holds only for the same path.
    loop=np.int16,
)
Entry = Record
NO_LOOP = 1 << 14
BUCKET = 4

DEEPEST = 200
TOO_DEEP = -1  # as a `loop`: the failure rests on the limit of depth, and proves nothing
# Mixed into a key, by the side to move and whether it attacks.
_ROLES: Any = np.random.default_rng(0).integers(1, 2**63, 4)

STEP = layout(
    result=ENTRY,  # its key is the position's
    path=np.int64,  # a key of the positions before it
    count=np.int64,
    second_best=np.int64,  # the cost of the second best move
    children=(ENTRY, MOST_MOVES),
)
Step = Record
SOLVER = layout(
    attacker=np.int64,
    effort=np.int64,  # the positions that it may still search
    within=np.int64,  # if not 0, only a mate of up to this many plies counts
    frames=(FRAME, DEEPEST + 4),
    steps=(STEP, DEEPEST + 1),
)
MateSolver = Record
StopFlag = Record  # any record with a `stop`, such as a simulation


@kernel(inline=True)
def _bucket(table: Array, key: int) -> int:
    return ((key >> 32 & 0x7FFFFFFF) * (len(table) // BUCKET) >> 31) * BUCKET


@kernel(inline=True)
def recall(table: Array, key: int, entry: Entry) -> bool:
    """Copy what is known under a key into `entry`, if anything is."""
    first = _bucket(table, key)
    for index in range(first, first + BUCKET):
        if table[index].key == key:
            assign(entry, table[index])
            return True
    return False


@kernel
def remember(table: Array, key: int, entry: Entry) -> None:
    first = chosen = _bucket(table, key)
    for index in range(first, first + BUCKET):
        if table[index].key == key:
            chosen = index
            break
        if table[index].work < table[chosen].work:
            chosen = index
    if table[chosen].key != key:
        for index in range(first, first + BUCKET):  # so that earlier searches' entries give way
            table[index].work -= table[index].work >> 2
    assign(table[chosen], entry)
    table[chosen].key = key


@kernel(inline=True)
def assign(entry: Entry, source: Entry) -> None:
    entry.to_win, entry.to_lose, entry.work = source.to_win, source.to_lose, source.work
    entry.length, entry.loop = source.length, source.loop


@kernel(inline=True)
def estimate(entry: Entry, to_win: int, to_lose: int) -> None:
    entry.to_win, entry.to_lose = to_win, to_lose
    entry.work, entry.length, entry.loop = 0, 0, NO_LOOP


@kernel(inline=True)
def _role(solver: MateSolver, turn: int, ply: int) -> int:
    """Return what is mixed into a board's key: the turn, who attacks, and any plies left."""
    role = _ROLES[2 * turn + (turn == solver.attacker)]
    return scramble(role + solver.within - ply) if solver.within else role


@kernel
def _initialize(board: ShogiBoard, move: int, is_check: bool, child: Entry) -> None:
    """Give an unseen child its costs. A check that can be taken for nothing seldom mates."""
    is_loose = False
    if is_check:
        helpers = attackers(board, target_of(move), board.turn, occupied(board))
        is_loose = not (helpers if origin_of(move) > SQUARES else helpers & (helpers - 1))
    estimate(child, 1, 2 + 2 * is_loose if is_check else 1)


@kernel
def _fail(entry: Entry, is_attacker: bool, loop: int) -> None:
    """Have the attack fail, for a position where the attacker is to move or the defender."""
    estimate(entry, INFINITE * is_attacker, INFINITE * (not is_attacker))
    entry.loop = loop


@kernel
def _list_children(solver: MateSolver, table: Array, ply: int) -> None:
    frame, step = solver.frames[ply], solver.steps[ply]
    board, path = frame.board, scramble(step.path ^ step.result.key)
    is_attacker = board.turn == solver.attacker
    step.count = list_checks(frame) if is_attacker else list_evasions(frame)
    if solver.within == ply + 1:  # only a mate in one was left, and that has been looked for
        step.count = 0
    for index in range(step.count):
        child, move = step.children[index], frame.moves[index]
        child.key = key_after(board, move) ^ _role(solver, 1 - board.turn, ply + 1)
        if not recall(table, child.key, child):
            _initialize(board, move, is_attacker, child)
        elif child.loop != NO_LOOP:
            child.loop = NO_LOOP
            recall(table, child.key ^ path, child)
        if ply + 1 == DEEPEST:
            _fail(child, not is_attacker, TOO_DEEP)
        for earlier in range(ply - 3, -1, -2):
            if solver.steps[earlier].result.key == child.key:
                _fail(child, not is_attacker, earlier)


@kernel
def _sum_up(frame: Frame, step: Step, is_attacker: bool) -> int:
    """Work out a position's costs from its children's, and return the best of those."""
    best, cheapest, summed, hardest_drop, step.second_best = 0, INFINITE, 0, 0, INFINITE
    for index in range(step.count):
        child = step.children[index]
        if child.to_lose < cheapest:
            best, cheapest, step.second_best = index, child.to_lose, cheapest
        else:
            step.second_best = min(step.second_best, child.to_lose)
        # Pieces dropped in the way mostly fail alike, so only the hardest counts.
        if not is_attacker and origin_of(frame.moves[index]) > SQUARES:
            hardest_drop = max(hardest_drop, child.to_win)
        else:
            summed += child.to_win
    step.result.to_win = cheapest
    step.result.to_lose = min(summed + hardest_drop, INFINITE - 1) if cheapest else INFINITE
    return best


@kernel
def _conclude(frame: Frame, step: Step, is_attacker: bool, ply: int) -> None:
    """For a settled position, choose the shortest mate or the longest defence."""
    result = step.result
    is_won = result.to_win == 0
    loop = TOO_DEEP if is_won else NO_LOOP
    for index in range(step.count):
        child = step.children[index]
        if (child.to_lose == 0) == is_won:
            loop = max(loop, child.loop) if is_won else min(loop, child.loop)
            if frame.best == NO_MOVE or (child.length + 1 < result.length) == is_attacker:
                frame.best, result.length = frame.moves[index], child.length + 1
    result.loop = loop if loop < ply else NO_LOOP


@kernel
def _store(table: Array, step: Step) -> None:
    """Store a result. One that rests on a repetition is keyed by its path too (the GHI problem)."""
    result = step.result
    if result.loop == NO_LOOP:
        remember(table, result.key, result)
        return
    remember(table, result.key ^ step.path, result)
    marker = step.children[0]  # under the plain key, it says to look under the path's
    estimate(marker, 1, 1)
    marker.loop, marker.work = result.loop, result.work
    remember(table, result.key, marker)


@kernel
def _search(
    solver: MateSolver, table: Array, flag: StopFlag, ply: int, win_limit: int, lose_limit: int
) -> None:
    """Search until either cost of the position at `ply` reaches its limit."""
    frame, step = solver.frames[ply], solver.steps[ply]
    result, is_attacker, effort = step.result, frame.board.turn == solver.attacker, solver.effort
    solver.effort -= 1
    frame.best = mate_in_one(solver.frames, ply) if is_attacker and not result.work else NO_MOVE
    if frame.best:
        estimate(result, 0, INFINITE)
        result.length = 1
    else:
        _list_children(solver, table, ply)
    while not frame.best:
        best = _sum_up(frame, step, is_attacker)
        if result.to_win == 0 or result.to_lose == 0:
            _conclude(frame, step, is_attacker, ply)
            break
        is_spent = solver.effort <= 0 or atomic_load(flag, "stop")
        if is_spent or result.to_win >= win_limit or result.to_lose >= lose_limit:
            break
        child, below = step.children[best], solver.steps[ply + 1]
        solver.frames[ply + 1].board = frame.board
        make_move(solver.frames[ply + 1].board, frame.moves[best])
        below.result, below.path = child, scramble(step.path ^ result.key)
        # The 1 + epsilon trick: staying a little past the second best saves going to and fro.
        limit = min(win_limit, step.second_best + step.second_best // 4 + 1)
        _search(solver, table, flag, ply + 1, lose_limit - result.to_lose + child.to_win, limit)
        assign(child, below.result)
    result.work = min(result.work + effort - solver.effort, INFINITE)
    _store(table, step)


@kernel
def solve_mate(
    solver: MateSolver, table: Array, flag: StopFlag, attacker: int, effort: int
) -> bool:
    """Return whether `attacker` is proven to mate from the first frame, within `effort` positions.

    The first step has the result. If that is settled, the frame's `best` is the mover's move.
    """
    step, board = solver.steps[0], solver.frames[0].board
    solver.attacker, solver.effort = attacker, effort
    step.result.key, step.path = board.key ^ _role(solver, board.turn, 0), 0
    estimate(step.result, 1, 1)
    _search(solver, table, flag, 0, INFINITE - 1, INFINITE - 1)
    return (step.result.to_win if board.turn == attacker else step.result.to_lose) == 0
