"""Solving the last few squares, where a table or careful ordering costs more than it saves.

Results are null-window: one above `alpha` is a lower bound, and any other an upper bound.
"""

from typing import Any

import numpy as np

from ...native.intrinsics import count_bits, lowest_bit
from ...native.kernel import kernel
from ..board import count_empties, final_margin, flips, legal_moves, played, signed
from ..rules.position import SQUARES

NO_MOVE = -65
_QUARTERS: Any = np.array([signed(0x0F0F0F0F << (square & 36)) for square in range(SQUARES)])


@kernel(inline=True)
def odd_quarters(empty: int) -> int:
    """Return the quadrants with an odd number of empties, which parity ordering tries first."""
    odd = 0
    for corner in (0, 7, 56, 63):
        odd |= _QUARTERS[corner] * (count_bits(empty & _QUARTERS[corner]) & 1)
    return odd


@kernel(inline=True)
def _last_square(own: int, other: int, square: int) -> int:
    lead = 2 * count_bits(own) - 63
    flipped = flips(own, other, square)
    if flipped:
        return lead + 2 * count_bits(flipped) + 1
    flipped = flips(other, own, square)
    if flipped:
        return lead - 2 * count_bits(flipped) - 1
    return lead + 1 if lead > 0 else lead - 1


@kernel(inline=True)
def _best_of_two(own: int, other: int, alpha: int) -> int:
    empty, best = ~(own | other), NO_MOVE
    first, second = lowest_bit(empty), lowest_bit(empty & (empty - 1))
    for square, last in ((first, second), (second, first)):
        flipped = flips(own, other, square) if best <= alpha else 0
        if flipped:
            best = max(best, -_last_square(other ^ flipped, own | flipped | 1 << square, last))
    return best


@kernel
def _last_two(own: int, other: int, alpha: int) -> int:
    best = _best_of_two(own, other, alpha)
    if best != NO_MOVE:
        return best
    best = _best_of_two(other, own, -alpha - 1)
    return -best if best != NO_MOVE else final_margin(own, other)


@kernel
def solve_last_moves(own: int, other: int, alpha: int, odd: int) -> int:
    """`odd` is `odd_quarters` of the board. `alpha` must be from -65 to 64."""
    moves = legal_moves(own, other)
    if not moves:
        if not legal_moves(other, own):
            return final_margin(own, other)
        return -solve_last_moves(other, own, -alpha - 1, odd)
    best, leaves_two = NO_MOVE, count_empties(own, other) == 3
    while moves:
        square = lowest_bit(moves & odd or moves)
        mover, rival = played(own, other, square)
        if leaves_two:
            best = max(best, -_last_two(mover, rival, -alpha - 1))
        else:
            best = max(best, -solve_last_moves(mover, rival, -alpha - 1, odd ^ _QUARTERS[square]))
        if best > alpha:
            break
        moves ^= 1 << square
    return best
