"""Who owns each point, by playouts."""

import numpy as np

from ...native.kernel import Array, kernel
from ...search.contract import Simulation
from ..board.board import end_of
from ..game import GoRoot, GoState
from ..rules.points import BLACK, CELLS, STRIDE, WHITE
from .playout import NEUTRAL, NO_MERCY, count_area, play_out


@kernel(cached=True)
def _tally_owners(
    root: GoRoot, state: GoState, sim: Simulation, playouts: int, tally: Array
) -> None:
    for _ in range(playouts):
        state.board = root.board
        sim.trace_length = 0
        play_out(state.board, root.policy, state.sampler, sim, NO_MERCY, 0)
        count_area(state.board, state.owners)
        for point in range(STRIDE, end_of(state.board)):
            tally[state.owners[point], point] += 1


def own_by_playouts(
    root: GoRoot, state: GoState, sim: Simulation, playouts: int
) -> tuple[list[float], set[int]]:
    """Return Black's ownership by point, and the liberties that neither side dares to fill."""
    tally = np.zeros((4, CELLS), np.int64)
    _tally_owners(root, state, sim, playouts, tally)
    shared = np.flatnonzero(tally[NEUTRAL] > playouts / 2)
    return ((tally[BLACK] - tally[WHITE]) / playouts).tolist(), set(shared.tolist())
