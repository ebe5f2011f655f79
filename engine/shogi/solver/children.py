"""df-pn's records, and a position's children with their first costs.

An interposition is useless if the attacker can take the piece, give it back, and mate as soon as
before. So after one, each check that takes the piece is listed twice: as it is, and as a free
capture, which gains nothing and takes the two plies off the mate's length.
"""

import numpy as np

from ...native.kernel import Array, Record, kernel, layout
from ...native.rng import scramble
from ...native.wide import Wide, population, wide
from ..board.board import (
    FRAME,
    MOST_MOVES,
    ShogiBoard,
    attackers,
    make_move,
    occupied,
    origin_of,
    pieces_of,
    target_of,
)
from ..board.generation import king_flights, list_checks, list_evasions
from ..board.geometry import between, bit, everywhere, promotion_zone, steps
from ..rules.pieces import BISHOP, KINDS, KING, NOWHERE, PAWN, PROMOTE, ROOK, SQUARES
from .hands import EVERY_PIECE, blocking_squares, covers, gain
from .keys import interposition_key, key_change
from .short_mates import flights_after, king_gets_away
from .table import ANY_LENGTH, DISPROOF, ENTRY, NO_LOOP, PROOF, Entry, fetch_ahead, recall, settle

DEEPEST = 400
TOO_DEEP = -1  # as a `loop`: the failure rests on the limit of depth, and proves nothing

# One ply of the search. Its `children` go with the moves of that ply's frame.
STEP = layout(
    result=ENTRY,
    side=np.int64,  # to move: PROOF or DISPROOF
    path=np.int64,  # a key of the positions before it
    interposed=np.int64,  # the square of an interposition that may prove useless, or NOWHERE
    count=np.int64,
    first_free=np.int64,  # the children from here on take that piece for free
    second_best=np.int64,  # the cost of the second best move
    children=(ENTRY, MOST_MOVES),
)
Step = Record
SOLVER = layout(
    skips_useless=np.int64,  # whether a mate's length leaves out useless interpositions
    effort=np.int64,  # the positions that it may still search
    fresh=np.int64,  # counts the positions that were searched for the first time
    stored=np.int64,  # in the table
    keys=(np.int64, DEEPEST + 1),  # the steps', side by side to be scanned for repetitions
    frames=(FRAME, DEEPEST + 4),
    steps=(STEP, DEEPEST + 1),
)
MateSolver = Record


@kernel
def path_below(step: Step) -> int:
    return scramble(step.path ^ step.result.key + step.result.hand)


@kernel(inline=True)
def _interposed(solver: MateSolver, ply: int, move: int) -> int:
    """Return a move's target if it is an interposition that may prove useless, or NOWHERE."""
    step = solver.steps[ply]
    if step.side == PROOF or not solver.skips_useless or step.result.plies == ANY_LENGTH:
        return NOWHERE
    is_between = blocking_squares(solver.frames[ply].board) & bit(target_of(move))
    return target_of(move) if is_between else NOWHERE


@kernel
def plies_of(step: Step, index: int) -> int:
    """Return what a move adds to a mate's length. A free capture cancels the interposition."""
    return 1 if index < step.first_free else -1


@kernel
def gain_of(solver: MateSolver, ply: int, index: int) -> int:
    """Return what a move adds to the attacker's hand."""
    frame, step = solver.frames[ply], solver.steps[ply]
    is_paid = step.side == PROOF and index < step.first_free
    return gain(frame.board, frame.moves[index]) if is_paid else 0


@kernel
def is_minor(board: ShogiBoard, move: int, side: int) -> bool:
    """Say whether a move mostly fares as an earlier one to its square does.

    Those are the defender's drops, and leaving a pawn, a bishop or a rook unpromoted.
    """
    origin = origin_of(move)
    if origin > SQUARES:
        return side == DISPROOF
    kind = board.cells[origin] & KINDS
    if move >= PROMOTE or (kind != PAWN and kind != BISHOP and kind != ROOK):
        return False
    return bool(promotion_zone(board.turn) & (bit(origin) | bit(target_of(move))))


@kernel
def _estimate_check(board: ShogiBoard, move: int, flights: Wide, child: Entry) -> None:
    """A check seldom mates if it can be taken for nothing, or leaves the king many flights."""
    target, present = target_of(move), occupied(board)
    is_loose = not attackers(board, target, board.turn, present) & ~bit(origin_of(move))
    takers = population(attackers(board, target, 1 - board.turn, present))
    left = population(flights_after(board, move, flights))
    child.costs[PROOF] = 1 + 4 * is_loose + 3 * left + takers
    child.costs[DISPROOF] = 3 if board.cells[target] else 2


