"""Solving a mate problem: the whole line, or the proof that there is none."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from enum import Enum

import numpy as np

from ..native.kernel import Array, Record, kernel, layout, new_record
from ..search.searcher import POLL_SECONDS, UNLIMITED
from .board import set_up
from .game import fill_board
from .mate import mate_in_one, mate_in_three
from .mate_solver import DEEPEST, SOLVER, TOO_DEEP, solve_mate
from .pieces import NO_MOVE
from .position import Position
from .proof_table import BUCKET, ENTRY

_FLAG = layout(stop=np.int64)
ENTRIES_A_SECOND = 1 << 20  # about what it searches; a larger table only costs time to clear
_UNSOLVED = -1


class NoLine(Enum):
    NO_MATE = "nomate"
    UNKNOWN = "timeout"


@kernel(cached=True)
def _next_move(solver: Record, table: Array, flag: Record, attacker: int) -> int:
    """Return the mover's move in the mate, NO_MOVE at its end, or _UNSOLVED."""
    frames = solver.frames
    set_up(frames[0].board)
    if frames[0].board.turn == attacker:
        move = mate_in_one(frames, 0) or mate_in_three(frames, 0)
        if move:
            return move
    return frames[0].best if solve_mate(solver, table, flag, attacker, UNLIMITED) else _UNSOLVED


def _line(position: Position, table: Array, flag: Record) -> list[int] | NoLine:
    solver, attacker, line = new_record(SOLVER), position.to_move, list[int]()
    position = Position(position.cells, position.hands, attacker)
    while len(line) < 2 * DEEPEST:
        fill_board(solver["frames"][0]["board"], position)
        move = _next_move(solver, table, flag, attacker)
        if move == NO_MOVE:
            return line
        if move == _UNSOLVED:
            result = solver["steps"][0]["result"]
            is_refuted = not line and result["to_lose"] == 0 and result["loop"] != TOO_DEEP
            return NoLine.NO_MATE if is_refuted else NoLine.UNKNOWN
        line.append(move)
        position = position.play(move)
    return NoLine.UNKNOWN


def find_mate(
    position: Position, memory: Array, seconds: float, interrupted: Callable[[], bool]
) -> list[int] | NoLine:
    """Return a mate by checks for the side to move, not always the shortest.

    `memory` is any array that may be overwritten, for the solver's table.
    """
    deadline, flag = time.perf_counter() + seconds, new_record(_FLAG)
    entries = int(min(memory.nbytes // ENTRY.itemsize, seconds * ENTRIES_A_SECOND + BUCKET))
    room = memory.view(np.uint8)[: entries * ENTRY.itemsize]
    room.fill(0)
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(_line, position, room.view(ENTRY), flag)
        try:
            while (left := deadline - time.perf_counter()) > 0 and not interrupted():
                if wait([solving], min(POLL_SECONDS, left)).done:
                    break
        finally:
            flag["stop"] = 1
        return solving.result()
