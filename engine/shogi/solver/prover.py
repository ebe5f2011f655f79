"""df-pn from Python: one question at a time, on a table that grows as it fills."""

import math
from collections.abc import Callable

import numpy as np

from ...native.kernel import Array, kernel, layout, new_record
from ..board.board import fill_board, set_up
from ..rules.pieces import NOWHERE
from ..rules.position import Position
from .children import SOLVER, TOO_DEEP, MateSolver
from .dfpn import StopFlag, solve_mate
from .table import DISPROOF, ENTRY, PROOF, refill

SLICE = 2000  # the positions between two looks at the clock
FIRST_ENTRIES = 1 << 15  # a larger table takes longer to clear than most problems to solve
GROWTH = 4


class Stopped(Exception):
    """The time is up, an answer is wanted now, or the solver can't look deep enough."""


@kernel(cached=True)
def _solve(
    solver: MateSolver, table: Array, flag: StopFlag, attacker: int, within: int, interposed: int
) -> None:
    set_up(solver.frames[0].board)
    solve_mate(solver, table, flag, attacker, within, interposed)


class Prover:
    """`memory` is any array that may be overwritten."""

    def __init__(self, attacker: int, memory: Array, is_stopped: Callable[[], bool]) -> None:
        self.nodes, self.skips_useless = 0, False
        self._attacker, self._is_stopped = attacker, is_stopped
        self._solver, self._flag = new_record(SOLVER), new_record(layout(stop=np.int64))
        self._step = self._solver["steps"][0]
        self._memory, self._sizes = memory.view(np.uint8), [memory.nbytes // ENTRY.itemsize]
        while self._sizes[-1] >= GROWTH * FIRST_ENTRIES:
            self._sizes.append(self._sizes[-1] // GROWTH)
        self._table = np.zeros(0, ENTRY)
        self._grow()

    def _grow(self) -> None:
        kept = self._table[self._table["work"] != 0]
        room = self._memory[: self._sizes.pop() * ENTRY.itemsize]
        room.fill(0)
        self._table = room.view(ENTRY)
        refill(self._table, kept)

    def check_time(self) -> None:
        if self._is_stopped():
            raise Stopped

    def mates(
        self, position: Position, within: int, effort: float = math.inf, interposed: int = NOWHERE
    ) -> bool | None:
        """Say whether the attacker mates within so many plies, or None if `effort` can't tell.

        `interposed` is the square on which the defender has just blocked a check.
        """
        solver, result = self._solver, self._step["result"]
        fill_board(solver["frames"][0]["board"], position)
        solver["skips_useless"] = self.skips_useless
        while True:
            if self._sizes and 2 * (solver["stored"] + SLICE) > len(self._table):
                self._grow()
            solver["effort"] = granted = int(min(effort, SLICE))
            _solve(solver, self._table, self._flag, self._attacker, within, interposed)
            spent = granted - int(solver["effort"])
            self.nodes, effort = self.nodes + spent, effort - spent
            if not result["costs"][PROOF]:
                return True
            if not result["costs"][DISPROOF]:
                if result["loop"] == TOO_DEEP:
                    raise Stopped
                return False
            if effort <= 0:
                return None
            self.check_time()

    @property
    def plies(self) -> int:
        """The length of the mate that was last proved."""
        return int(self._step["result"]["plies"])

    @property
    def check(self) -> int:
        """Its first move, if the attacker was to move."""
        return int(self._solver["frames"][0]["best"])

    def defences(self) -> list[int]:
        """Return its first moves if the defender was to move, the longest proof's first."""
        count = self._step["count"]
        order = np.argsort(-self._step["children"]["plies"][:count], kind="stable")
        return self._solver["frames"][0]["moves"][order].tolist()
