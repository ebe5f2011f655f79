"""Finding the liberties of a seki from the shape alone, once the dead stones are known."""

from collections.abc import Collection

from .points import BLACK, EMPTY, SIDES, WHITE, board_points
from .position import Position, flood, regions
from .scoring import territory


def _can_fill(cells: bytearray, point: int, color: int, owners: dict[int, int]) -> bool:
    """Say whether a stone keeps two liberties there, if need be by connecting in its territory.

    Two liberties side by side in its territory may be a single eye, so they don't suffice.
    """
    trial = cells.copy()
    trial[point] = color
    liberties = [at for at in flood(trial, point)[1] if trial[at] == EMPTY]
    is_cramped = len(liberties) < 2 or (
        len(liberties) == 2 and liberties[0] - liberties[1] in SIDES
    )
    if is_cramped and all(owners.get(at) == color for at in liberties):
        return any(_can_fill(trial, at, color, owners) for at in liberties)
    return len(liberties) > 1


def shared_liberties(position: Position, dead: Collection[int]) -> set[int]:
    """Return the neutral points that are left when both sides have filled all that they dare."""
    owners, cells = territory(position, dead), bytearray(position.cells)
    left = {at for at in board_points(position.size) if cells[at] == EMPTY and at not in owners}
    for chain, rim in regions(position.cells, BLACK, WHITE):
        if chain[0] in dead and chain[0] in owners:
            for stone in chain:
                cells[stone] = EMPTY
            # Capturing a throw-in takes a point of the eye, which is then no liberty.
            liberties = [at for at in rim if position.cells[at] == EMPTY]
            if len(liberties) == 1:
                cells[liberties[0]] = owners[chain[0]]
    has_filled = True
    while has_filled:
        has_filled = False
        for point in sorted(left):
            for color in (BLACK, WHITE):
                if point in left and _can_fill(cells, point, color, owners):
                    cells[point], has_filled = color, True
                    left.remove(point)
    return left
