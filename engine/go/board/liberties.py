"""A chain's liberties in one word: their count, their sum and the sum of their squares.

Adding or removing a liberty is one addition, and one or two liberties can be solved for, so no
chain is ever scanned for them. A short list packs up to three points in one integer, ten bits each.
"""

import math

from ...native.kernel import kernel

_SUM_SHIFT, _SQUARES_SHIFT = 10, 28
THREE_OR_MORE = 1 << 20  # a short list that is full


@kernel(inline=True)
def liberty_term(point: int) -> int:
    """Return what one liberty adds to the word."""
    return 1 + (point << _SUM_SHIFT) + (point * point << _SQUARES_SHIFT)


@kernel(inline=True)
def count_of(word: int) -> int:
    return word & (1 << _SUM_SHIFT) - 1


@kernel(inline=True)
def only_liberty(word: int) -> int:
    return (word & (1 << _SQUARES_SHIFT) - 1) >> _SUM_SHIFT


@kernel(inline=True)
def both_liberties(word: int) -> tuple[int, int]:
    total = only_liberty(word)
    difference = int(math.sqrt(2 * (word >> _SQUARES_SHIFT) - total * total) + 0.5)
    return (total - difference) >> 1, (total + difference) >> 1


@kernel(inline=True)
def with_liberty(listed: int, point: int) -> int:
    known = (listed >= THREE_OR_MORE) | (listed & 1023 == point) | (listed >> 10 == point)
    return listed if known else listed << 10 | point


@kernel(inline=True)
def count_listed(listed: int) -> int:
    return (listed > 0) + (listed >= 1024) + (listed >= THREE_OR_MORE)
