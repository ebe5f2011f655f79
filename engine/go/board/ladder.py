"""Ladders, read by laying stones over the colours alone: no chain or pattern is touched.

One line is followed, with the hunter blocking the roomier side. That is quick enough for playouts,
and it can err in fights that only look like ladders.
"""

from ...native.kernel import kernel
from ..rules.points import EMPTY, PASS, SIDES
from .board import NO_CHAIN, GoBoard, liberty_count, other, side_of
from .liberties import (
    THREE_OR_MORE,
    both_liberties,
    count_of,
    few_count,
    few_with,
    only_liberty,
    token,
)


@kernel
def liberties_at(board: GoBoard, point: int, color: int) -> int:
    """Return as a "few" the liberties of a stone at `point` and the chains it joins.

    Captures are not counted.
    """
    few, friends = 0, 0
    for side in range(4):
        neighbor = point + SIDES[side]
        few = few << 10 | neighbor if board.color[neighbor] == EMPTY else few
        friends |= ((board.color[neighbor] == color) & (board.chain[neighbor] != NO_CHAIN)) << side
    while friends:
        rest = board.liberties[board.chain[side_of(point, friends)]] - token(point)
        if count_of(rest) >= 3:
            return THREE_OR_MORE
        first = second = only_liberty(rest)
        if count_of(rest) == 2:
            first, second = both_liberties(rest)
        few = few_with(few, first) if board.color[first] == EMPTY else few
        few = few_with(few, second) if board.color[second] == EMPTY else few
        friends &= friends - 1
    return few


@kernel
def _is_exposed(board: GoBoard, stone: int) -> bool:
    """Say whether a hunter's stone, just laid or just leant on, is in atari."""
    if board.chain[stone] != NO_CHAIN:
        return liberty_count(board, board.chain[stone]) <= 2
    for side in range(4):
        neighbor = stone + SIDES[side]
        if board.color[neighbor] == board.color[stone] and board.chain[neighbor] == NO_CHAIN:
            return False
    return few_count(liberties_at(board, stone, board.color[stone])) <= 1


@kernel(inline=True)
def _leans_on_weakness(board: GoBoard, point: int, hunter: int) -> bool:
    for side in range(4):
        if board.color[point + SIDES[side]] == hunter and _is_exposed(board, point + SIDES[side]):
            return True
    return False


@kernel
def ladder_catches(board: GoBoard, runner: int, atari: int, escape: int) -> bool:
    """Say whether the `runner` colour is caught after an atari (or PASS, if it is in atari
    already) and its extension to `escape`."""
    hunter, laid, caught = other(runner), 0, False
    while True:
        if atari != PASS:
            board.color[atari], board.scratch[laid] = hunter, atari
            laid += 1
            if _is_exposed(board, atari):
                break
        board.color[escape], board.scratch[laid] = runner, escape
        laid += 1
        few = liberties_at(board, escape, runner)
        if few_count(few) <= 1:
            caught = not _captures_by_extending(board, escape, hunter)
            break
        if few_count(few) == 3 or _leans_on_weakness(board, escape, hunter):
            break
        atari, escape = few & 1023, few >> 10
        if _room(board, escape, runner) > _room(board, atari, runner):
            atari, escape = escape, atari
    for index in range(laid):
        board.color[board.scratch[index]] = EMPTY
    return caught


@kernel(inline=True)
def _room(board: GoBoard, point: int, runner: int) -> int:
    return few_count(liberties_at(board, point, runner))


@kernel(inline=True)
def _captures_by_extending(board: GoBoard, point: int, hunter: int) -> bool:
    for side in range(4):
        chain = board.chain[point + SIDES[side]]
        if board.color[chain] == hunter and liberty_count(board, chain) == 1:
            return True
    return False