@kernel
def _estimate_evasion(board: ShogiBoard, move: int, child: Entry) -> None:
    """The likeliest defence is a capture, then a flight into the open, then an interposition."""
    target = target_of(move)
    if board.cells[target]:
        child.costs[PROOF], child.costs[DISPROOF] = 2, 2
    elif origin_of(move) == board.kings[board.turn]:
        room = population(steps(KING, target) & ~pieces_of(board, board.turn))
        child.costs[PROOF], child.costs[DISPROOF] = 1, 8 - room // 2
    else:
        child.costs[PROOF], child.costs[DISPROOF] = 1, 8


@kernel
def _fails_as_last_check(board: ShogiBoard, move: int, flights: Wide) -> bool:
    """A mate in one has been looked for, so only a check that can be blocked is still in doubt."""
    is_blockable = between(board.kings[1 - board.turn], target_of(move))
    return (origin_of(move) > SQUARES and not is_blockable) or king_gets_away(board, move, flights)


@kernel
def _list_moves(solver: MateSolver, ply: int) -> None:
    frame, step = solver.frames[ply], solver.steps[ply]
    step.count = list_checks(frame) if step.side == PROOF else list_evasions(frame)
    step.first_free = step.count
    for index in range(step.first_free if step.interposed != NOWHERE else 0):
        if target_of(frame.moves[index]) == step.interposed:
            frame.moves[step.count] = frame.moves[index]
            step.count += 1


@kernel
def _fail_if_repeated(solver: MateSolver, ply: int, child: Entry) -> bool:
    """Coming back to a board with nothing gained is no way to mate."""
    for earlier in range(ply - 3, -1, -2):
        is_same_board = solver.keys[earlier] == child.key
        if is_same_board and covers(solver.steps[earlier].result.hand, child.hand):
            settle(child, DISPROOF, child.hand, ANY_LENGTH, earlier)
            return True
    return False


@kernel
def list_children(solver: MateSolver, table: Array, ply: int) -> None:
    frame, step = solver.frames[ply], solver.steps[ply]
    board, result, path = frame.board, step.result, path_below(step)
    solver.keys[ply], key = result.key, result.key ^ interposition_key(step.interposed)
    _list_moves(solver, ply)
    flights = wide(0)
    if step.side == PROOF and step.count:
        flights = king_flights(board, 1 - board.turn, everywhere(), occupied(board))
    for index in range(step.count):
        child, move = step.children[index], frame.moves[index]
        interposed = _interposed(solver, ply, move)
        child.key = key ^ key_change(board, move) ^ interposition_key(interposed)
        fetch_ahead(table, child.key)
    for index in range(step.count):
        child, move = step.children[index], frame.moves[index]
        interposed = _interposed(solver, ply, move)
        child.hand, child.work, child.loop = result.hand + gain_of(solver, ply, index), 0, NO_LOOP
        child.plies = result.plies - plies_of(step, index) * (result.plies != ANY_LENGTH)
        is_hopeless = child.plies == 0 and _fails_as_last_check(board, move, flights)
        if is_hopeless or (child.plies < 0 and interposed == NOWHERE):
            settle(child, DISPROOF, EVERY_PIECE, child.plies, NO_LOOP)
        elif ply + 1 == DEEPEST:
            settle(child, DISPROOF, child.hand, ANY_LENGTH, TOO_DEEP)
        elif _fail_if_repeated(solver, ply, child):
            continue
        elif recall(table, child.key, child):
            if child.loop != NO_LOOP:
                child.loop = NO_LOOP
                recall(table, child.key ^ path, child)
        elif step.side == PROOF:
            _estimate_check(board, move, flights, child)
        else:
            _estimate_evasion(board, move, child)


@kernel
def enter_child(solver: MateSolver, ply: int, index: int) -> None:
    """Set up the next ply's frame and step."""
    frame, step, below = solver.frames[ply], solver.steps[ply], solver.steps[ply + 1]
    move, after = frame.moves[index], solver.frames[ply + 1]
    after.board = frame.board
    make_move(after.board, move)
    if index >= step.first_free:  # the piece goes back to the defender
        kind = frame.board.cells[target_of(move)] & 7
        after.board.hands[8 * frame.board.turn + kind] -= 1
        after.board.hands[8 * after.board.turn + kind] += 1
    below.result, below.side, below.path = step.children[index], 1 - step.side, path_below(step)
    below.interposed = _interposed(solver, ply, move)
