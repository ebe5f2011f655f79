"""The 22 planes and 19 numbers that KataGo's networks take, from model version 8 on.

Those that are not named here stay zero: they are for rules and phases that Sakiyomi doesn't play.
"""

import math

from ...models.convnet.graph import PANEL
from ...native.kernel import kernel
from ..board.board import NO_CHAIN, GoBoard, end_of, is_legal, liberty_count, move_ago, other, sign
from ..board.history import repeats
from ..rules.points import CELLS, PASS, STRIDE
from .benson import mark_areas
from .ladders import CATCHES, CAUGHT, mark_ladders
from .records import POSITIONAL, SIMPLE_KO, Root, State

# Planes. A family's members follow its first.
ON_BOARD, OWN_STONE, ENEMY_STONE, ONE_LIBERTY, BANNED = 0, 1, 2, 3, 6
LAST_MOVE, LADDERED, CATCHING_MOVE, OWN_AREA, ENEMY_AREA = 9, 14, 17, 18, 19
# Numbers.
LAST_PASS, KOMI, SUPERKO, SUPERKO_KIND, SUICIDE, TERRITORY, SEKI_TAX = 0, 5, 6, 7, 8, 9, 10
PASS_ENDS, HAS_ADVANTAGE, ADVANTAGE, KOMI_PARITY = 14, 15, 16, 18

HISTORY = 5


@kernel(inline=True)
def grid_index(point: int, size: int, symmetry: int) -> int:
    """Return a point's place in reading order, after flips (bits 1 and 2) and a transpose (4)."""
    row, column = size - point // STRIDE, point % STRIDE - 1
    row = size - 1 - row if symmetry & 1 else row
    column = size - 1 - column if symmetry & 2 else column
    return column * size + row if symmetry & 4 else row * size + column


@kernel(inline=True)
def own_komi(root: Root, state: State) -> float:
    """Return what the side to move adds to its area. Territory is area less the stones played."""
    return -sign(state.board.to_move) * (root.komi + root.stone_cost * state.played_balance)


@kernel
def find_bans(root: Root, state: State) -> None:
    board = state.board
    for point in range(STRIDE, end_of(board)):
        may_repeat = root.ko_rule != SIMPLE_KO and is_legal(board, point)
        state.is_banned[point] = point == board.ko or (may_repeat and repeats(root, state, point))


@kernel
def _mark_points(root: Root, state: State) -> None:
    board, mover = state.board, state.board.to_move
    for point in range(CELLS):
        color, bits = board.color[point], 1 << ON_BOARD | state.is_banned[point] << BANNED
        if board.chain[point] != NO_CHAIN:
            liberties = liberty_count(board, board.chain[point])
            bits |= 1 << (OWN_STONE if color == mover else ENEMY_STONE)
            bits |= 1 << ONE_LIBERTY + liberties - 1 if liberties <= 3 else 0
        state.bits[point] = bits
    if not root.stone_cost:
        mark_areas(state.regions, board, root.suicide != 0, state.marks)
        for point in range(CELLS):
            state.bits[point] |= (state.marks[point] == mover) << OWN_AREA
            state.bits[point] |= (state.marks[point] == other(mover)) << ENEMY_AREA


@kernel
def _mark_history(state: State, moves: int) -> None:
    """Mark the latest moves, and the ladders of this board and the two before it."""
    for ago in range(moves):
        point = move_ago(state.board, ago)
        state.bits[point] |= 1 << LAST_MOVE + ago
        state.work.activations[LAST_PASS + ago] = point == PASS
    for ago in range(3):
        if ago <= moves:  # else the oldest known board stands in
            board: GoBoard = state.earlier[state.depth + ago & 1] if ago else state.board
            mark_ladders(state.reader, board, state.marks)
        for point in range(CELLS):
            state.bits[point] |= (state.marks[point] == CAUGHT) << LADDERED + ago
            state.bits[point] |= (state.marks[point] == CATCHES and ago == 0) << CATCHING_MOVE


@kernel
def _fill_terms(root: Root, state: State) -> None:
    numbers, area = state.work.activations, state.board.size**2
    komi = min(max(own_komi(root, state), -area - 20), area + 20)
    numbers[KOMI], numbers[SUICIDE] = komi / 20, root.suicide
    if root.ko_rule != SIMPLE_KO:
        numbers[SUPERKO], numbers[SUPERKO_KIND] = 1, 0.5 if root.ko_rule == POSITIONAL else -0.5
    if root.advantage:
        numbers[HAS_ADVANTAGE] = 1
        numbers[ADVANTAGE] = -sign(state.board.to_move) * root.advantage / 2
    if root.stone_cost:
        numbers[TERRITORY] = numbers[SEKI_TAX] = 1
    else:
        # Area moves in steps of two, so komi matters most around the values that allow a draw.
        above = komi - area - 2 * math.floor((komi - area) / 2)
        numbers[KOMI_PARITY] = above if above < 0.5 else 1 - above if above < 1.5 else above - 2


@kernel
def fill_inputs(root: Root, state: State, symmetry: int, plays_on: bool) -> None:
    """Describe `state.board`, whose bans are known. With `plays_on`, hide that it has ended."""
    board, moves = state.board, min(root.known_moves + state.depth, HISTORY)
    # To the network, a second pass by area ends the game with every stone alive. Where dead stones
    # are removed by agreement, it must not learn of the first.
    if plays_on or (board.passes == 1 and not root.stone_cost and not root.all_alive):
        moves = 0
    elif board.passes >= 2:
        moves = min(moves, 1)
    for index in range(PANEL):
        state.work.activations[index] = 0
    state.work.activations[PASS_ENDS] = board.passes > 0 and moves > 0
    _fill_terms(root, state)
    _mark_points(root, state)
    _mark_history(state, moves)
    for row in range(STRIDE, end_of(board), STRIDE):
        for point in range(row + 1, row + 1 + board.size):
            state.work.planes[grid_index(point, board.size, symmetry)] = state.bits[point]
