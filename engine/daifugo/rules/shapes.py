"""What a set of cards can form, found for all columns at once."""

from ...native.kernel import kernel
from .cards import CELLS, EACH_COLUMN, JOKER, SPADE_3
from .moves import LONE_JOKER, RUN, column_of, size_of, suits_of, width_of


@kernel(inline=True)
def at_least(cards: int, size: int) -> int:
    """Return the columns that hold `size` real cards or more, for a size from 1 to 8."""
    pairs = (cards & 5 * EACH_COLUMN) + (cards >> 1 & 5 * EACH_COLUMN)
    counts = (pairs & 3 * EACH_COLUMN) + (pairs >> 2 & 3 * EACH_COLUMN)
    return counts + (8 - size) * EACH_COLUMN >> 3 & EACH_COLUMN


@kernel(inline=True)
def groups_of(cards: int) -> int:
    """Return a bit for each column's cards as one group: bit 4 * column + size - 1."""
    two, three, four = at_least(cards, 2), at_least(cards, 3), at_least(cards, 4)
    return at_least(cards, 1) + two + 2 * three + 4 * four


@kernel(inline=True)
def run_starts(cards: int, allowed: int, size: int) -> int:
    """Return the lowest cell of each sequence of a size within `allowed`, the joker helping."""
    real = cards & allowed
    whole, gapped = real, allowed
    for step in range(1, size):
        gapped = gapped & real >> 4 * step | whole & allowed >> 4 * step
        whole &= real >> 4 * step
    return gapped if cards & JOKER else whole


@kernel(inline=True)
def cells_over(play: int, revolution: int, locked: int) -> int:
    """Return the cells that an answer to a play may use."""
    if revolution:
        stronger = (1 << 4 * column_of(play)) - 1
    else:
        stronger = -1 << 4 * (column_of(play) + width_of(play))
    return stronger & (suits_of(play) * EACH_COLUMN if locked else CELLS)


@kernel(inline=True)
def answers(cards: int, play: int, revolution: int, locked: int) -> int:
    """Return a bit for each single, column of groups or sequence in `cards` that beats a play."""
    if play == LONE_JOKER:
        return cards & SPADE_3
    allowed, size = cells_over(play, revolution, locked), size_of(play)
    if play & RUN:
        return run_starts(cards, allowed, size)
    if size == 1:
        return cards & (allowed | JOKER)
    return at_least(cards & allowed, size - (cards & JOKER != 0))
