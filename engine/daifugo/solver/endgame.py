"""The exact result between the last two players, each of whom knows the other's hand."""

import numpy as np

from ...native.intrinsics import count_bits, lowest_bit
from ...native.kernel import Record, kernel, layout
from ...native.rng import scramble
from ..rules.board import BOARD, DaifugoBoard, next_leader, play_move
from ..rules.cards import MOST_CARDS
from ..rules.generation import MAX_PLAYS, list_legal
from ..rules.moves import NO_MOVE
from .forcing import STACK_SIZE, forced_win
from .threats import rivals_of

LOST, UNKNOWN = NO_MOVE, -2
MAX_PLIES = 6 * MOST_CARDS + 3  # at most two passes follow a play
ENTRIES = 1 << 14
VERDICT = (1 << 21) - 1  # an entry's low bits; the others are the key's

SOLVER = layout(
    nodes_left=np.int64,
    boards=(BOARD, MAX_PLIES),
    moves=(np.int32, (MAX_PLIES, MAX_PLAYS)),
    stack=(np.int32, STACK_SIZE),  # for `forced_win`
    verdicts=(np.int64, ENTRIES),  # a transposition table; its entries never go stale
)
EndgameSolver = Record


@kernel(inline=True)
def _key(board: DaifugoBoard) -> int:
    status = board.field << 2 | board.revolution << 1 | board.locked
    status = (status << 1 | (next_leader(board) == board.mover)) << 2 | count_bits(board.awake)
    status |= board.variants << 32
    return scramble(board.hands[board.mover] + scramble(board.live + scramble(status)))


@kernel
def _solve(solver: EndgameSolver, ply: int) -> int:
    board, moves = solver.boards[ply], solver.moves[ply]
    key, hand = _key(board), board.hands[board.mover]
    entry = solver.verdicts[key & ENTRIES - 1]
    if entry & ~VERDICT == key & ~VERDICT:
        return (entry & VERDICT) + LOST
    solver.nodes_left -= 1
    if solver.nodes_left < 0:
        return UNKNOWN
    count = list_legal(board, hand, moves)
    verdict = forced_win(board, hand, moves, count, solver.stack)
    for index in range(1, count + 1):  # the pass, which is listed first, is tried last
        if verdict != LOST:
            break
        solver.boards[ply + 1] = board
        move, after = moves[index % count], solver.boards[ply + 1]
        play_move(after, move)
        reply = _solve(solver, ply + 1)
        if reply == UNKNOWN:
            return UNKNOWN
        if (reply != LOST) == (after.mover == board.mover):
            verdict = move
    solver.verdicts[key & ENTRIES - 1] = key & ~VERDICT | verdict - LOST
    return verdict


@kernel
def solve_endgame(solver: EndgameSolver, board: DaifugoBoard, nodes: int) -> int:
    """Return a winning move, or LOST. UNKNOWN if more players are left or `nodes` run out."""
    if nodes == 0 or count_bits(board.alive) != 2:
        return UNKNOWN
    rival = lowest_bit(rivals_of(board, board.alive))
    unseen = board.live & ~board.hands[board.mover]
    if count_bits(unseen) != board.counts[rival]:
        return UNKNOWN  # a client has lost track of the cards
    solver.boards[0] = board
    solver.boards[0].hands[rival] = unseen
    solver.nodes_left = nodes
    return _solve(solver, 0)
