"""The compiled rules, on two bitboards: the mover's discs and the other's, so a pass is a swap.

The four axes are worked on at once, one in each lane of a vector.
"""

import numpy as np

from ..native.intrinsics import count_bits
from ..native.kernel import Array, kernel
from ..native.vectors import Vector, load, nonzero, quad, union
from .rules.position import SQUARES


def signed(bits: int) -> int:
    """Return a set of squares as kernels hold it."""
    return bits - (bits >> 63 << 64)


COLUMN_A, COLUMN_H = 0x0101010101010101, signed(0x8080808080808080)
SIDE_COLUMNS, END_ROWS = COLUMN_A | COLUMN_H, signed(0xFF000000000000FF)
CORNERS, RIM = SIDE_COLUMNS & END_ROWS, SIDE_COLUMNS | END_ROWS


def _rays(way: int) -> Array:
    """Return, for each square and axis, the squares beyond it in one direction."""
    rays = np.zeros((SQUARES, 4), np.int64)
    for square, axis in np.ndindex(rays.shape):
        down, right = ((0, 1), (1, 0), (1, -1), (1, 1))[axis]
        for distance in range(way, 8 * way, way):
            row, column = square // 8 + distance * down, square % 8 + distance * right
            if 0 <= row < 8 and 0 <= column < 8:
                rays[square, axis] |= signed(1 << 8 * row + column)
    return rays.ravel()


_HIGHER, _LOWER = _rays(1), _rays(-1)


@kernel(inline=True)
def _each(bits: int) -> Vector:
    return quad(bits, bits, bits, bits)


@kernel(inline=True)
def legal_moves(own: int, other: int) -> int:
    steps = quad(1, 8, 7, 9)
    flankable = ~quad(SIDE_COLUMNS, 0, SIDE_COLUMNS, SIDE_COLUMNS) & other
    pairs = flankable & (flankable << steps)
    up, down = flankable & (_each(own) << steps), flankable & (_each(own) >> steps)
    up |= flankable & (up << steps)
    down |= flankable & (down >> steps)
    for _ in range(2):  # two squares at a time, up to runs of six
        up |= pairs & (up << steps + steps)
        down |= (pairs >> steps) & (down >> steps + steps)
    return union(up << steps | down >> steps) & ~(own | other)


@kernel(inline=True)
def flips(own: int, other: int, square: int) -> int:
    """Return the discs that a move on an empty square turns over."""
    steps = quad(1, 8, 7, 9)
    higher, lower = load(_HIGHER, 4 * square, 4), load(_LOWER, 4 * square, 4)
    stops = higher & ~other
    flank = stops & -stops & own
    up = (flank - 1) & higher & nonzero(flank)
    # Subtraction can't find the first stop below the square, so fill downwards from the stops.
    shadow = lower & ~other
    shadow |= shadow >> steps
    shadow |= shadow >> (steps << 1)
    shadow |= shadow >> (steps << 2)
    run = lower & ~shadow
    return union(up | run & nonzero(run >> steps & lower & own))


@kernel(inline=True)
def played(own: int, other: int, square: int) -> tuple[int, int]:
    """Return the board after a legal move, for the next mover."""
    flipped = flips(own, other, square)
    return other ^ flipped, own | flipped | 1 << square


@kernel(inline=True)
def count_empties(own: int, other: int) -> int:
    return count_bits(~(own | other))


@kernel(inline=True)
def final_margin(own: int, other: int) -> int:
    """Return the mover's lead in a finished game. Empty squares go to the winner."""
    lead = count_bits(own) - count_bits(other)
    return lead + count_empties(own, other) * ((lead > 0) - (lead < 0))


@kernel(inline=True)
def _open_lines(empty: int) -> Vector:
    """Return, for each axis, the squares whose line still has an empty square."""
    steps, up, down = quad(1, 8, 7, 9), _each(empty), _each(empty)
    up_to = ~quad(COLUMN_A, 0, COLUMN_H, COLUMN_A)
    down_to = ~quad(COLUMN_H, 0, COLUMN_A, COLUMN_H)
    for _ in range(3):
        up |= up_to & (up << steps)
        down |= down_to & (down >> steps)
        up_to &= up_to << steps
        down_to &= down_to >> steps
        steps += steps
    return up | down


@kernel
def stable_discs(own: int, other: int) -> int:
    """Return some of `own` that can never be flipped.

    Such a disc has, along each axis, a full line, the rim or a stable neighbour of its colour.
    """
    steps = quad(1, 8, 7, 9)
    exposed = _open_lines(~(own | other)) & ~quad(SIDE_COLUMNS, END_ROWS, RIM, RIM)
    stable, before = 0, -1
    while stable != before:
        sheltered = _each(stable) << steps | _each(stable) >> steps
        stable, before = own & ~union(exposed & ~sheltered), stable
    return stable
