"""What the values of SGF's Go properties mean, in the spellings that programs and people use."""

import re
from functools import cache
from string import ascii_lowercase

from .....engine.errors import InputError, quoted
from .....engine.go.rules.points import (
    BLACK,
    EMPTY,
    MAX_SIZE,
    MIN_SIZE,
    PASS,
    WHITE,
    board_points,
    coordinates,
    point_at,
)
from ..terms import number

APPLICATION = "Sakiyomi"
MOVE_COLORS = {"B": BLACK, "W": WHITE}
SETUP_CONTENTS = {"AE": EMPTY, "AB": BLACK, "AW": WHITE}
RULE_NAMES = {"chinese": "Chinese", "japanese": "Japanese", "aga": "AGA", "new_zealand": "NZ"}

_TURNS = {"b": BLACK, "black": BLACK, "1": BLACK, "w": WHITE, "white": WHITE, "2": WHITE}


def point_name(point: int, size: int) -> bytes:
    if point == PASS:
        return b""
    column, row = coordinates(point)
    return (ascii_lowercase[column] + ascii_lowercase[size - 1 - row]).encode()


@cache
def points_by_name(size: int) -> dict[bytes, int]:
    passes = dict.fromkeys((b"", b"tt", b"pass"), PASS)
    return {point_name(point, size): point for point in board_points(size)} | passes


def parse_point(value: bytes, size: int) -> int:
    """Return a point or PASS. Capitals name lines past the 26th, so here they can only be slips."""
    point = points_by_name(size).get("".join(value.decode().split()).lower().encode())
    if point is None:
        raise InputError(f"{quoted(value.decode())} is not a point of the {size}x{size} board")
    return point


def parse_area(value: bytes, size: int) -> list[int]:
    """Return the points of `cd`, or of the rectangle `cd:ef`. An empty value has none."""
    if not value.strip():
        return []
    corners = [parse_point(corner, size) for corner in value.split(b":", 1)]
    if PASS in corners:
        raise InputError(f"{quoted(value.decode())} is not a point of the {size}x{size} board")
    columns, rows = zip(*map(coordinates, corners), strict=True)
    return [
        point_at(column, row)
        for row in range(min(rows), max(rows) + 1)
        for column in range(min(columns), max(columns) + 1)
    ]


def check_game(text: str) -> None:
    if text and number(text) != 1 and text.lower() != "go":
        raise InputError(f"not a game of Go: GM is {quoted(text)}, where Go is 1")


def parse_size(text: str) -> int:
    if not text:
        return 19
    sides = [number(side.strip()) for side in re.split("[:xX]", text, maxsplit=1)]
    if sides[0] is None or sides[-1] is None or sides[0] % 1:
        raise InputError(f"invalid board size {quoted(text)}")
    if sides[0] != sides[-1]:
        raise InputError(f"unsupported board size {quoted(text)}: the board must be square")
    if not MIN_SIZE <= sides[0] <= MAX_SIZE:
        raise InputError(
            f"unsupported board size {quoted(text)}: boards run from {MIN_SIZE} to {MAX_SIZE}"
        )
    return int(sides[0])


def parse_handicap(text: str, size: int) -> int:
    """Return the number of handicap stones. Servers write 1 for a game without komi."""
    stones = number(text or "0")
    if stones is None or stones % 1 or not 0 <= stones < size * size:
        raise InputError(f"invalid handicap {quoted(text)}")
    return int(stones) if stones >= 2 else 0


def parse_turn(text: str) -> int:
    if text.lower() not in _TURNS:
        raise InputError(f"invalid player to move {quoted(text)}: expected B or W")
    return _TURNS[text.lower()]
