"""Describing a move by its features, for the priors in the tree and for training."""

from ...native.kernel import Array, kernel
from .. import features as f
from ..board import tactics
from ..board.board import GoBoard, chains_beside, liberty_count, move_ago, other
from ..board.patterns import ATARI_SHIFT, SIDE_BITS, count_neighbors, seen_by
from ..rules.points import BORDER, EMPTY, PASS, SIDES, STRIDE
from .replies import Replies
from .tables import GROUP_COUNT, GROUP_STARTS, GoPolicy

# For each side, the two corners of that neighbour's own pattern that lie further out.
OUTER_CORNERS = ((0, 1), (0, 2), (1, 3), (2, 3))


@kernel(inline=True)
def _outer_patterns(board: GoBoard, point: int) -> tuple[int, int]:
    """Return the `cross` and `knight` codes, which are read from the neighbours' 3x3 codes."""
    cross, knight = board.code[point] & 0xFF, 0
    for side in range(4):
        neighbor = point + SIDES[side]
        code = 0 if board.color[neighbor] == BORDER else board.code[neighbor]
        first, second = OUTER_CORNERS[side]
        cross |= (code >> 2 * side & 3) << 8 + 2 * side
        knight |= (code >> 8 + 2 * first & 3 | (code >> 8 + 2 * second & 3) << 2) << 4 * side
    return seen_by(cross, board.to_move), seen_by(knight, board.to_move)


@kernel(inline=True)
def distance(point: int, origin: int) -> int:
    across, up = abs(point % STRIDE - origin % STRIDE), abs(point // STRIDE - origin // STRIDE)
    return f.NONE if origin == PASS else max(min(across + up + max(across, up), f.FAR), 1)


@kernel(inline=True)
def size_class(stones: int) -> int:
    return (stones > 0) + (stones > 1) + (stones > 2) + (stones > 5)


@kernel(inline=True)
def _place_feature(board: GoBoard, point: int, stone_count: int) -> int:
    size, column, row = board.size, point % STRIDE, point // STRIDE
    across, up = min(column - 1, size - column), min(row - 1, size - row)
    stage = 2 * ((size > 10) + (size > 15)) + (2 * stone_count < size)
    return (stage * 10 + min(across, up)) * 10 + max(across, up)


@kernel
def _liberty_features(board: GoBoard, point: int) -> tuple[int, int, int]:
    """Return the `contact`, `escape` and `atari` features."""
    own_liberties = enemy_liberties = 5
    saved = atari = 0
    for chain in chains_beside(board, point):
        liberties = liberty_count(board, chain)
        if board.color[chain] == board.to_move:
            own_liberties = min(own_liberties, liberties, 4)
            saved += board.stones[chain] * (liberties == 1)
        elif board.color[chain] == other(board.to_move):
            enemy_liberties = min(enemy_liberties, liberties, 4)
            if liberties == 2:
                caught = tactics.atari_catches(board, chain, point)
                atari = max(atari, size_class(board.stones[chain]) + 5 * caught)
    after = max(tactics.liberties_after(board, point), 1)
    contact = ((own_liberties - 1) * 5 + enemy_liberties - 1) * 3 + after - 1
    escape = size_class(saved) + 5 * (saved > 0 and tactics.runs_into_ladder(board, point))
    return contact, escape, atari


@kernel
def count_stones(board: GoBoard) -> int:
    stones = 0
    for color in board.color:
        stones += (color != EMPTY) & (color != BORDER)
    return stones


@kernel
def describe_move(board: GoBoard, replies: Replies, point: int, stones: int, values: Array) -> None:
    """Write a legal move's value in each of `features.GROUPS`, after `find_replies`."""
    code, last = board.code[point], distance(point, board.last_move)
    values[f.PATTERN] = seen_by(code, board.to_move)
    values[f.CROSS], values[f.KNIGHT] = _outer_patterns(board, point)
    values[f.NEAR] = 0 < last <= 3 or replies.kind[point] != f.NONE
    values[f.REPLY] = replies.kind[point]
    values[f.SELF_ATARI] = tactics.self_atari_kind(board, point)
    if count_neighbors(code, EMPTY, SIDE_BITS) == 4:
        values[f.CONTACT], values[f.ESCAPE], values[f.ATARI] = 5 * 5 * 3 - 1, f.NONE, f.NONE
    else:
        values[f.CONTACT], values[f.ESCAPE], values[f.ATARI] = _liberty_features(board, point)
    values[f.CAPTURE] = (
        size_class(tactics.stones_captured(board, point)) if code >> ATARI_SHIFT else f.NONE
    )
    values[f.LAST_MOVE], values[f.MOVE_BEFORE] = last, distance(point, move_ago(board, 1))
    values[f.PLACE] = _place_feature(board, point, stones)


@kernel(inline=True)
def strength(policy: GoPolicy, values: Array) -> float:
    product = 1.0
    for group in range(GROUP_COUNT):
        product *= policy.prior_weights[GROUP_STARTS[group] + values[group]]
    return min(max(product, 1e-30), 1e30)
