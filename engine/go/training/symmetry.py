"""The classes of pattern codes that are the same but for a turn or a flip of the board."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ...native.kernel import Array
from ..board.patterns import ATARI_SHIFT
from ..features import GROUPS
from ..rules.points import BORDER, EMPTY

Offset = tuple[int, int]

_SIDES = [(0, -1), (-1, 0), (1, 0), (0, 1)]
_CORNERS = [(-1, -1), (1, -1), (-1, 1), (1, 1)]
_KNIGHTS = [(-1, -2), (1, -2), (-2, -1), (-2, 1), (2, -1), (2, 1), (-1, 2), (1, 2)]

# From a code's low end: the points that its fields describe, and each field's width in bits.
_FIELDS: dict[str, list[tuple[Sequence[Offset], int]]] = {
    "pattern": [(_SIDES + _CORNERS, 2), (_SIDES, 1)],
    "cross": [(_SIDES + [(2 * x, 2 * y) for x, y in _SIDES], 2)],
    "knight": [(_KNIGHTS, 2)],
}
_GENERATORS: list[Callable[[int, int], Offset]] = [
    lambda x, y: (-x, y),
    lambda x, y: (x, -y),
    lambda x, y: (y, x),
]


def _moved(codes: Array, group: str, transform: Callable[[int, int], Offset]) -> Array:
    moved, base = np.zeros_like(codes), 0
    for offsets, width in _FIELDS[group]:
        for index, offset in enumerate(offsets):
            field = codes >> base + width * index & (1 << width) - 1
            moved |= field << base + width * offsets.index(transform(*offset))
        base += width * len(offsets)
    return moved


@cache
def value_classes(group: str) -> Array:
    """Return the class of each of a group's values, in the narrowest type that holds it."""
    lowest = codes = np.arange(GROUPS[group], dtype=np.int32)
    if group in _FIELDS:
        for transform in _GENERATORS:  # their eight products are all the symmetries
            lowest = np.minimum(lowest, lowest[_moved(codes, group, transform)])
    classes = np.unique(lowest, return_inverse=True)[1]
    return classes.astype(np.min_scalar_type(classes.max()))


@cache
def plain_pattern_classes() -> Array:
    """Return the class of each pattern code, if ataris make no difference."""
    plain = np.unique(value_classes("pattern")[: 1 << ATARI_SHIFT], return_inverse=True)[1]
    return np.tile(plain.astype(np.uint16), GROUPS["pattern"] >> ATARI_SHIFT)


@cache
def possible_patterns() -> Array:
    """Return in order the codes whose edges a board can have, and whose ataris are of stones."""
    codes = np.arange(GROUPS["pattern"], dtype=np.int32)
    content = {at: codes >> 2 * index & 3 for index, at in enumerate(_SIDES + _CORNERS)}
    off = {at: each == BORDER for at, each in content.items()}
    possible = ~(off[-1, 0] & off[1, 0]) & ~(off[0, -1] & off[0, 1])
    for x, y in _CORNERS:
        possible &= off[x, y] == off[x, 0] | off[0, y]
    for side, at in enumerate(_SIDES):
        possible &= (codes >> ATARI_SHIFT + side & 1 == 0) | ~(off[at] | (content[at] == EMPTY))
    return np.flatnonzero(possible)


def swap_colors(codes: Array) -> Array:
    return codes & ~0xFFFF | (codes & 0x5555) << 1 | codes >> 1 & 0x5555
