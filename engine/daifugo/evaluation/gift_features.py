"""The features of a gift. They depend on the giver's hand alone."""

from ...models.softmax import Candidates, add_feature
from ...native.intrinsics import cell, count_bits, highest_bit, lowest_bit
from ...native.kernel import kernel
from .. import features as f
from ..rules.cards import DIAMOND_3, EACH_COLUMN, JOKER
from ..rules.moves import cards_of
from ..rules.shapes import groups_of
from .hands import rank_at, take_runs


@kernel(inline=True)
def _describe_card(candidates: Candidates, hand: int, left: int, groups: int, place: int) -> None:
    is_two, has_joker = count_bits(hand ^ left) == 2, left & JOKER != 0
    rank, suit = rank_at(place, 0), place & 3
    before, after = count_bits(hand >> place - suit & 15), count_bits(left >> place - suit & 15)
    near = left << 4 >> place - 4  # the suit's cards from two ranks below, every fourth bit
    neighbours = near & 1 | near >> 3 & 2 | near >> 10 & 4 | near >> 13 & 8
    add_feature(candidates, cell(f.GIVEN, is_two, rank, before - 1, after))
    add_feature(candidates, cell(f.GIVEN_NEIGHBOURS, rank, neighbours, has_joker))
    add_feature(candidates, cell(f.GIVEN_SUIT, rank, suit, has_joker))
    while groups:
        kept = lowest_bit(groups)
        groups &= groups - 1
        kept_rank, has_suit = rank_at(kept, 0), left >> (kept & ~3) + suit & 1
        add_feature(
            candidates, cell(f.GIVEN_KEPT, is_two, rank, before - 1, kept_rank, kept & 3, has_suit)
        )


@kernel
def describe_gift(candidates: Candidates, hand: int, move: int) -> None:
    cards = cards_of(move)
    low, high, left = lowest_bit(cards), highest_bit(cards), hand & ~cards
    rest, runs = take_runs(candidates, left, 0, True)
    groups, is_two = groups_of(rest), low != high
    plays, singles = count_bits(groups) + runs, count_bits(groups & EACH_COLUMN)
    weakest, leads = lowest_bit(groups | JOKER), left & DIAMOND_3 != 0
    add_feature(candidates, cell(f.GIFT_PLAN, is_two, plays, singles, left & JOKER != 0))
    add_feature(candidates, cell(f.GIFT_WEAKEST, is_two, rank_at(weakest, 0), weakest & 3, leads))
    if is_two:
        add_feature(
            candidates, cell(f.GIVEN_PAIR, rank_at(low, 0), rank_at(high, 0), low & 3 == high & 3)
        )
    while cards:
        _describe_card(candidates, hand, left, groups, lowest_bit(cards))
        cards &= cards - 1
