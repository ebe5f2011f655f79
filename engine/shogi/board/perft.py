"""Counting move sequences, to check and to time the move generator."""

import numpy as np

from ...native.kernel import Array, kernel
from ..rules.position import Position
from .board import FRAME, fill_board, make_move, set_up
from .generation import list_legal

MAX_PLY = 10


@kernel(cached=True)
def _count(frames: Array, ply: int, depth: int) -> int:
    frame, after = frames[ply], frames[ply + 1]
    if ply == 0:
        set_up(frame.board)
    count, total = list_legal(frame), 0
    if depth == 1:
        return count
    for index in range(count):
        after.board = frame.board
        make_move(after.board, frame.moves[index])
        total += _count(frames, ply + 1, depth - 1)
    return total


def perft(position: Position, depth: int) -> int:
    """The last ply is counted, not played."""
    if not 1 <= depth <= MAX_PLY:
        raise ValueError(f"the depth must be from 1 to {MAX_PLY}")
    frames = np.zeros(depth + 1, FRAME)
    fill_board(frames[0]["board"], position)
    return _count(frames, 0, depth)
