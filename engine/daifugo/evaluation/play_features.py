"""The features of a play or a pass. They see the mover's hand and what is public, and no more."""

from typing import NamedTuple

from ...models.softmax import Candidates, add_feature
from ...native.intrinsics import cell, count_bits, highest_bit, lowest_bit
from ...native.kernel import kernel
from .. import features as f
from ..rules.board import DaifugoBoard, locks, seat_from
from ..rules.cards import CELLS, JOKER, MOST_CARDS, SEATS, SPADE_3
from ..rules.moves import (
    LONE_JOKER,
    PASS,
    RUN,
    WILD,
    cards_of,
    column_of,
    is_revolution,
    joker_of,
    size_of,
    suits_of,
)
from ..rules.shapes import answers, groups_of, run_starts
from ..solver.threats import longest_hand, rivals_of, safe_groups, threats_to
from .gift_features import describe_gift
from .hands import JOKER_RANK, rank_at, take_runs

LEAD, ANSWER, PASSING = range(3)


class Turn(NamedTuple):
    """What all the moves of a turn have in common."""

    hand: int
    unseen: int  # the cards in the other hands
    safe: int  # the groups that can be led with no answer
    rivals: int  # how many still have cards
    longest: int  # of their hands
    longest_awake: int  # of those who have not passed
    shortest: int
    next_count: int  # the cards of the next rival who has not passed


class Action(NamedTuple):
    """A move, or for a pass the field that is left unanswered."""

    phase: int  # LEAD, ANSWER or PASSING
    kind: int  # as `features` lists them
    rank: int
    code: int  # the kind and the rank as one
    play: int
    revolution: int  # after it
    locked: int
    risk: int  # from 0, if it is sure to keep the lead, to 7 for a pass that is not


@kernel(inline=True)
def _turn_of(board: DaifugoBoard, hand: int) -> Turn:
    unseen, shortest = board.live & ~hand, MOST_CARDS
    rivals, awake = rivals_of(board, board.alive), rivals_of(board, board.awake)
    for seat in range(SEATS):
        shortest = min(shortest, board.counts[seat] if rivals >> seat & 1 else MOST_CARDS)
    longest = longest_hand(board, rivals)
    next_count = board.counts[seat_from(awake, board.mover)] if awake else 0
    safe = safe_groups(unseen, board.revolution, longest)
    lengths = longest, longest_hand(board, awake), shortest, next_count
    return Turn(hand, unseen, safe, count_bits(rivals), *lengths)


@kernel(inline=True)
def _rank_of(play: int, revolution: int) -> int:
    return JOKER_RANK if play == LONE_JOKER else rank_at(4 * column_of(play), revolution)


@kernel(inline=True)
def _action(board: DaifugoBoard, move: int, threats: int) -> Action:
    if move == PASS:
        phase, play, locked = PASSING, board.field, board.locked
        kind, risk = 8 + (size_of(play) > 1), 7 if threats else 0
    else:
        phase, play, locked = int(board.field != PASS), move, locks(board, move)
        kind = 4 * phase + (3 if move & RUN else min(size_of(move) - 1, 2))
        real = count_bits(threats & CELLS)
        risk = min(highest_bit(2 * real - 1) + 2, 6) if real else int(threats != 0)
    revolution = board.revolution ^ is_revolution(move)
    rank = _rank_of(play, revolution)
    return Action(phase, kind, rank, kind * f.RANKS + rank, play, revolution, locked, risk)


@kernel(inline=True)
def _risk_class(risk: int) -> int:
    return (risk + 2) // 3


@kernel(inline=True)
def _whereabouts(card: int, hand: int, unseen: int) -> int:
    """Return 0 if it has been played, 1 if it is in the hand, and 2 if it is unseen."""
    return (hand & card != 0) + 2 * (unseen & card != 0)


@kernel(inline=True)
def _add_groups(
    candidates: Candidates, act: Action, rest: int, groups: int
) -> tuple[int, int, int, int]:
    """Return their weakest two ranks, their strongest, and twice their mean."""
    weakest = second = JOKER_RANK
    strongest, total, count, suits = 0, 0, count_bits(groups), suits_of(act.play)
    while groups:
        place = lowest_bit(groups)
        groups &= groups - 1
        rank, fits = rank_at(place, act.revolution), rest >> (place & ~3) & suits == suits
        add_feature(candidates, cell(f.KEPT, act.code, act.locked, rank, place & 3, fits))
        weakest, second = min(weakest, rank), min(second, max(weakest, rank))
        strongest, total = max(strongest, rank), total + rank
    return weakest, second, strongest, int(2 * total / count) if count else 24


