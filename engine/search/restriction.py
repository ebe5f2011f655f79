"""Keeping the search to some of the root's moves. Below the root, all moves are searched."""

from collections.abc import Collection

import numpy as np

from ..errors import InputError
from ..native.kernel import Record, kernel, layout, new_record
from .contract import MAX_MOVES, Simulation

# `moves` are the only ones allowed if `allows`, or else those avoided. All zeros allows every move.
RESTRICTION = layout(allows=np.int64, count=np.int64, moves=(np.int32, MAX_MOVES))
Restriction = Record


def new_restriction(allowed: Collection[int], avoided: Collection[int]) -> Restriction:
    """Equal restrictions give equal records, whatever the order of their moves."""
    restriction, moves = new_record(RESTRICTION), set(allowed) - set(avoided)
    restriction["allows"], moves = bool(moves), moves or set(avoided)
    if len(moves) > MAX_MOVES:
        raise InputError(f"at most {MAX_MOVES:,} moves can be allowed or avoided")
    restriction["count"], restriction["moves"][: len(moves)] = len(moves), sorted(moves)
    return restriction


@kernel
def is_allowed(restriction: Restriction, move: int) -> bool:
    is_named = False
    for index in range(restriction.count):
        is_named |= restriction.moves[index] == move
    return is_named == (restriction.allows != 0)


@kernel
def keep_allowed(restriction: Restriction, sim: Simulation, count: int) -> int:
    """Take the other moves off the list, unless none would be left. Return how many remain."""
    kept = 0
    for index in range(count):
        if is_allowed(restriction, sim.moves[index]):
            sim.moves[kept], sim.priors[kept] = sim.moves[index], sim.priors[index]
            kept += 1
    return kept or count
