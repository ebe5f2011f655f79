"""How a hand would be played: what both policies ask of the cards that a move leaves."""

from ...models.softmax import Candidates, add_feature
from ...native.intrinsics import cell, count_bits, lowest_bit
from ...native.kernel import kernel
from ..features import KEPT_RUNS
from ..rules.cards import CELLS, JOKER
from ..rules.shapes import at_least, run_starts

JOKER_RANK = 13
# Each column's rank, in four bits: in the usual order, and in a revolution.
_RISING, _FALLING = 0xDCCB_A987_6543_2100 - (1 << 64), 0xD001_2346_7589_ABCC - (1 << 64)


@kernel(inline=True)
def rank_at(place: int, revolution: int) -> int:
    """Return the rank of the card at a bit number, counted from the weakest."""
    return (_FALLING if revolution else _RISING) >> (place & ~3) & 15


@kernel(inline=True)
def _unpaired(cards: int) -> int:
    return cards & 15 * (at_least(cards, 1) & ~at_least(cards, 2))


@kernel
def take_runs(candidates: Candidates, hand: int, revolution: int, is_gift: bool) -> tuple[int, int]:
    """Add the sequences that save a play, and return the other cards and how many there are."""
    runs, starts = 0, run_starts(hand & CELLS, CELLS, 3)
    while starts:
        start = lowest_bit(starts)
        cards = 0x111 << start
        while hand & CELLS & cards << 4 & ~cards:
            cards |= cards << 4
        starts &= ~cards
        if count_bits(cards & _unpaired(hand)) >= 2:
            hand, runs = hand & ~cards, runs + 1
            rank = rank_at(start, revolution)
            add_feature(candidates, cell(KEPT_RUNS, is_gift, rank, count_bits(cards) - 3, 0))
    gapped = run_starts(_unpaired(hand) | JOKER, CELLS, 3) if hand & JOKER else 0
    if gapped:
        start = lowest_bit(gapped)
        hand, runs = hand & ~(0x111 << start & _unpaired(hand) | JOKER), runs + 1
        add_feature(candidates, cell(KEPT_RUNS, is_gift, rank_at(start, revolution), 0, 1))
    return hand, runs
