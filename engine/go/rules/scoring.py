"""Counting a finished game, given which stones are dead and which live in seki.

Under territory scoring, players leave neutral points open. They are worth nothing, but filling them
closes borders and forces connections, which cost points.
"""

from collections.abc import Collection, Mapping, Sequence

from .points import BLACK, BORDER, EMPTY, SIDES, WHITE, opponent
from .position import Position, flood, regions
from .rule_sets import Rules

SIGN = {BLACK: 1, WHITE: -1}


def _liberties(cells: bytearray, rim: set[int]) -> list[int]:
    return [point for point in rim if cells[point] == EMPTY]


def _next_neutral_point(
    cells: bytearray, seki: Collection[int], ownership: Sequence[float]
) -> tuple[int, int] | None:
    """Return a point on an open border and the colour that would get it."""
    contested = list[tuple[int, int]]()
    for region, rim in regions(cells, EMPTY):
        if len({cells[point] for point in rim} - {BORDER}) == 2 and rim.isdisjoint(seki):
            for point in region:
                owner = BLACK if ownership[point] > 0 else WHITE
                if any(cells[point + step] == opponent(owner) for step in SIDES):
                    contested.append((point, owner))
            if not contested:
                contested.append((region[0], BLACK if ownership[region[0]] > 0 else WHITE))
    return max(contested, key=lambda pair: abs(ownership[pair[0]]), default=None)


def _fill(cells: bytearray, point: int, color: int) -> None:
    """Fill a point, leaving it to the other side if it would put `color` in atari."""
    cells[point] = color
    touches_other = any(cells[point + step] == opponent(color) for step in SIDES)
    if touches_other and len(_liberties(cells, flood(cells, point)[1])) <= 1:
        cells[point] = opponent(color)


def _connect(cells: bytearray, seki: Collection[int]) -> bool:
    """Extend one living chain out of atari, and say whether there was one."""
    for chain, rim in regions(cells, BLACK, WHITE):
        if len(liberties := _liberties(cells, rim)) == 1 and chain[0] not in seki:
            cells[liberties[0]] = cells[chain[0]]
            return True
    return False


def closing_stones(
    board: bytes, dead: Collection[int], seki: Collection[int], ownership: Sequence[float]
) -> dict[int, int]:
    """Return the points that are filled before the count, each with its stone's colour."""
    cells = bytearray(board)
    for stone in dead:
        cells[stone] = EMPTY
    empty = [point for point, content in enumerate(cells) if content == EMPTY]
    while True:
        if _connect(cells, seki):
            continue
        if not (neutral := _next_neutral_point(cells, seki, ownership)):
            return {point: cells[point] for point in empty if cells[point] != EMPTY}
        _fill(cells, *neutral)


def compensation(position: Position, rules: Rules) -> int:
    """Return the points that White gets for Black's handicap stones."""
    if rules.free_handicap_stones is None:
        return 0
    return max(position.handicap - rules.free_handicap_stones, 0)


def territory(
    position: Position,
    dead: Collection[int] = (),
    seki: Collection[int] = (),
    filled: Mapping[int, int] = {},
) -> dict[int, int]:
    """Map each point that one colour alone surrounds to that colour, but for eyes of `seki`."""
    cells = bytearray(position.cells)
    for stone in dead:
        cells[stone] = EMPTY
    for point, color in filled.items():
        cells[point] = color
    owners: dict[int, int] = {}
    for region, rim in regions(cells, EMPTY):
        colors = {cells[point] for point in rim} - {BORDER}
        if len(colors) == 1 and rim.isdisjoint(seki):
            owners.update(dict.fromkeys(region, colors.pop()))
    return owners


def counted_points(
    position: Position,
    rules: Rules,
    dead: Collection[int],
    seki: Collection[int],
    ownership: Sequence[float] | None,
) -> dict[int, int]:
    """Return the territory that scores. Given `ownership`, its borders are closed first."""
    if rules.scoring == "area":
        return territory(position, dead)
    filled = closing_stones(position.cells, dead, seki, ownership) if ownership else {}
    return territory(position, dead, seki, filled)


def score(
    position: Position,
    rules: Rules,
    komi: float,
    dead: Collection[int] = (),
    seki: Collection[int] = (),
    ownership: Sequence[float] | None = None,
) -> float:
    """Return Black's margin."""
    dead_balance = sum(SIGN[position.cells[stone]] for stone in dead)
    if rules.scoring == "area":
        balance = position.cells.count(BLACK) - position.cells.count(WHITE)
    else:
        balance = position.prisoners[0] - position.prisoners[1]
    owners = counted_points(position, rules, dead, seki, ownership)
    surrounded = sum(SIGN[color] for color in owners.values())
    return surrounded + balance - dead_balance - komi - compensation(position, rules)


def result_text(margin: float) -> str:
    """Return Black's margin as GTP and SGF write it: `B+1.5`, `W+7` or `0`."""
    if margin == 0:
        return "0"
    return f"{'B' if margin > 0 else 'W'}+{abs(margin):g}"
