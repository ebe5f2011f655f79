"""Positions in 256 bits, with a search's score and move: YaneuraOu's PackedSfenValue.

The bits run from the lowest: the turn, the two kings' squares, every other square, then the hands.
A piece is a prefix code, whether it is promoted (unless it is a gold), and its colour.
A piece that is out of the game, as in a handicap, is written as a promoted one in hand.
"""

from typing import Any

import numpy as np

from ...native.kernel import Array, Record, kernel, layout
from ..board.board import ShogiBoard, attackers, occupied, origin_of, set_up, target_of
from ..rules.pieces import GOLD, IN_A_SET, KING, PAWN, PROMOTE, PROMOTED, SILVER, SQUARES

PACKED = layout(
    bits=(np.uint8, 32),
    score="<i2",  # the mover's, with a pawn as about 90
    move="<u2",
    ply="<u2",
    result=np.int8,  # the mover's: 1, 0 or -1
    mirrored=np.int8,  # padding in a file; training sets it to have left and right swapped
)
PackedPosition = Record
_BITS = 256
# By kind, in the order read. On the board a 1 comes first, and a lone 0 is an empty square.
_CODES = ("0", "100", "101", "110", "11110", "11111", "1110")
_KIND_BY_START: Any = np.array(
    [
        next(kind for kind, code in enumerate(_CODES, PAWN) if f"{n:05b}"[::-1].startswith(code))
        for n in range(32)
    ]
)
_LENGTHS: Any = np.array([0, *map(len, _CODES)])
_FULL_SET = sum(IN_A_SET[kind] << 8 * kind - 8 for kind in range(PAWN, KING))  # a byte a kind
_REMOVED_GOLD = 1 << 4 | SILVER + PROMOTED  # a gold has no bit for promotion


@kernel
def _peek(packed: PackedPosition, at: int) -> int:
    """Return at least nine bits from `at` on. Past the end they mean nothing."""
    return (packed.bits[at >> 3 & 31] + 256 * packed.bits[(at >> 3) + 1 & 31]) >> (at & 7)


@kernel
def _read_piece(packed: PackedPosition, at: int) -> tuple[int, int]:
    """Return a piece, and where its bits end."""
    kind = _KIND_BY_START[_peek(packed, at) & 31]
    at += _LENGTHS[kind]
    if kind != GOLD:
        kind, at = kind + PROMOTED * (_peek(packed, at) & 1), at + 1
    return (_peek(packed, at) & 1) << 4 | kind, at + 1


@kernel
def _placed(packed: PackedPosition, square: int) -> int:
    is_moved = packed.mirrored and square < SQUARES
    return (8 - square // 9) * 9 + square % 9 if is_moved else square


@kernel
def unpack(packed: PackedPosition, board: ShogiBoard) -> bool:
    """Set up the board, or return False if the bits don't account for all forty pieces."""
    black, white, at, counts = _peek(packed, 1) & 127, _peek(packed, 8) & 127, 15, 0
    if black == white or max(black, white) >= SQUARES:
        return False
    for square in range(SQUARES):
        if square in (black, white):
            piece = (square == white) << 4 | KING
        elif _peek(packed, at) & 1:
            piece, at = _read_piece(packed, at + 1)
            counts += 1 << 8 * (piece & 7) - 8
        else:
            piece, at = 0, at + 1
        board.cells[_placed(packed, square)] = piece
    for slot in range(16):
        board.hands[slot] = 0
    while at < _BITS:
        piece, at = _read_piece(packed, at)
        kind = GOLD if piece == _REMOVED_GOLD else piece & 7
        board.hands[8 * (piece >> 4) + kind] += not piece & PROMOTED
        counts += 1 << 8 * kind - 8
    if counts != _FULL_SET:
        return False
    board.turn = packed.bits[0] & 1
    set_up(board)
    return not attackers(board, board.kings[1 - board.turn], board.turn, occupied(board))


@kernel
def packed_move(packed: PackedPosition) -> int:
    """There, bit 14 marks a drop and bit 15 a promotion. It may not be legal."""
    move: Any = np.int64(packed.move)
    origin = _placed(packed, origin_of(move) + SQUARES * (move >> 14 & 1))
    return _placed(packed, target_of(move)) | origin << 7 | PROMOTE * (move >> 15)


def in_order_of_kings(records: Array) -> Array:
    """Bring together those whose kings stand alike, since most of the NNUE's rows follow a king."""
    first, second = records["bits"][:, :2].T
    return records.take(np.lexsort((second & 127, first >> 1, records["mirrored"])))
