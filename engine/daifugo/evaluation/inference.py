"""Dealing the hidden hands in proportion to their posterior, by a Metropolis chain.

A step swaps cards between two hands, or changes the guess at a gift that the player didn't see.
It must pass a test for each factor of the likelihood, the cheapest first (delayed acceptance).
"""

import math

import numpy as np

from ...models.softmax import Candidates
from ...native.intrinsics import count_bits, nth_bit
from ...native.kernel import Record, kernel, layout
from ...native.rng import RNG, Rng, random_below, random_unit, scramble
from ...search.contract import Root
from ..rules.cards import SEATS
from .evidence import gift_loglik, tribute_loglik, turns_loglik

BURN_IN = 300  # steps
REGIFTS, DOUBLE_SWAPS = 0.15, 0.3  # shares of the steps
MEMO_SIZE = 1 << 13
TRIBUTES, TURNS, GIFTS = range(3)  # the factors

# One state of the chain: the hands, the two gifts, and the log-likelihood of each factor.
GUESS = layout(hands=(np.int64, SEATS), gifts=(np.int64, 2), logliks=(np.float64, 3))
Guess = Record
MEMO = layout(key=np.int64, loglik=np.float64)
CHAIN = layout(rng=RNG, guess=GUESS, proposal=GUESS, memo=(MEMO, MEMO_SIZE))
Chain = Record


@kernel(inline=True)
def _any_card(rng: Rng, cards: int) -> int:
    return 1 << nth_bit(cards, random_below(rng, count_bits(cards)))


@kernel(inline=True)
def _hand_before_play(root: Root, guess: Guess, seat: int) -> int:
    held: int = guess.hands[seat]
    return held | root.evidence.played[seat]


@kernel
def _all_turns_loglik(root: Root, chain: Chain, candidates: Candidates) -> float:
    total = 0.0
    for seat in range(SEATS):
        if seat != root.board.mover:
            hand = chain.proposal.hands[seat]
            key = scramble(8 * hand + seat + 1)
            memo = chain.memo[key & MEMO_SIZE - 1]
            if memo.key != key:
                memo.key, memo.loglik = (key, turns_loglik(root, candidates, seat, hand))
            total += memo.loglik
    return total


@kernel
def _loglik(root: Root, chain: Chain, candidates: Candidates, factor: int) -> float:
    """Return the proposal's log-likelihood for one factor."""
    if factor != TRIBUTES and not root.inference:
        return 0.0
    if factor == TURNS:
        return root.inference * _all_turns_loglik(root, chain, candidates)
    total, me = 0.0, root.board.mover
    for index in range(root.evidence.pair_count):
        pair, gift = root.evidence.pairs[index], chain.proposal.gifts[index]
        rich_hand = _hand_before_play(root, chain.proposal, pair.rich) | gift
        if factor == TRIBUTES and pair.poor != me:
            poor_hand = _hand_before_play(root, chain.proposal, pair.poor) & ~gift
            total += tribute_loglik(rich_hand, poor_hand, pair.size)
        elif factor == GIFTS and pair.rich != me and gift:
            key = scramble(scramble(rich_hand) + gift)
            memo = chain.memo[key & MEMO_SIZE - 1]
            if memo.key != key:
                memo.key, memo.loglik = key, gift_loglik(root, candidates, pair, rich_hand, gift)
            total += root.inference * memo.loglik
    return total


@kernel(inline=True)
def _holder_of_any(rng: Rng, guess: Guess, cards: int) -> int:
    card, seat = _any_card(rng, cards), 0
    while not guess.hands[seat] & card:
        seat += 1
    return seat


@kernel
def _swap(root: Root, proposal: Guess, rng: Rng) -> None:
    free = root.evidence.free
    first = _holder_of_any(rng, proposal, free)
    if not free & ~proposal.hands[first]:
        return
    second = _holder_of_any(rng, proposal, free & ~proposal.hands[first])
    for _ in range(1 + (random_unit(rng) < DOUBLE_SWAPS)):
        both = _any_card(rng, proposal.hands[first] & free)
        both |= _any_card(rng, proposal.hands[second] & free)
        proposal.hands[first] ^= both
        proposal.hands[second] ^= both
        for index in range(root.evidence.pair_count):
            if count_bits(proposal.gifts[index] & both) == 1:
                proposal.gifts[index] ^= both  # a gift stays within the poor hand


@kernel
def _step(root: Root, chain: Chain, candidates: Candidates) -> None:
    """Propose one change, and accept or reject it."""
    chain.proposal = chain.guess
    proposal, rng, index = chain.proposal, chain.rng, random_below(chain.rng, 2)
    pair = root.evidence.pairs[index]
    if root.evidence.pair_count and pair.is_hidden and random_unit(rng) < REGIFTS:
        others = _hand_before_play(root, proposal, pair.poor) & ~proposal.gifts[index]
        proposal.gifts[index] ^= _any_card(rng, proposal.gifts[index]) | _any_card(rng, others)
    elif root.evidence.free:
        _swap(root, proposal, rng)
    for factor in range(3):
        proposal.logliks[factor] = _loglik(root, chain, candidates, factor)
        loss = chain.guess.logliks[factor] - proposal.logliks[factor]
        if loss > 0 and random_unit(rng) > math.exp(-loss):
            return
    chain.guess = proposal


@kernel
def advance(root: Root, chain: Chain, candidates: Candidates, steps: int) -> None:
    """Move `chain.guess` on."""
    for _ in range(steps):
        _step(root, chain, candidates)


@kernel
def restart(root: Root, chain: Chain, candidates: Candidates) -> None:
    """Begin with a random deal, and burn in."""
    for index in range(MEMO_SIZE):
        chain.memo[index].key = 0
    proposal, free = chain.proposal, root.evidence.free
    for seat in range(SEATS):
        proposal.hands[seat] = root.board.hands[seat]
        while count_bits(proposal.hands[seat]) < root.board.counts[seat]:
            proposal.hands[seat] |= _any_card(chain.rng, free)
            free &= ~proposal.hands[seat]
    for index in range(root.evidence.pair_count):
        pair = root.evidence.pairs[index]
        proposal.gifts[index] = pair.gift
        while pair.is_hidden and count_bits(proposal.gifts[index]) < pair.size:
            hand = _hand_before_play(root, proposal, pair.poor)
            proposal.gifts[index] |= _any_card(chain.rng, hand)
    for factor in range(3):
        proposal.logliks[factor] = _loglik(root, chain, candidates, factor)
    chain.guess = proposal
    advance(root, chain, candidates, BURN_IN)
