"""Whose each point is without further play, by Benson's algorithm for unconditional life.

For one colour, a region is a connected set of points that it doesn't hold. A region is vital to a
chain if each of its empty points is a liberty of that chain. Chains are pass-alive if each has two
vital regions that only pass-alive chains surround.
"""

import numpy as np

from ...native.kernel import Array, Record, kernel, layout
from ..board.board import NO_CHAIN, GoBoard, end_of, other, sign, touches
from ..rules.points import BLACK, BORDER, CELLS, EMPTY, SIDES, STRIDE, WHITE

REGION = layout(
    start=np.int64,  # in `points`
    stop=np.int64,
    inner=np.int64,  # its points that don't touch the colour
    has_enemy=np.int8,
    is_safe=np.int8,  # no chain around it has been found mortal
    vital_to=(np.int16, 4),  # chains, or NO_CHAIN
)
Region = Record
REGIONS = layout(
    found=(REGION, CELLS // 2),
    points=(np.int16, CELLS),  # region by region
    is_seen=(np.int8, CELLS),
    eyes=(np.int16, CELLS),  # by chain: its safe vital regions
)
Regions = Record


@kernel
def _flood(regions: Regions, board: GoBoard, color: int, region: Region, suicide: bool) -> None:
    """Fill in a region from its first point, which is empty."""
    at, seed = region.start, regions.points[region.start]
    for side in range(4):
        chain = board.chain[seed + SIDES[side]] * (board.color[seed + SIDES[side]] == color)
        for earlier in range(side):
            chain *= region.vital_to[earlier] != chain
        region.vital_to[side] = chain
    while at < region.stop:
        point, is_inner = regions.points[at], True
        region.has_enemy |= board.color[point] != EMPTY
        for side in range(4):
            neighbor = point + SIDES[side]
            is_inner &= board.color[neighbor] != color
            if not regions.is_seen[neighbor]:
                regions.is_seen[neighbor], regions.points[region.stop] = True, neighbor
                region.stop += 1
            if suicide or board.color[point] == EMPTY:  # a suicide can empty the enemy's points
                region.vital_to[side] *= touches(board, point, region.vital_to[side])
        region.inner += is_inner
        at += 1


@kernel
def _find_regions(regions: Regions, board: GoBoard, color: int, suicide: bool) -> int:
    """Return how many there are: none, if the colour has no stone to surround them with."""
    count, used, has_stones = 0, 0, False
    for point in range(CELLS):
        has_stones |= board.color[point] == color
        regions.is_seen[point] = board.color[point] == color or board.color[point] == BORDER
    for point in range(STRIDE, end_of(board) * has_stones):
        if board.color[point] == EMPTY and not regions.is_seen[point]:
            region = regions.found[count]
            region.start, region.stop, region.inner = used, used + 1, 0
            region.has_enemy, region.is_safe = False, True
            regions.points[used], regions.is_seen[point] = point, True
            _flood(regions, board, color, region, suicide)
            count, used = count + 1, region.stop
    return count


@kernel
def _touches_mortal(regions: Regions, board: GoBoard, color: int, region: Region) -> bool:
    for at in range(region.start, region.stop):
        for side in SIDES:
            neighbor = regions.points[at] + side
            if board.color[neighbor] == color and regions.eyes[board.chain[neighbor]] < 2:
                return True
    return False


@kernel
def _rule_out_mortals(regions: Regions, board: GoBoard, color: int, count: int) -> None:
    has_changed = True
    while has_changed:
        has_changed = False
        for chain in range(CELLS):
            regions.eyes[chain] = 0
        for index in range(count):
            for chain in regions.found[index].vital_to:
                regions.eyes[chain] += regions.found[index].is_safe and chain != NO_CHAIN
        for index in range(count):
            region = regions.found[index]
            if region.is_safe and _touches_mortal(regions, board, color, region):
                region.is_safe, has_changed = False, True


@kernel
def mark_areas(regions: Regions, board: GoBoard, suicide: bool, owners: Array) -> None:
    """Give each colour its stones, the empty regions that it surrounds, and its pass-alive
    territory with any stones inside."""
    for point in range(CELLS):
        owners[point] = board.color[point]
    for color in (BLACK, WHITE):
        count = _find_regions(regions, board, color, suicide)
        _rule_out_mortals(regions, board, color, count)
        for index in range(count):
            region = regions.found[index]
            is_certain = region.is_safe and (region.inner <= 1 or not region.has_enemy)
            for at in range(region.start, region.stop):
                point = regions.points[at]
                if is_certain or not (region.has_enemy or owners[point] == other(color)):
                    owners[point] = color


@kernel(cached=True)
def own_pass_alive(regions: Regions, board: GoBoard, suicide: bool, ownership: Array) -> None:
    """Correct Black's ownership of pass-alive chains, and of regions too narrow to live in."""
    for color in (BLACK, WHITE):
        count = _find_regions(regions, board, color, suicide)
        _rule_out_mortals(regions, board, color, count)
        for point in range(CELLS):
            if board.color[point] == color and regions.eyes[board.chain[point]] >= 2:
                ownership[point] = sign(color)
        for index in range(count):
            region = regions.found[index]
            if region.is_safe and region.inner <= 1:
                for at in range(region.start, region.stop):
                    ownership[regions.points[at]] = sign(color)


@kernel
def count_all_alive(regions: Regions, board: GoBoard) -> int:
    """Return Black's area less White's, if no stone is dead."""
    balance = board.balance
    for color in (BLACK, WHITE):
        for index in range(_find_regions(regions, board, color, False)):
            region = regions.found[index]
            balance += sign(color) * (region.stop - region.start) * (not region.has_enemy)
    return balance
