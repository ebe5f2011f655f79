"""Colours, points and their names. The rules and the kernels share this one numbering.

A point is an index into a grid of fixed width with a border all round, so a neighbour is a
constant offset away on every board size.
"""

import re
from functools import cache

from ...errors import InputError, quoted

BORDER, BLACK, WHITE, EMPTY = range(4)
COLOR_NAMES = {BLACK: "black", WHITE: "white"}

MIN_SIZE, MAX_SIZE = 2, 19
STRIDE = MAX_SIZE + 1
CELLS = 432  # the bordered grid, rounded up to whole blocks of 16
PASS = 0  # a border cell, so never a stone
RESIGN = -1

SIDES = (-STRIDE, -1, 1, STRIDE)
CORNERS = (-STRIDE - 1, -STRIDE + 1, STRIDE - 1, STRIDE + 1)
AROUND = SIDES + CORNERS

COLUMNS = "ABCDEFGHJKLMNOPQRST"


def opponent(color: int) -> int:
    return BLACK + WHITE - color


def point_at(column: int, row: int) -> int:
    """Return the point in a column and row counted from 0 at the lower left."""
    return (row + 1) * STRIDE + column + 1


def coordinates(point: int) -> tuple[int, int]:
    """Return the column and row of a point."""
    row, column = divmod(point - 1, STRIDE)
    return column, row - 1


@cache
def board_points(size: int) -> tuple[int, ...]:
    """Return a board's points in reading order, from the upper left."""
    rows = reversed(range(size))
    return tuple(point_at(column, row) for row in rows for column in range(size))


def parse_vertex(text: str, size: int) -> int:
    """Return the point named like `D4`, or PASS, in any letter case."""
    if text.lower() == "pass":
        return PASS
    match = re.fullmatch(r"([A-HJ-Za-hj-z])([0-9]{1,2})", text)
    if not match:
        raise InputError(f"invalid vertex {quoted(text)}")
    column, row = COLUMNS.find(match[1].upper()), int(match[2]) - 1
    if not (0 <= column < size and 0 <= row < size):
        raise InputError(f"invalid vertex {quoted(text)}: off the {size}x{size} board")
    return point_at(column, row)


def vertex(point: int) -> str:
    """Return the name of a point, or `pass`."""
    if point == PASS:
        return "pass"
    column, row = coordinates(point)
    return f"{COLUMNS[column]}{row + 1}"
