"""Counting a finished game, given which stones are dead and which live in seki."""

from collections.abc import Collection, Mapping, Sequence

from .closing import closing_stones
from .points import BLACK, BORDER, EMPTY, WHITE
from .position import Position, regions
from .rules import Rules

SIGN = {BLACK: 1, WHITE: -1}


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


def score(
    position: Position,
    rules: Rules,
    komi: float,
    dead: Collection[int] = (),
    seki: Collection[int] = (),
    ownership: Sequence[float] | None = None,
) -> float:
    """Return Black's margin. Given `ownership`, territory is counted after closing the borders."""
    dead_balance = sum(SIGN[position.cells[stone]] for stone in dead)
    if rules.scoring == "area":
        owners = territory(position, dead)
        balance = position.cells.count(BLACK) - position.cells.count(WHITE)
    else:
        filled = closing_stones(position.cells, dead, seki, ownership) if ownership else {}
        owners = territory(position, dead, seki, filled)
        balance = position.prisoners[0] - position.prisoners[1]
    surrounded = sum(SIGN[color] for color in owners.values())
    return surrounded + balance - dead_balance - komi - compensation(position, rules)


def result_text(margin: float) -> str:
    """Return Black's margin as GTP and SGF write it: `B+1.5`, `W+7` or `0`."""
    if margin == 0:
        return "0"
    return f"{'B' if margin > 0 else 'W'}+{abs(margin):g}"