@kernel(inline=True)
def _describe_rest(
    candidates: Candidates, board: DaifugoBoard, turn: Turn, act: Action, move: int
) -> int:
    """Describe the hand that a move leaves, and return how many plays it will take."""
    left, safe, phase = turn.hand & ~cards_of(move), turn.safe, act.phase
    if is_revolution(move):
        safe = safe_groups(turn.unseen, act.revolution, turn.longest)
    rest, runs = take_runs(candidates, left, act.revolution, False)
    groups = groups_of(rest)
    plays, losers = count_bits(groups) + runs, count_bits(groups & ~safe)
    weakest, second, strongest, mean = _add_groups(candidates, act, rest, groups)
    joker = 3 if left & ~rest & JOKER else _whereabouts(JOKER, left, turn.unseen)
    spade, risk = _whereabouts(SPADE_3, left, turn.unseen), _risk_class(act.risk)
    winners = count_bits(groups & safe)
    add_feature(candidates, cell(f.PLAN, phase, risk, losers, winners, joker, runs))
    add_feature(candidates, cell(f.ENDS, risk, weakest, strongest, plays >> 1))
    add_feature(candidates, cell(f.WEAKEST, phase, weakest, second))
    add_feature(candidates, cell(f.MEAN, phase, mean, (plays + 1) >> 1))
    add_feature(candidates, cell(f.JOKERS, phase, joker, spade, plays, move & WILD != 0))
    add_feature(candidates, cell(f.PLAYS, act.code, plays))
    add_feature(
        candidates, cell(f.URGENCY, phase, risk, losers, turn.shortest - 1, turn.rivals - 1)
    )
    if is_revolution(move):
        own_class = board.classes[board.mover]
        add_feature(candidates, cell(f.ORDER, plays > 3, act.revolution, own_class, mean >> 1))
    return plays


@kernel(inline=True)
def _describe_play(candidates: Candidates, board: DaifugoBoard, hand: int, act: Action) -> None:
    play, real = act.play, hand & CELLS
    held, starts = count_bits(hand >> 4 * column_of(play) & 15), run_starts(real, CELLS, 3)
    in_run, is_wild = cards_of(play) & (starts | starts << 4 | starts << 8) != 0, play & WILD != 0
    add_feature(
        candidates, cell(f.SPENT, act.phase, act.rank, held - 1, size_of(play) - 1, is_wild, in_run)
    )
    joker_suit = lowest_bit(joker_of(play)) & 3 if is_wild else 4
    add_feature(candidates, cell(f.SUITS, act.kind, suits_of(play), joker_suit))
    if act.phase == ANSWER:
        beaten = _rank_of(board.field, board.revolution)
        add_feature(candidates, cell(f.STEP, act.kind - 4, beaten, act.rank))


@kernel(inline=True)
def _follow_up(left: int, threats: int, act: Action) -> int:
    """Return 0 if the hand left can't beat its own play, 2 if no rival beats that, or else 1."""
    own, theirs = answers(left & CELLS, act.play, act.revolution, act.locked), threats & CELLS
    if not own:
        return 0
    if act.revolution:
        return 1 + (lowest_bit(own) >> 2 <= lowest_bit(theirs) >> 2)
    return 1 + (highest_bit(own) >> 2 >= highest_bit(theirs) >> 2)


@kernel(inline=True)
def _describe_table(candidates: Candidates, turn: Turn, act: Action) -> None:
    unseen, size = turn.unseen, size_of(act.play) - 1
    top, second = (unseen >> 4, unseen >> 8) if act.revolution else (unseen >> 52, unseen >> 48)
    joker = _whereabouts(JOKER, turn.hand, unseen)
    add_feature(
        candidates, cell(f.TOPS, act.code, count_bits(top & 15), count_bits(second & 15), joker)
    )
    add_feature(candidates, cell(f.RISK, act.code, act.risk))
    add_feature(candidates, cell(f.STAGE, act.code, count_bits(unseen) // 7))
    add_feature(candidates, cell(f.NEXT, act.kind, size, turn.next_count, _risk_class(act.risk)))
    add_feature(candidates, cell(f.SHORTEST, act.kind, size, turn.shortest - 1, turn.rivals - 1))


@kernel(inline=True)
def _describe_move(candidates: Candidates, board: DaifugoBoard, turn: Turn, move: int) -> None:
    threats = threats_to(board, turn.unseen, turn.longest_awake, move)
    act, awake = _action(board, move, threats), count_bits(board.awake) - 1
    plays = _describe_rest(candidates, board, turn, act, move)
    _describe_table(candidates, turn, act)
    if move == PASS:
        owner, follow_up = board.owner, 0
        distance, is_awake = (owner - board.mover) % SEATS, board.awake >> owner & 1
        add_feature(
            candidates, cell(f.OWNER, distance, board.counts[owner], awake, is_awake, plays >> 1)
        )
    else:
        follow_up = _follow_up(turn.hand & ~cards_of(move), threats, act)
        _describe_play(candidates, board, turn.hand, act)
    add_feature(candidates, cell(f.CONTROL, act.kind, act.risk, follow_up, awake, act.locked))


@kernel
def describe(candidates: Candidates, board: DaifugoBoard, hand: int) -> None:
    """Add the features of the moves that `candidates` lists, for a mover who holds `hand`."""
    turn, candidates.feature_count = _turn_of(board, hand), 0
    for index in range(candidates.count):
        if board.owing:
            describe_gift(candidates, hand, candidates.moves[index])
        else:
            _describe_move(candidates, board, turn, candidates.moves[index])
        candidates.ends[index] = candidates.feature_count
