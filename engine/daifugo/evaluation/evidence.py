"""What a player has seen of the hidden hands, and how likely a guess at them makes it.

A `loglik` is a log-likelihood, up to a constant.
"""

import math

import numpy as np

from ...models.softmax import Candidates, find, score, softmax
from ...native.intrinsics import count_bits, highest_bit, lowest_bit
from ...native.kernel import Array, Record, kernel, layout
from ...search.contract import Root
from ..rules.board import BOARD, DaifugoBoard, play_move
from ..rules.cards import DAIFUGO, DAIHINMIN, DIAMOND_3, FUGO, MOST_CARDS, SEATS, exchange_size
from ..rules.generation import list_likely
from ..rules.moves import GIFT, PASS, cards_of, gift
from ..rules.position import Situation
from .play_features import describe

MAX_TURNS = 64  # of one seat; passes beyond that are overlooked
NOISE = 0.02  # the share of moves that are taken to be random, so that none rules a deal out
IMPOSSIBLE = -20.0  # for each card wrongly kept from a tribute: finite, so the chain can recover

TURN = layout(board=BOARD, move=np.int64)
# The seats of one exchange. On `board` the rich one is to give; `is_hidden` if we didn't see it.
PAIR = layout(
    board=BOARD, rich=np.int64, poor=np.int64, size=np.int64, gift=np.int64, is_hidden=np.bool_
)
Pair = Record
EVIDENCE = layout(
    turns=(TURN, SEATS * MAX_TURNS),  # by seat, each move with the board before it
    turn_counts=(np.int64, SEATS),
    played=(np.int64, SEATS),  # by seat, the cards that it has played
    pairs=(PAIR, 2),
    pair_count=np.int64,
    free=np.int64,  # the cards whose holder is not known
)
Evidence = Record


@kernel(cached=True)
def add_turns(evidence: Evidence, board: DaifugoBoard, moves: Array) -> None:
    """Replay the game's moves on `board`, and file each under its seat."""
    for seat in range(SEATS):
        evidence.turn_counts[seat] = evidence.played[seat] = 0
    for index in range(len(moves)):
        seat, move = board.mover, moves[index]
        count = evidence.turn_counts[seat]
        is_evidence = move != PASS or (board.field != PASS and count < MAX_TURNS - MOST_CARDS)
        if is_evidence and not move & GIFT:
            turn = evidence.turns[seat * MAX_TURNS + count]
            turn.board, turn.move = board, move
            evidence.turn_counts[seat] += 1
            evidence.played[seat] |= cards_of(move)
        play_move(board, move)


def _add_exchange(evidence: Evidence, situation: Situation) -> list[tuple[int, int]]:
    """Return the seats that it shows to have held certain cards, with those cards."""
    board, me = situation.position.board, situation.position.mover
    classes, certain = board["classes"].tolist(), []
    evidence["pair_count"] = 2 * (DAIFUGO in classes)
    for rank in (DAIFUGO, FUGO)[: evidence["pair_count"]]:
        rich, poor = classes.index(rank), classes.index(DAIHINMIN - rank)
        is_mine, pair = me in (rich, poor), evidence["pairs"][rank]
        is_hidden = not is_mine and not board["owing"] >> rich & 1
        known = situation.gift if is_mine else 0
        evidence["pairs"][rank] = board, rich, poor, exchange_size(rank), known, is_hidden
        pair["board"]["mover"], pair["board"]["owing"] = rich, 1 << rich
        if is_mine:
            certain += [(poor, known), (rich, situation.tribute & ~known)]
    return certain


def gather(evidence: Evidence, board: DaifugoBoard, situation: Situation) -> None:
    """Fill `evidence`, and give the other hands of `board` the cards that they must hold."""
    position = situation.position
    add_turns(evidence, position.start.copy(), position.moves)
    certain = _add_exchange(evidence, situation)
    if leaders := [seat for seat, move in position.turns if not move & GIFT]:
        certain.append((leaders[0], DIAMOND_3))
    free = int(board["live"] & ~board["hands"][position.mover])
    for seat, cards in certain:
        held = int(board["hands"][seat]) | cards & free
        if held.bit_count() <= board["counts"][seat]:  # a server with other rules may disagree
            board["hands"][seat], free = held, free & ~held
    evidence["free"] = free


@kernel
def _move_loglik(
    root: Root, candidates: Candidates, board: DaifugoBoard, hand: int, move: int
) -> float:
    candidates.count = list_likely(board, hand, candidates.moves)
    index = find(candidates, move)
    if index < 0:
        return math.log(NOISE / candidates.count)
    if candidates.count == 1:
        return 0.0
    describe(candidates, board, hand)
    best = score(candidates, root.weights[root.rows[board.mover]])
    softmax(candidates, best, root.temperatures[board.mover], 0.0, 2.0)
    return math.log((1 - NOISE) * candidates.chances[index] + NOISE / candidates.count)


@kernel
def turns_loglik(root: Root, candidates: Candidates, seat: int, hand: int) -> float:
    """Return the log-likelihood of a seat's plays and passes, if it now holds `hand`."""
    total = 0.0
    for index in range(root.evidence.turn_counts[seat] - 1, -1, -1):
        turn = root.evidence.turns[seat * MAX_TURNS + index]
        hand |= cards_of(turn.move)
        total += _move_loglik(root, candidates, turn.board, hand, turn.move)
    return total


@kernel(inline=True)
def gift_loglik(
    root: Root, candidates: Candidates, pair: Pair, rich_hand: int, cards: int
) -> float:
    """Return the log-likelihood of giving `cards` from a hand that includes the tribute."""
    move = gift(lowest_bit(cards), highest_bit(cards))
    return _move_loglik(root, candidates, pair.board, rich_hand, move)


@kernel
def tribute_loglik(rich_hand: int, poor_hand: int, size: int) -> float:
    """Count the deals that lead to these hands, between tribute and gift.

    Any `size` of the rich hand's cards may have been the tribute, if they beat all that stayed.
    """
    better = count_bits(rich_hand >> highest_bit(poor_hand))
    if better >= size:
        return math.log(better * (better - 1) / 2 if size == 2 else better)
    least_paid = highest_bit(rich_hand ^ (size - 1) << highest_bit(rich_hand))
    return IMPOSSIBLE * count_bits(poor_hand >> least_paid)
