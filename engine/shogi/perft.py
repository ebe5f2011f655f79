"""Counting move sequences, to check and to time the move generator."""

from ..native.kernel import kernel, new_record
from .board.board import fill_board, make_move, set_up
from .board.generation import list_legal
from .evaluation.quiescence import MAX_PLY
from .game import STATE, ShogiState
from .rules.position import Position


@kernel(cached=True)
def _count(state: ShogiState, ply: int, depth: int) -> int:
    frame, after = state.frames[ply], state.frames[ply + 1]
    if ply == 0:
        set_up(frame.board)
    count, total = list_legal(frame), 0
    if depth == 1:
        return count
    for index in range(count):
        after.board = frame.board
        make_move(after.board, frame.moves[index])
        total += _count(state, ply + 1, depth - 1)
    return total


def perft(position: Position, depth: int) -> int:
    """The last ply is counted, not played."""
    if not 1 <= depth <= MAX_PLY:
        raise ValueError(f"the depth must be from 1 to {MAX_PLY}")
    state = new_record(STATE)
    fill_board(state["frames"][0]["board"], position)
    return _count(state, 0, depth)
