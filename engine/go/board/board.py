"""The search's board: one record, with no undo, that keeps its patterns and weights up to date.

Each empty point has a pattern code and that pattern's playout weight, and the weights are summed
by blocks of 16 points for drawing. Black's and White's weights are the two halves of one integer,
so one addition updates both, and the sums are exact.
"""

from collections.abc import Collection

import numpy as np

from ...native.intrinsics import lowest_bit
from ...native.kernel import Array, Record, kernel, layout
from ..rules.points import AROUND, BLACK, BORDER, CELLS, EMPTY, PASS, SIDES, STRIDE, WHITE
from ..rules.position import STONE_KEYS
from .liberties import count_of, liberty_term, only_liberty
from .patterns import ATARI_SHIFT

BLOCK = 16
MANY = 511  # more liberties than any chain has
NO_CHAIN = 0  # the chain of empty and border cells; it is never in atari
_FILLED = -(1 << 31)  # set in the code of a cell that is not empty
_SIDE_STEPS = np.array(SIDES)
_KEYS = np.array(STONE_KEYS, np.int64)

BOARD = layout(
    size=np.int64,
    to_move=np.int64,
    last_move=np.int64,
    earlier=np.int64,  # the moves before the last, nine bits each, the latest lowest
    passes=np.int64,  # in a row
    ko=np.int64,  # the point that the simple ko rule forbids, or PASS
    key=np.int64,  # the Zobrist hash of the stones
    balance=np.int64,  # Black's stones less White's
    total_weight=np.int64,
    block_weight=(np.int64, CELLS // BLOCK),
    weight=(np.int64, CELLS),  # in playouts; `weight_for` takes one colour's
    liberties=(np.int64, CELLS),  # by chain, as `liberties` packs them
    code=(np.int32, CELLS),  # the 3x3 pattern, as `patterns` packs it
    chain=(np.int16, CELLS),  # a chain is named by one of its stones
    next_stone=(np.int16, CELLS),  # a ring through each chain
    stones=(np.int16, CELLS),  # by chain
    scratch=(np.int16, CELLS),  # a list of points, for any kernel that needs one
    color=(np.int8, CELLS),
    used=(np.int8, CELLS),  # has ever held a stone: only such a move can repeat a position
)
GoBoard = Record
Policy = Record  # any record with `pattern_weights`, by code; `evaluation.tables` makes one


@kernel(inline=True)
def other(color: int) -> int:
    return BLACK + WHITE - color


@kernel(inline=True)
def sign(color: int) -> int:
    return 1 if color == BLACK else -1


@kernel(inline=True)
def move_ago(board: GoBoard, moves: int) -> int:
    """Return the move made that many moves before the last, up to 6."""
    return board.earlier >> 9 * (moves - 1) & 511 if moves else board.last_move


@kernel(inline=True)
def liberty_count(board: GoBoard, chain: int) -> int:
    return count_of(board.liberties[chain])


@kernel(inline=True)
def chains_beside(board: GoBoard, point: int) -> tuple[int, int, int, int]:
    """Return the chains on the four sides, with NO_CHAIN in place of a repeat."""
    a, b = np.int64(board.chain[point - STRIDE]), np.int64(board.chain[point - 1])
    c, d = np.int64(board.chain[point + 1]), np.int64(board.chain[point + STRIDE])
    return a, b * (b != a), c * ((c != a) & (c != b)), d * ((d != a) & (d != b) & (d != c))  # pyright: ignore[reportReturnType]


@kernel(inline=True)
def touches(board: GoBoard, point: int, chain: int) -> bool:
    vertical = (board.chain[point - STRIDE] == chain) | (board.chain[point + STRIDE] == chain)
    return vertical | (board.chain[point - 1] == chain) | (board.chain[point + 1] == chain)


@kernel(inline=True)
def sides_with(board: GoBoard, point: int, color: int, fewest: int, most: int) -> int:
    """Return a bit for each side with a chain of `color` whose liberties are in that range.

    Looping over these bits mispredicts less than testing the four sides in turn.
    """
    sides = 0
    for side in range(4):
        liberties = liberty_count(board, board.chain[point + SIDES[side]])
        fits = (liberties >= fewest) & (liberties <= most)
        sides |= (fits & (board.color[point + SIDES[side]] == color)) << side
    return sides


@kernel(inline=True)
def side_of(point: int, sides: int) -> int:
    """Return the neighbour on the first of `sides`."""
    return point + int(_SIDE_STEPS[lowest_bit(sides)])


@kernel(inline=True)
def weight_for(weights: int, color: int) -> int:
    return weights >> 32 * (color - BLACK) & 0xFFFFFFFF


@kernel(inline=True)
def set_weight(board: GoBoard, point: int, weights: int) -> None:
    change = weights - board.weight[point]
    board.weight[point] = weights
    board.block_weight[point >> 4] += change
    board.total_weight += change


@kernel(inline=True)
def reweigh(board: GoBoard, policy: Policy, point: int) -> None:
    # Code 0, border on every side, has no weight, so filled cells need no branch.
    set_weight(board, point, policy.pattern_weights[max(board.code[point], 0)])


@kernel(inline=True)
def _update_code(board: GoBoard, policy: Policy, neighbor: int, change: int) -> None:
    board.code[neighbor] ^= change
    reweigh(board, policy, neighbor)


@kernel
def _set_color(board: GoBoard, policy: Policy, point: int, content: int) -> None:
    change = board.color[point] ^ content
    board.color[point] = content
    board.code[point] = board.code[point] & 0xFFFF | (0 if content == EMPTY else _FILLED)
    reweigh(board, policy, point)
    for side in range(4):  # the opposite of side i is 3 - i, and likewise for corners
        _update_code(board, policy, point + AROUND[side], change << 6 - 2 * side)
        _update_code(board, policy, point + AROUND[4 + side], change << 14 - 2 * side)


@kernel
def _mark_ataris(board: GoBoard, policy: Policy, point: int) -> None:
    """Refresh the atari bits of an empty point's pattern."""
    code = board.code[point] & 0xFFFF
    for side in range(4):
        in_atari = liberty_count(board, board.chain[point + SIDES[side]]) == 1
        code |= in_atari << ATARI_SHIFT + side
    board.code[point] = code
    reweigh(board, policy, point)


@kernel(inline=True)
def _merge(board: GoBoard, first: int, second: int) -> int:
    """Join two chains under the larger one's name, and return it."""
    big, small = (first, second) if board.stones[first] >= board.stones[second] else (second, first)
    stone, gained = small, 0
    for _ in range(board.stones[small]):
        for side in range(4):
            point = stone + SIDES[side]
            is_empty = board.color[point] == EMPTY
            # Without a branch; a border cell's own neighbours may lie outside the arrays.
            known = touches(board, point if is_empty else stone, big)
            gained += liberty_term(point) * (is_empty & (not known))
        board.chain[stone] = big
        stone = board.next_stone[stone]
    board.liberties[big] += gained
    board.stones[big] += board.stones[small]
    board.next_stone[big], board.next_stone[small] = board.next_stone[small], board.next_stone[big]
    return big


@kernel
def _capture(board: GoBoard, policy: Policy, chain: int) -> None:
    color, stone = board.color[chain], chain
    board.balance -= sign(color) * board.stones[chain]
    for _ in range(board.stones[chain]):
        board.key ^= _KEYS[color, stone]
        board.chain[stone] = NO_CHAIN
        _set_color(board, policy, stone, EMPTY)
        stone = board.next_stone[stone]
    for _ in range(board.stones[chain]):
        for neighbor in chains_beside(board, stone):
            if neighbor != NO_CHAIN:
                before = board.liberties[neighbor]
                board.liberties[neighbor] = before + liberty_term(stone)
                if count_of(before) == 1:
                    _mark_ataris(board, policy, only_liberty(before))
        stone = board.next_stone[stone]


@kernel(inline=True)
def _add_stone(board: GoBoard, policy: Policy, point: int, color: int) -> None:
    """Put down a stone as a chain of its own."""
    neighbors = chains_beside(board, point)
    _set_color(board, policy, point, color)
    board.key ^= _KEYS[color, point]
    board.balance += sign(color)
    board.used[point] = board.stones[point] = 1
    board.chain[point] = board.next_stone[point] = point
    liberties = 0
    for side in range(4):
        liberties += liberty_term(point + SIDES[side]) * (board.color[point + SIDES[side]] == EMPTY)
        board.liberties[neighbors[side]] -= liberty_term(point)
    board.liberties[point], board.liberties[NO_CHAIN] = liberties, MANY


@kernel(inline=True)
def _capture_or_atari(board: GoBoard, policy: Policy, point: int, enemy: int) -> int:
    """Capture, or mark as in atari, the chains beside a new stone. Count the captured stones."""
    captured, sides = 0, sides_with(board, point, enemy, 0, 1)
    while sides:
        chain = board.chain[side_of(point, sides)]
        if liberty_count(board, chain) == 1:
            _mark_ataris(board, policy, only_liberty(board.liberties[chain]))
        elif chain != NO_CHAIN:
            captured += board.stones[chain]
            _capture(board, policy, chain)
        sides &= sides - 1
    return captured


@kernel
def _place(board: GoBoard, policy: Policy, point: int, color: int) -> None:
    own, friends = point, sides_with(board, point, color, 0, MANY)
    _add_stone(board, policy, point, color)
    while friends:
        chain = board.chain[side_of(point, friends)]
        if chain != own:
            own = _merge(board, chain, own)
        friends &= friends - 1
    captured = _capture_or_atari(board, policy, point, other(color))
    board.ko = PASS
    if liberty_count(board, own) == 1:
        _mark_ataris(board, policy, only_liberty(board.liberties[own]))
        if captured == 1 and board.stones[own] == 1:
            board.ko = only_liberty(board.liberties[own])


@kernel(inline=True)
def make_move(board: GoBoard, policy: Policy, point: int) -> None:
    """Play a legal move, or PASS, for the side to move."""
    if point == PASS:
        board.ko = PASS
        board.passes += 1
    else:
        _place(board, policy, point, board.to_move)
        board.passes = 0
    board.earlier, board.last_move = board.earlier << 9 | board.last_move, point
    board.to_move = other(board.to_move)


@kernel
def is_legal(board: GoBoard, point: int) -> bool:
    """Say whether the side to move may play on a point, under the simple ko rule."""
    if board.color[point] != EMPTY or point == board.ko:
        return False
    for side in SIDES:
        content = board.color[point + side]
        in_atari = liberty_count(board, board.chain[point + side]) == 1
        if content == EMPTY or content == (other(board.to_move) if in_atari else board.to_move):
            return True
    return False


@kernel(inline=True)
def is_sensible_move(board: GoBoard, point: int) -> bool:
    """Say whether a move is legal under the simple ko rule, and fills no true eye."""
    return weight_for(board.weight[point], board.to_move) != 0 and point != board.ko


@kernel
def key_after(board: GoBoard, point: int) -> int:
    """Return the position's key after the side to move plays on a point."""
    enemy = other(board.to_move)
    key = board.key ^ _KEYS[board.to_move, point]
    for chain in chains_beside(board, point):
        if board.color[chain] == enemy and liberty_count(board, chain) == 1:
            stone = chain
            for _ in range(board.stones[chain]):
                key ^= _KEYS[enemy, stone]
                stone = board.next_stone[stone]
    return key


@kernel(cached=True)
def set_up(board: GoBoard, policy: Policy, size: int, cells: Array, to_move: int) -> None:
    """Load a `Position`'s cells."""
    board.size, board.to_move = size, to_move
    board.last_move = board.earlier = board.ko = PASS
    board.passes = board.key = board.balance = board.total_weight = 0
    for point in range(CELLS):
        board.color[point] = BORDER if cells[point] == BORDER else EMPTY
        board.weight[point] = board.block_weight[point >> 4] = board.used[point] = 0
        board.chain[point], board.code[point] = NO_CHAIN, _FILLED
    board.liberties[NO_CHAIN] = MANY
    for point in range(CELLS):
        if board.color[point] == EMPTY:
            board.code[point] = 0
            for index in range(8):
                board.code[point] |= board.color[point + AROUND[index]] << 2 * index
            reweigh(board, policy, point)
    for point in range(CELLS):
        if cells[point] == BLACK or cells[point] == WHITE:
            _place(board, policy, point, cells[point])


@kernel(inline=True)
def end_of(board: GoBoard) -> int:
    """Return a bound above the board's points, which begin at STRIDE."""
    return (board.size + 1) * STRIDE


def confine(board: GoBoard, points: Collection[int]) -> None:
    """Keep the search and its playouts to `points`.

    Any other empty point stays a liberty, and opens to play only as a chain's last.
    """
    is_closed = np.ones(CELLS, bool)
    is_closed[list(points)] = False
    board["code"][is_closed] |= _FILLED
    board["weight"][is_closed] = 0
    board["block_weight"] = board["weight"].reshape(-1, BLOCK).sum(axis=1)
    board["total_weight"] = board["weight"].sum()
