"""What the other players can answer, taking all unseen cards for one hand."""

from ...native.intrinsics import highest_bit, lowest_bit
from ...native.kernel import kernel
from ..rules.board import DaifugoBoard, locks, next_leader
from ..rules.cards import EACH_COLUMN, EIGHTS, JOKER
from ..rules.moves import PASS, cuts, is_revolution, size_of
from ..rules.shapes import answers, at_least


@kernel(inline=True)
def rivals_of(board: DaifugoBoard, seats: int) -> int:
    return seats & ~(1 << board.mover)


@kernel(inline=True)
def longest_hand(board: DaifugoBoard, seats: int) -> int:
    longest = 0
    while seats:
        longest, seats = max(longest, board.counts[lowest_bit(seats)]), seats & seats - 1
    return longest


@kernel
def safe_groups(unseen: int, revolution: int, longest: int) -> int:
    """Return the groups, as `groups_of` writes them, that can be led with no answer.

    Four of a kind is never among them, as it turns the order. Singles overlook the joker.
    """
    safe = EIGHTS & 7 * EACH_COLUMN
    for size in range(1, 4):
        rivals = at_least(unseen, max(size - (unseen & JOKER != 0), 1))
        if size > longest or not rivals:
            columns = -1
        else:
            columns = (2 << lowest_bit(rivals)) - 1 if revolution else -1 << highest_bit(rivals)
        safe |= (columns & EACH_COLUMN) << size - 1
    return safe


@kernel(inline=True)
def threats_to(board: DaifugoBoard, unseen: int, longest: int, move: int) -> int:
    """Return the `answers` to a move, or all bits for a pass that may give the lead away.

    `longest` is the longest hand of the rivals who have not passed.
    """
    if move == PASS:
        return 0 if longest == 0 and next_leader(board) == board.mover else -1
    if size_of(move) > longest or cuts(board.field, move, board.variants):
        return 0
    return answers(unseen, move, board.revolution ^ is_revolution(move), locks(board, move))
