"""Who owns each point, by playouts, and from that which stones are dead or in seki."""

from dataclasses import dataclass

import numpy as np

from ...native.kernel import Array, kernel
from ...search.contract import Simulation
from ..board.board import end_of
from ..game import GoRoot, GoState
from ..rules.points import AROUND, BLACK, CELLS, EMPTY, STRIDE, WHITE, board_points
from ..rules.position import Position, regions
from ..rules.scoring import SIGN, territory
from .playout import NEUTRAL, NO_MERCY, count_area, play_out

SETTLED = 0.5


@dataclass(frozen=True)
class Verdict:
    ownership: Array  # by point, from -1 for White to 1 for Black
    dead: frozenset[int]
    seki: frozenset[int]
    unsettled: int  # stones and territory that the playouts don't bear out, and open borders
    dame: int  # neutral points that are still worth a point by area
    playouts: int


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


def judge(
    position: Position, root: GoRoot, state: GoState, sim: Simulation, playouts: int
) -> Verdict:
    """Play out `position`, which must be loaded in `root`."""
    tally = np.zeros((4, CELLS), np.int64)
    _tally_owners(root, state, sim, playouts, tally)
    ownership = (tally[BLACK] - tally[WHITE]) / playouts
    shared = tally[NEUTRAL] > playouts / 2  # liberties that neither side dares to fill
    dead, seki, owners = set[int](), set[int](), dict[int, int]()
    for chain, rim in regions(position.cells, BLACK, WHITE):
        color = position.cells[chain[0]]
        if ownership[chain].mean() * SIGN[color] < 0:
            dead.update(chain)
            continue
        owners.update(dict.fromkeys(chain, color))
        if any(shared[point] and position.cells[point] == EMPTY for point in rim):
            seki.update(chain)
    owners |= territory(position, dead)
    unsettled = sum(ownership[point] * SIGN[color] < SETTLED for point, color in owners.items())
    neutral = [p for p in board_points(position.size) if p not in owners and not shared[p]]
    unsettled += sum(not _is_dame(position, point) for point in neutral)
    return Verdict(
        ownership, frozenset(dead), frozenset(seki), int(unsettled), len(neutral), playouts
    )


def _is_dame(position: Position, point: int) -> bool:
    """A point between the two sides, as opposed to one in open space or behind an open border."""
    around = [position.cells[point + step] for step in AROUND]
    return position.cells[point] == EMPTY and BLACK in around and WHITE in around
