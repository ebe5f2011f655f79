"""Questions about one move of the side to move: its liberties, self-atari, ladders."""

from ...native.kernel import kernel
from ..features import BAD_SELF_ATARI, DEAD_SHAPE, NONE, THROW_IN
from ..rules.points import EMPTY, PASS, SIDES, STRIDE
from .board import MANY, GoBoard, chains_beside, liberty_count, other, sides_with, touches
from .ladder import ladder_catches, liberties_at
from .liberties import count_listed, liberty_term, only_liberty, with_liberty
from .nakade import list_chain_after, makes_dead_shape
from .patterns import ATARI_SHIFT, SIDE_BITS, count_neighbors


@kernel(inline=True)
def stones_captured(board: GoBoard, point: int) -> int:
    captured = 0
    if board.code[point] >> ATARI_SHIFT:
        for chain in chains_beside(board, point):
            if board.color[chain] == other(board.to_move) and liberty_count(board, chain) == 1:
                captured += board.stones[chain]
    return captured


@kernel
def _with_freed_points(board: GoBoard, point: int, victim: int, listed: int) -> int:
    """Add the liberties that a move on `point` gains by capturing `victim`."""
    stone = victim
    for _ in range(board.stones[victim]):
        beside = abs(stone - point) == 1 or abs(stone - point) == STRIDE
        for chain in chains_beside(board, point):
            beside |= board.color[chain] == board.to_move and touches(board, stone, chain)
        if beside:
            listed = with_liberty(listed, stone)
        stone = board.next_stone[stone]
    return listed


@kernel
def liberties_after(board: GoBoard, point: int) -> int:
    """Return the liberties of the chain that a move makes, counting no further than 3."""
    listed = liberties_at(board, point, board.to_move)
    if board.code[point] >> ATARI_SHIFT:
        for chain in chains_beside(board, point):
            if board.color[chain] == other(board.to_move) and liberty_count(board, chain) == 1:
                listed = _with_freed_points(board, point, chain, listed)
    return count_listed(listed)


@kernel(inline=True)
def _empty_beside(board: GoBoard, point: int, ignored: int) -> int:
    touching = (abs(point - ignored) == 1) | (abs(point - ignored) == STRIDE)
    return count_neighbors(board.code[point], EMPTY, SIDE_BITS) - touching


@kernel(inline=True)
def gains_liberties(board: GoBoard, chain: int, point: int, other_liberty: int) -> bool:
    """Say whether a chain with two liberties gets three or more by playing on one."""
    joins = False
    for side in range(4):
        beside = point + SIDES[side]
        joins |= (board.color[beside] == board.to_move) & (board.chain[beside] != chain)
    if joins | (board.code[point] >> ATARI_SHIFT != 0):
        return liberties_after(board, point) == 3
    return _empty_beside(board, point, other_liberty) >= 2


@kernel(inline=True)
def self_atari_kind(board: GoBoard, point: int) -> int:
    """Return NONE, THROW_IN, DEAD_SHAPE or BAD_SELF_ATARI."""
    code, color = board.code[point], board.to_move
    has_safe_friend = sides_with(board, point, color, 3, MANY) > 0
    if (count_neighbors(code, EMPTY, SIDE_BITS) >= 2) | has_safe_friend:
        return NONE
    if count_listed(liberties_at(board, point, color)) >= 2 or stones_captured(board, point):
        return NONE
    if count_neighbors(code, color, SIDE_BITS) == 0:
        return THROW_IN
    return DEAD_SHAPE if makes_dead_shape(board, point) else BAD_SELF_ATARI


@kernel
def is_vain_sacrifice(board: GoBoard, point: int) -> bool:
    """Say whether a self-atari that makes a dead shape is of no use as a nakade, at least for now.

    A nakade kills only if the chains round it have no liberty elsewhere. Such a liberty can be
    filled first, or else it is an eye, and the sacrifice would give away a seki. Two stones may
    also make an eye false, so they are worth giving up against one other eye.
    """
    color, last = board.to_move, liberties_at(board, point, board.to_move)
    size, most_elsewhere = list_chain_after(board, point), 0
    for index in range(size):
        for chain in chains_beside(board, board.scratch[index]):
            if board.color[chain] == other(color):
                shared = int(touches(board, point, chain)) + int(touches(board, last, chain))
                most_elsewhere = max(most_elsewhere, liberty_count(board, chain) - shared)
    return most_elsewhere > (size == 2)


@kernel
def can_capture_neighbor(board: GoBoard, chain: int) -> bool:
    enemy, stone = other(board.color[chain]), chain
    for _ in range(board.stones[chain]):
        if sides_with(board, stone, enemy, 1, 1):
            return True
        stone = board.next_stone[stone]
    return False


@kernel(inline=True)
def _plainly_fails(board: GoBoard, prey: int, atari: int, escape: int) -> bool:
    """Say, with no branch, whether the atari is a self-atari or the prey gets three liberties."""
    gets_away = _empty_beside(board, escape, atari) >= 3
    gets_away |= sides_with(board, escape, prey, 4, MANY) > 0
    is_alone = sides_with(board, atari, other(prey), 2, MANY) == 0
    return gets_away | (is_alone & (count_neighbors(board.code[atari], EMPTY, SIDE_BITS) <= 1))


@kernel(inline=True)
def atari_catches(board: GoBoard, chain: int, atari: int) -> bool:
    """Say whether an atari on an enemy chain with two liberties captures it for certain."""
    prey, escape = board.color[chain], only_liberty(board.liberties[chain] - liberty_term(atari))
    if _plainly_fails(board, prey, atari, escape):
        return False
    return ladder_catches(board, prey, atari, escape) and not can_capture_neighbor(board, chain)


@kernel(inline=True)
def runs_into_ladder(board: GoBoard, escape: int) -> bool:
    """Say whether extending a chain in atari only loses more stones."""
    return not stones_captured(board, escape) and ladder_catches(board, board.to_move, PASS, escape)
