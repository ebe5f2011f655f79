"""3x3 patterns as 20-bit codes, and what a code alone says about a move.

Bits 2i and 2i + 1 hold the content of the neighbour `AROUND[i]`, and bit 16 + i says that the
chain at `SIDES[i]` is in atari. Weights are indexed as if the mover were Black.
"""

from ...native.intrinsics import count_bits
from ...native.kernel import kernel
from ..rules.points import BLACK, BORDER, EMPTY, WHITE

ATARI_SHIFT = 16
SIDE_BITS, CORNER_BITS = 0x0055, 0x5500  # the low bit of each of those neighbours


@kernel(inline=True)
def seen_by(code: int, color: int) -> int:
    """Return a code with the colours swapped if `color` is White."""
    swapped = code & ~0xFFFF | (code & 0x5555) << 1 | code >> 1 & 0x5555
    return swapped if color == WHITE else code


@kernel(inline=True)
def count_neighbors(code: int, content: int, among: int) -> int:
    """Count the neighbours `among` SIDE_BITS and CORNER_BITS that hold `content`."""
    difference = code ^ content * 0x5555
    return count_bits(~(difference | difference >> 1) & among)


@kernel
def is_sensible(code: int) -> bool:
    """Say whether Black's move is neither suicide nor the filling of a true eye."""
    breathes = False
    for side in range(4):
        content, in_atari = code >> 2 * side & 3, code >> ATARI_SHIFT + side & 1
        breathes |= content == EMPTY or content == (WHITE if in_atari else BLACK)
    walls = count_neighbors(code, BORDER, SIDE_BITS)
    enclosed = count_neighbors(code, BLACK, SIDE_BITS) + walls == 4 and code >> ATARI_SHIFT == 0
    is_false = count_neighbors(code, WHITE, CORNER_BITS) + (walls > 0) >= 2
    return breathes and (is_false or not enclosed)
