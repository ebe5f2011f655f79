"""The classes of pattern codes that are the same but for a turn or a flip of the board."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ..native.kernel import Array
from .features import GROUPS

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
