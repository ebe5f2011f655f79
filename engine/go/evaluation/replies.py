"""The tactical replies to the last move. `features` says what each kind is."""

import numpy as np

from ...native.kernel import Record, kernel, layout
from .. import features as kinds
from ..board.board import NO_CHAIN, GoBoard, liberty_count, other, side_of, sides_with
from ..board.liberties import both_liberties, only_liberty
from ..board.nakade import eye_space_sides, killing_point
from ..board.tactics import atari_catches, gains_liberties, liberties_after, runs_into_ladder
from ..rules.points import CELLS, PASS

# A chain this large hardly ever depends on one small eye space, so no nakade is sought beside it.
SAFE_STONES, SAFE_LIBERTIES = 10, 8
REPLIES = layout(count=np.int64, points=(np.int16, CELLS), kind=(np.int8, CELLS))
Replies = Record


@kernel(inline=True)
def _add_reply(replies: Replies, point: int, kind: int) -> None:
    replies.points[replies.count] = point
    replies.count += (replies.kind[point] == kinds.NONE) & (kind != kinds.NONE)
    replies.kind[point] = max(replies.kind[point], kind)


@kernel
def _add_catches(board: GoBoard, replies: Replies, enemy: int, kind: int) -> None:
    """Add the ataris that catch a two-liberty enemy chain in a ladder."""
    for liberty in both_liberties(board.liberties[enemy]):
        if replies.kind[liberty] < kind and atari_catches(board, enemy, liberty):
            _add_reply(replies, liberty, kind)


@kernel
def _add_counterattacks(board: GoBoard, replies: Replies, chain: int) -> None:
    """Find the attacks on the neighbours of a chain that has one or two liberties."""
    liberties, enemy = liberty_count(board, chain), other(board.to_move)
    stone, latest = chain, NO_CHAIN
    for _ in range(board.stones[chain]):
        sides = sides_with(board, stone, enemy, 1, liberties)
        while sides:
            target = board.chain[side_of(stone, sides)]
            if target != latest:
                latest = target
                _add_counterattack(board, replies, chain, target)
            sides &= sides - 1
        stone = board.next_stone[stone]


@kernel(inline=True)
def _add_counterattack(board: GoBoard, replies: Replies, chain: int, target: int) -> None:
    point = only_liberty(board.liberties[target])
    if liberty_count(board, target) == 2:
        _add_catches(board, replies, target, kinds.WIN_RACE)
    elif liberty_count(board, chain) == 2:
        _add_reply(replies, point, kinds.RELIEVE)
    elif point == only_liberty(board.liberties[chain]) and liberties_after(board, point) == 1:
        _add_reply(replies, point, kinds.CAPTURE_INTO_ATARI)
    else:
        _add_reply(replies, point, kinds.CAPTURE_TO_SAVE)


@kernel
def _add_escapes(board: GoBoard, replies: Replies, chain: int) -> None:
    if liberty_count(board, chain) == 2:
        first, second = both_liberties(board.liberties[chain])
        for point, spare in ((first, second), (second, first)):
            gains = gains_liberties(board, chain, point, spare)
            _add_reply(replies, point, kinds.GAIN_LIBERTIES * gains)
        return
    escape = only_liberty(board.liberties[chain])
    liberties = liberties_after(board, escape)
    if liberties <= 1:
        _add_reply(replies, escape, kinds.EXTEND_INTO_ATARI)
    elif liberties == 2 and runs_into_ladder(board, escape):
        _add_reply(replies, escape, kinds.EXTEND_INTO_LADDER)
    else:
        _add_reply(replies, escape, kinds.EXTEND)


@kernel
def find_replies(board: GoBoard, replies: Replies) -> None:
    """List the replies' points, and set `replies.kind` of those alone. Some may be illegal."""
    for index in range(replies.count):
        replies.kind[replies.points[index]] = kinds.NONE
    replies.count = 0
    last = board.last_move
    if last == PASS:
        return
    sides, latest = sides_with(board, last, board.to_move, 1, 2), NO_CHAIN
    while sides:
        chain = board.chain[side_of(last, sides)]
        if chain != latest:
            latest = chain
            _add_counterattacks(board, replies, chain)
            _add_escapes(board, replies, chain)
        sides &= sides - 1
    chain = board.chain[last]
    if liberty_count(board, chain) == 1:
        _add_reply(replies, only_liberty(board.liberties[chain]), kinds.CAPTURE_LAST)
    elif (liberty_count(board, chain) == 2) & (sides_with(board, last, board.to_move, 2, 2) == 0):
        _add_catches(board, replies, chain, kinds.CATCH_LAST)  # else WIN_RACE has covered it
    is_large = board.stones[chain] >= SAFE_STONES
    is_safe = is_large & (liberty_count(board, chain) >= SAFE_LIBERTIES)
    sides = 0 if is_safe else eye_space_sides(board, last)
    while sides:
        vital = killing_point(board, side_of(last, sides))
        if vital != PASS:
            _add_reply(replies, vital, kinds.NAKADE)
        sides &= sides - 1
