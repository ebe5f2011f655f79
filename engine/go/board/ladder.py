"""Ladders, read by writing only `board.color`: no chain or pattern is touched.

One line is followed, with the hunter blocking the more open side. That is quick enough for
playouts, and it can err in fights that only look like ladders.
"""

from ...native.kernel import kernel
from ..rules.points import EMPTY, PASS, SIDES
from .board import NO_CHAIN, GoBoard, liberty_count, other, side_of
from .liberties import (
    THREE_OR_MORE,
    both_liberties,
    count_listed,
    count_of,
    liberty_term,
    only_liberty,
    with_liberty,
)


@kernel
def liberties_at(board: GoBoard, point: int, color: int) -> int:
    """Return a short list of the liberties of a stone at `point` and the chains it joins.

    Captures are not counted.
    """
    listed, friends = 0, 0
    for side in range(4):
        neighbor = point + SIDES[side]
        listed = listed << 10 | neighbor if board.color[neighbor] == EMPTY else listed
        friends |= ((board.color[neighbor] == color) & (board.chain[neighbor] != NO_CHAIN)) << side
    while friends:
        rest = board.liberties[board.chain[side_of(point, friends)]] - liberty_term(point)
        if count_of(rest) >= 3:
            return THREE_OR_MORE
        first = second = only_liberty(rest)
        if count_of(rest) == 2:
            first, second = both_liberties(rest)
        listed = with_liberty(listed, first) if board.color[first] == EMPTY else listed
        listed = with_liberty(listed, second) if board.color[second] == EMPTY else listed
        friends &= friends - 1
    return listed


@kernel
def _is_capturable(board: GoBoard, stone: int) -> bool:
    """Say whether a hunter's stone, new or just touched by the prey, is in atari."""
    if board.chain[stone] != NO_CHAIN:
        return liberty_count(board, board.chain[stone]) <= 2
    for side in range(4):
        neighbor = stone + SIDES[side]
        if board.color[neighbor] == board.color[stone] and board.chain[neighbor] == NO_CHAIN:
            return False
    return count_listed(liberties_at(board, stone, board.color[stone])) <= 1


@kernel(inline=True)
def _touches_capturable(board: GoBoard, point: int, hunter: int) -> bool:
    for side in range(4):
        stone = point + SIDES[side]
        if board.color[stone] == hunter and _is_capturable(board, stone):
            return True
    return False


@kernel
def ladder_catches(board: GoBoard, prey: int, atari: int, escape: int) -> bool:
    """Say whether `prey` is caught after `atari` (PASS if already in one) and its `escape`."""
    hunter, laid, caught = other(prey), 0, False
    while True:
        if atari != PASS:
            board.color[atari], board.scratch[laid] = hunter, atari
            laid += 1
            if _is_capturable(board, atari):
                break
        board.color[escape], board.scratch[laid] = prey, escape
        laid += 1
        listed = liberties_at(board, escape, prey)
        if count_listed(listed) <= 1:
            caught = not _captures_by_extending(board, escape, hunter)
            break
        if count_listed(listed) == 3 or _touches_capturable(board, escape, hunter):
            break
        atari, escape = listed & 1023, listed >> 10
        at_atari = count_listed(liberties_at(board, atari, prey))
        if count_listed(liberties_at(board, escape, prey)) > at_atari:
            atari, escape = escape, atari
    for index in range(laid):
        board.color[board.scratch[index]] = EMPTY
    return caught


@kernel(inline=True)
def _captures_by_extending(board: GoBoard, point: int, hunter: int) -> bool:
    for side in range(4):
        chain = board.chain[point + SIDES[side]]
        if board.color[chain] == hunter and liberty_count(board, chain) == 1:
            return True
    return False
