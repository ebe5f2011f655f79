"""Ladders, read exactly as KataGo's networks were trained to see them.

The attacker plays only on the chain's liberties. The defender extends, or captures a neighbour in
atari, and wins every ko. The playouts' own reader is quicker, and looser.
"""

import numpy as np

from ...native.kernel import Array, Record, kernel, layout
from ..board.board import BOARD, GoBoard, end_of, is_legal, liberty_count, make_move, other
from ..board.liberties import both_liberties, only_liberty
from ..rules.points import BORDER, CELLS, EMPTY, PASS, SIDES, STRIDE

MAX_BRANCHINGS, MAX_REPLIES = 64, 32
MOVES_READ = 25_000  # a ladder that takes more fails
CAUGHT, CATCHES = 1, 2  # marks: on a caught chain, and on a liberty that catches the last mover's

LADDER_READER = layout(
    boards=(BOARD, MAX_BRANCHINGS + 1),
    moves=(np.int16, (MAX_BRANCHINGS, MAX_REPLIES)),
    budget=np.int64,
    # The board looks up playout weights, which a network doesn't need. These stay zero.
    pattern_weights=(np.int64, 1 << 20),
)
LadderReader = Record


@kernel
def _list_captures(board: GoBoard, chain: int, moves: Array) -> int:
    """List the moves that capture one of a chain's neighbours."""
    count, stone, enemy = 0, chain, other(board.color[chain])
    for _ in range(board.stones[chain]):
        for side in SIDES:
            neighbor = board.chain[stone + side]
            if board.color[stone + side] == enemy and liberty_count(board, neighbor) == 1:
                moves[count] = point = only_liberty(board.liberties[neighbor])
                is_new = count < MAX_REPLIES - 1
                for index in range(count):
                    is_new &= moves[index] != point
                count += is_new
        stone = board.next_stone[stone]
    return count


@kernel(inline=True)
def _empty_sides(board: GoBoard, point: int) -> int:
    count = 0
    for side in SIDES:
        count += board.color[point + side] == EMPTY
    return count


@kernel
def _is_hopeless_ko(reader: LadderReader, level: int, point: int, stone: int) -> bool:
    """Say whether a liberty is the mouth of a ko, and filling it gains the defender nothing."""
    board, ataris = reader.boards[level], 0
    for side in SIDES:
        chain = board.chain[point + side]
        if board.color[point + side] != board.color[stone] and board.color[point + side] != BORDER:
            return False
        if liberty_count(board, chain) == 1:
            ataris += board.stones[chain]
    if ataris != 1:
        return False
    reader.boards[level + 1] = board
    filled = reader.boards[level + 1]
    filled.to_move = board.color[stone]
    make_move(filled, reader, point)
    return liberty_count(filled, filled.chain[stone]) <= 2


@kernel
def _list_attacks(reader: LadderReader, level: int, stone: int) -> int:
    """List the ataris worth reading, or return -1 if the chain dies in a double ko."""
    board, moves = reader.boards[level], reader.moves[level]
    first, second = both_liberties(board.liberties[board.chain[stone]])
    is_ko = _is_hopeless_ko(reader, level, first, stone)
    is_double_ko = is_ko and _is_hopeless_ko(reader, level, second, stone)
    if is_double_ko and not _list_captures(board, board.chain[stone], moves):
        return -1
    count, are_beside = 0, second - first == 1 or second - first == STRIDE
    for atari, escape in ((first, second), (second, first)):
        moves[count] = atari
        count += are_beside or _empty_sides(board, escape) < 3
    return count


@kernel
def _is_caught(reader: LadderReader, level: int, stone: int) -> bool:
    """Read on from `boards[level]`, using it up. Only a choice of moves needs another board."""
    board, moves = reader.boards[level], reader.moves[level]
    while reader.budget > 0 and level < MAX_BRANCHINGS - 1:
        chain, defends = board.chain[stone], board.to_move == board.color[stone]
        liberties = liberty_count(board, chain)
        if defends:
            if liberties > 1 or board.ko != PASS:
                return False
            count = _list_captures(board, chain, moves) + 1
            moves[count - 1] = only_liberty(board.liberties[chain])
        elif liberties != 2:
            return liberties < 2
        else:
            count = _list_attacks(reader, level, stone)
            if count <= 0:
                return count < 0
        reader.budget -= count
        for index in range(count - 1):
            if is_legal(board, moves[index]):
                reader.boards[level + 1] = board
                make_move(reader.boards[level + 1], reader, moves[index])
                if _is_caught(reader, level + 1, stone) != defends:
                    return not defends
        if not is_legal(board, moves[count - 1]):
            return defends
        make_move(board, reader, moves[count - 1])
    return False


@kernel
def _dies_after(reader: LadderReader, board: GoBoard, stone: int, attack: int) -> bool:
    """Say whether a chain is caught after the attacker's move, which may be PASS."""
    reader.boards[0] = board
    copy = reader.boards[0]
    copy.to_move, reader.budget = other(board.color[stone]), MOVES_READ
    if attack != PASS and not is_legal(copy, attack):
        return False
    make_move(copy, reader, attack)
    copy.ko = PASS
    return _is_caught(reader, 0, stone)


@kernel
def mark_ladders(reader: LadderReader, board: GoBoard, marks: Array) -> None:
    for point in range(CELLS):
        marks[point] = 0
    for chain in range(STRIDE, end_of(board)):
        if board.chain[chain] != chain or liberty_count(board, chain) > 2:
            continue
        is_caught = liberty_count(board, chain) == 1 and _dies_after(reader, board, chain, PASS)
        if liberty_count(board, chain) == 2:
            for attack in both_liberties(board.liberties[chain]):
                if _dies_after(reader, board, chain, attack):
                    is_caught = True
                    marks[attack] |= CATCHES * (board.color[chain] != board.to_move)
        stone = chain
        for _ in range(board.stones[chain] * is_caught):
            marks[stone], stone = CAUGHT, board.next_stone[stone]
