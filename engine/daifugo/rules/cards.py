"""A set of cards is one integer: bit 4 * column + suit, and the joker above them all.

Columns 1 to 13 are the ranks from the 3 to the 2. Only the joker, in a sequence, can stand in
columns 0 and 14. Suits rise from clubs to spades, so the best cards are the highest bits.
"""

from collections.abc import Iterator

SEATS = 5
MOST_CARDS = 11  # in a hand, once the exchange is over
DAIFUGO, FUGO, HEIMIN, HINMIN, DAIHINMIN = range(SEATS)  # the classes

COLUMNS = 15
CLUB, DIAMOND, HEART, SPADE = range(4)
EACH_COLUMN = 0x111_1111_1111_1111  # a set of columns has these bits
CELLS = 15 * EACH_COLUMN
JOKER_PLACE = 4 * COLUMNS
JOKER = 1 << JOKER_PLACE
DECK = JOKER | (1 << 4 * 14) - (1 << 4)
EIGHTS = 15 << 4 * 6
SPADE_3, DIAMOND_3 = 1 << 4 + SPADE, 1 << 4 + DIAMOND


def places_of(cards: int) -> Iterator[int]:
    """Yield the cards' bit numbers, lowest first."""
    while cards:
        yield (cards & -cards).bit_length() - 1
        cards &= cards - 1


def best_cards(cards: int, count: int) -> int:
    while cards.bit_count() > count:
        cards &= cards - 1
    return cards


def exchange_size(rank: int) -> int:
    """Return how many cards a class gives and gets."""
    return abs(rank - HEIMIN)
