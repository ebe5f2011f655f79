"""A local fight, cut off from the rest of the board so that a small search can read it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from ..rules.points import BORDER, EMPTY, SIDES
from ..rules.position import Position, regions
from ..rules.scoring import SIGN, territory

LEAST_BEHIND_WALL = 3  # fewer points might not keep a wall alive, so they join the fight


def around(points: Iterable[int]) -> set[int]:
    return {point + step for point in points for step in SIDES}


def liberties(position: Position, points: Iterable[int]) -> set[int]:
    return {point for point in around(points) if position.cells[point] == EMPTY}


def owners(position: Position, dead: Collection[int] = ()) -> dict[int, int]:
    """Map each point that counts for a colour by area to that colour."""
    living = {stone: position.cells[stone] for stone in position.stones() if stone not in dead}
    return living | territory(position, dead)


@dataclass(frozen=True)
class Fight:
    start: Position
    zone: frozenset[int]  # where stones may be played
    margin: int  # Black's by area, if the stones that are thought dead are captured

    @property
    def empty_points(self) -> int:
        return sum(self.start.cells[point] == EMPTY for point in self.zone)


def fight_over(position: Position, points: Iterable[int], dead: Collection[int]) -> Fight:
    """Return the fight over some points and the dead chains that they touch.

    Nobody plays outside the zone, so an invader with liberties there could never be captured.
    Where the zone opens into a territory, its owner therefore gets a wall.
    """
    zone = set(points)
    touched = zone | around(zone)
    for chain, _ in regions(position.cells, *SIGN):
        if chain[0] in dead and not touched.isdisjoint(chain):
            zone.update(chain, liberties(position, chain))
    inside = {point for point in zone if position.cells[point] == EMPTY or point in dead}
    outside, beside, walls = bytearray(position.cells), around(inside), dict[int, int]()
    for point in (*dead, *inside):
        outside[point] = BORDER if point in inside else EMPTY
    for region, rim in regions(outside, EMPTY):
        if wall := beside.intersection(region):
            colors = {outside[point] for point in rim} - {BORDER}
            if len(colors) == 1 and len(region) - len(wall) >= LEAST_BEHIND_WALL:
                walls |= dict.fromkeys(wall, colors.pop())
            else:
                zone.update(region)
    changes = {stone: EMPTY for stone in dead if stone not in zone} | walls
    start = position.with_setup((content, point) for point, content in changes.items())
    margin = sum(SIGN[color] for color in owners(start, zone.intersection(dead)).values())
    return Fight(start, frozenset(zone), margin)
