"""Where pieces attack, as sets of squares. Tables have an empty row for NOWHERE."""

from collections.abc import Iterable

import numpy as np

from ...native.kernel import kernel
from ...native.wide import Wide, highest, load_wide, wide, wide_array
from ..rules.pieces import (
    BISHOP,
    DEAD_RANKS,
    DIRECTIONS,
    KINDS,
    LANCE,
    ROOK,
    SQUARES,
    STEPS,
    ranks_to_go,
    ray,
)

ROW = SQUARES + 1
UNALIGNED = len(DIRECTIONS)  # the direction between squares that share no line


def _set_of(squares: Iterable[int]) -> int:
    return sum(1 << square for square in squares)


def _steps(piece: int, square: int) -> int:
    steps = STEPS.get(piece & KINDS, ()) if square < SQUARES else ()
    return _set_of(target for step in steps for target in ray(square, step, piece >> 4)[:1])


def _beyond(color: int, ranks: int) -> int:
    return _set_of(square for square in range(SQUARES) if ranks_to_go(color, square) >= ranks)


_rays = [
    ray(square, DIRECTIONS[direction]) if direction < UNALIGNED and square < SQUARES else []
    for direction in range(UNALIGNED + 2)
    for square in range(ROW)
]
_RAYS = wide_array(map(_set_of, _rays))
_LINES = wide_array(
    _set_of(at for direction in range(first, first + 4) for at in _rays[direction * ROW + square])
    for square in range(ROW)
    for first in (0, 4)
)
_STEPS = wide_array(_steps(piece, square) for piece in range(32) for square in range(ROW))
_ALIVE = wide_array(_beyond(piece >> 4, (*DEAD_RANKS, 0)[piece & KINDS]) for piece in range(32))
_ZONES = wide_array(_beyond(color, 0) ^ _beyond(color, 3) for color in (0, 1))
_TWO_STEPS = wide_array(
    _set_of(at for at in range(SQUARES) if abs(at // 9 - file) <= 2 and abs(at % 9 - rank) <= 4)
    for file, rank in [*(divmod(square, 9) for square in range(SQUARES)), (99, 99)]
)
_DIRECTION = np.full((ROW, ROW), UNALIGNED, np.int8)
for _index, _squares in enumerate(_rays):
    _DIRECTION[_index % ROW, _squares] = _index // ROW


@kernel
def bit(square: int) -> Wide:
    return wide(1) << square


@kernel
def everywhere() -> Wide:
    return bit(SQUARES) - 1


@kernel
def steps(piece: int, square: int) -> Wide:
    """Return the squares that a piece attacks without sliding."""
    return load_wide(_STEPS, piece * ROW + square)


@kernel
def two_steps_from(square: int) -> Wide:
    """Return a box that holds every piece that could reach a square in two steps or jumps."""
    return load_wide(_TWO_STEPS, square)


@kernel
def line(direction: int, square: int) -> Wide:
    return load_wide(_RAYS, direction * ROW + square)


@kernel
def lines(kind: int, square: int) -> Wide:
    """Return where a rook or a bishop attacks on an empty board."""
    return load_wide(_LINES, 2 * square + (kind == BISHOP))


@kernel
def heading(origin: int, target: int) -> int:
    return _DIRECTION[origin, target]


@kernel
def line_through(origin: int, target: int) -> Wide:
    return line(heading(origin, target), origin)


@kernel
def between(origin: int, target: int) -> Wide:
    direction = heading(origin, target)
    return line(direction, origin) & line(direction ^ 1, target)


@kernel
def alive_squares(piece: int) -> Wide:
    """Return where a piece may stand: anywhere that leaves it a move."""
    return load_wide(_ALIVE, piece)


@kernel
def promotion_zone(color: int) -> Wide:
    return load_wide(_ZONES, color)


@kernel(inline=True)
def _slide_both_ways(direction: int, square: int, occupied: Wide) -> Wide:
    down, up = line(direction, square), line(direction + 1, square)
    blockers = up & occupied
    return down & wide(-1) << highest(down & occupied | 1) | up & (blockers ^ (blockers - 1))


@kernel(inline=True)
def slides(kind: int, color: int, square: int, occupied: Wide) -> Wide:
    """Return where a lance, a bishop or a rook attacks."""
    if kind == LANCE:
        return _slide_both_ways(0, square, occupied) & line(color, square)
    first = 0 if kind == ROOK else 4
    return _slide_both_ways(first, square, occupied) | _slide_both_ways(first + 2, square, occupied)


@kernel
def attacks(piece: int, square: int, occupied: Wide) -> Wide:
    if piece & KINDS == LANCE or piece & 7 == ROOK or piece & 7 == BISHOP:
        return steps(piece, square) | slides(piece & 7, piece >> 4, square, occupied)
    return steps(piece, square)
