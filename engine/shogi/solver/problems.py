"""Solving a mate problem: the whole line, or the proof that there is none."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from enum import Enum

import numpy as np

from ...native.kernel import Array, kernel, layout, new_record
from ...search.searcher import POLL_SECONDS, UNLIMITED
from ..board.board import fill_board, set_up
from ..rules.pieces import NO_MOVE
from ..rules.position import Position
from .dfpn import BUCKET, DEEPEST, ENTRY, SOLVER, TOO_DEEP, MateSolver, StopFlag, solve_mate

_FLAG = layout(stop=np.int64)
ENTRIES_A_SECOND = 1 << 20  # about what it searches; a larger table only costs time to clear
POLISH_EFFORT = 500_000  # the positions that may go to finding the best line, once there is one


class NoLine(Enum):
    NO_MATE = "nomate"
    UNKNOWN = "timeout"


class _Unsettled(Exception):
    """The solver was stopped, or spent its effort."""


@kernel(cached=True)
def _solve(solver: MateSolver, table: Array, flag: StopFlag, attacker: int) -> bool:
    set_up(solver.frames[0].board)
    return solve_mate(solver, table, flag, attacker, solver.effort)


class _Problem:
    def __init__(self, position: Position, table: Array, flag: StopFlag) -> None:
        self._start = Position(position.cells, position.hands, position.to_move)
        self._solver, self._table, self._flag = new_record(SOLVER), table, flag

    def answer(self) -> list[int] | NoLine:
        line: list[int] | NoLine = NoLine.UNKNOWN
        with suppress(_Unsettled):
            self._solver["effort"] = UNLIMITED
            line = self._first_line() if self._mates(self._start) else NoLine.NO_MATE
            if isinstance(line, list):
                self._solver["effort"] = min(len(self._table) // 4, POLISH_EFFORT)
                line = self._best_line()
        return line

    def _mates(self, position: Position, within: int = 0) -> bool:
        """Say whether the attacker mates, and note the mover's `_move`."""
        solver = self._solver
        fill_board(solver["frames"][0]["board"], position)
        solver["within"] = within
        is_mate = _solve(solver, self._table, self._flag, self._start.to_move)
        result, self._move = solver["steps"][0]["result"], int(solver["frames"][0]["best"])
        if (result["to_win"] and result["to_lose"]) or (not is_mate and result["loop"] == TOO_DEEP):
            raise _Unsettled
        return is_mate

    def _first_line(self) -> list[int]:
        """Follow the proof. What the table has lost is proved again, perhaps another way."""
        position = self._start
        while position.plies < 2 * DEEPEST and self._mates(position):
            if self._move == NO_MOVE:
                return position.start_and_moves()[1]
            position = position.play(self._move)
        raise _Unsettled

    def _best_line(self) -> list[int]:
        """Return the shortest mate, against the defence that puts it off longest."""
        position, length = self._start, 1
        while not self._mates(position, length):
            length += 2
        for left in range(length, 0, -1):
            # The defender's move is the one that refutes a mate two plies sooner.
            self._mates(position, left if left % 2 else max(left - 2, 2))
            position = position.play(self._move)
        return position.start_and_moves()[1]


def find_mate(
    position: Position, memory: Array, seconds: float, interrupted: Callable[[], bool]
) -> list[int] | NoLine:
    """Return a mate by checks for the side to move: the best line, if that is found in time.

    `memory` is any array that may be overwritten, for the solver's table.
    """
    deadline, flag = time.perf_counter() + seconds, new_record(_FLAG)
    entries = int(min(memory.nbytes // ENTRY.itemsize, seconds * ENTRIES_A_SECOND + BUCKET))
    room = memory.view(np.uint8)[: entries * ENTRY.itemsize]
    room.fill(0)
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(_Problem(position, room.view(ENTRY), flag).answer)
        try:
            while (left := deadline - time.perf_counter()) > 0 and not interrupted():
                if wait([solving], min(POLL_SECONDS, left)).done:
                    break
        finally:
            flag["stop"] = 1
        return solving.result()
