"""Forced wins: a chain of plays that nobody can answer, and then any last one.

What is found is certain however the unseen cards lie. Wins that need a later lock are missed.
"""

from ...native.intrinsics import count_bits
from ...native.kernel import Array, kernel
from ..rules.board import DaifugoBoard
from ..rules.cards import CELLS, EACH_COLUMN, EIGHTS, JOKER, SPADE_3
from ..rules.generation import ANY_SIZE, MAX_PLAYS, add_groups, add_runs
from ..rules.moves import NO_MOVE, PASS, cards_of, cuts, is_revolution, size_of
from ..rules.shapes import answers, groups_of
from ..rules.variants import NO_RUNS
from .threats import longest_hand, rivals_of, safe_groups, threats_to

STACK_SIZE = 4 * MAX_PLAYS  # a hand holds up to three sequences or fours of a kind


@kernel(inline=True)
def _certain_groups(unseen: int, revolution: int, longest: int) -> int:
    safe = safe_groups(unseen, revolution, longest)
    return safe & (EIGHTS | ~EACH_COLUMN) if unseen & JOKER else safe


@kernel(inline=True)
def _wins_by_groups(hand: int, unseen: int, safe: int, spare: int) -> bool:
    """Say whether a hand, played rank by rank, has at most `spare` groups that can be beaten."""
    losers = groups_of(hand) & ~safe
    if hand & JOKER:
        if losers & safe >> 1 & 3 * EACH_COLUMN:
            spare += 1  # it makes a single or a pair safe
        elif not spare and unseen & SPADE_3:
            return False
    return count_bits(losers) <= spare


@kernel
def _wins_on_lead(
    hand: int,
    unseen: int,
    revolution: int,
    longest: int,
    safe: int,
    spare: int,
    variants: int,
    stack: Array,
    top: int,
) -> bool:
    """Say whether a hand splits into safe plays and at most `spare` others."""
    if _wins_by_groups(hand, unseen, safe, spare):
        return True
    end = top if variants & NO_RUNS else add_runs(stack, top, hand, CELLS, ANY_SIZE)
    end = add_groups(stack, end, hand, CELLS, 4)
    for index in range(top, end):
        play = stack[index]
        order, now_safe, left = revolution ^ is_revolution(play), safe, spare
        is_open = size_of(play) <= longest and not cuts(PASS, play, variants)
        if is_open and answers(unseen, play, order, 0):
            order, left = revolution, spare - 1  # it comes last
        elif order != revolution:
            now_safe |= _certain_groups(unseen, order, longest)  # the old ones come before it
        rest = hand & ~cards_of(play)
        if left >= 0 and _wins_on_lead(
            rest, unseen, order, longest, now_safe, left, variants, stack, end
        ):
            return True
    return False


@kernel
def forced_win(board: DaifugoBoard, hand: int, moves: Array, count: int, stack: Array) -> int:
    """Return one of the plays or the pass in `moves` that is sure to go out next, or NO_MOVE."""
    unseen = board.live & ~hand
    longest_awake, found = longest_hand(board, rivals_of(board, board.awake)), NO_MOVE
    for index in range(count):
        move = moves[index]
        rest = hand & ~cards_of(move)
        if not rest:
            return move
        if found == NO_MOVE and not threats_to(board, unseen, longest_awake, move):
            order = board.revolution ^ is_revolution(move)
            longest = longest_hand(board, rivals_of(board, board.alive))
            safe = _certain_groups(unseen, order, longest)
            if _wins_on_lead(rest, unseen, order, longest, safe, 1, board.variants, stack, 0):
                found = move
    return found
