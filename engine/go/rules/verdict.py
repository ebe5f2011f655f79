"""Which stones are dead or in seki, given an evaluator's opinion of who owns each point."""

from collections.abc import Collection
from dataclasses import dataclass

from .points import AROUND, BLACK, EMPTY, WHITE, board_points
from .position import Position, regions
from .scoring import SIGN, territory

SETTLED = 0.5


@dataclass(frozen=True)
class Verdict:
    ownership: list[float]  # by point, from -1 for White to 1 for Black
    dead: frozenset[int]
    seki: frozenset[int]
    unsettled: int  # stones and territory that the ownership doesn't bear out, and open borders
    dame: int  # neutral points that are still worth a point by area
    is_glance: bool = False  # too hasty to give as the final word
    lead: float | None = None  # Black's, if a search on a network gave the verdict
    shared: frozenset[int] = frozenset()  # the liberties that neither side dares to fill
    has_open_border: bool = False


def dead_stones(position: Position, ownership: list[float]) -> frozenset[int]:
    chains = (chain for chain, _ in regions(position.cells, BLACK, WHITE))
    return frozenset(
        stone
        for chain in chains
        if sum(ownership[point] for point in chain) * SIGN[position.cells[chain[0]]] < 0
        for stone in chain
    )


def enemy_dead(position: Position, verdict: Verdict) -> list[int]:
    """Return the dead stones that the side to move could capture."""
    return [stone for stone in verdict.dead if position.cells[stone] != position.to_move]


def verdict_of(
    position: Position, ownership: list[float], shared: Collection[int], is_glance: bool = False
) -> Verdict:
    """`shared` are the liberties that neither side dares to fill."""
    dead, seki, cells = dead_stones(position, ownership), set[int](), position.cells
    for chain, rim in regions(cells, BLACK, WHITE):
        if chain[0] not in dead and any(cells[point] == EMPTY for point in rim if point in shared):
            seki.update(chain)
    owners = {stone: cells[stone] for stone in position.stones() if stone not in dead}
    owners |= territory(position, dead)
    # By territory, the eyes of a seki are nobody's, and a network says so.
    eyes = owners.keys() - territory(position, dead, seki).keys() - set(position.stones())
    unsettled = sum(ownership[at] * SIGN[owners[at]] < SETTLED for at in owners.keys() - eyes)
    neutral = [p for p in board_points(position.size) if p not in owners and p not in shared]
    gaps = sum(not _is_dame(position, point) for point in neutral)
    counts = unsettled + gaps, len(neutral)
    return Verdict(
        ownership, dead, frozenset(seki), *counts, is_glance, None, frozenset(shared), gaps > 0
    )


def _is_dame(position: Position, point: int) -> bool:
    """A point between the two sides, as opposed to one in open space or behind an open border."""
    around = [position.cells[point + step] for step in AROUND]
    return position.cells[point] == EMPTY and BLACK in around and WHITE in around
