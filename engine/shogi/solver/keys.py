"""df-pn's keys. They leave out the hands, so that a board's entries can answer for each other."""

from ...native.kernel import kernel
from ...native.rng import scramble
from ..board.board import ShogiBoard, origin_of, piece_after, target_of
from ..rules.pieces import NOWHERE, SQUARES
from .hands import hand_of, one

_TURN = 0x2545F4914F6CDD1D


@kernel
def _piece_key(piece: int, square: int) -> int:
    return scramble(piece << 7 | square) if piece else 0


@kernel
def board_key(board: ShogiBoard, attacker: int) -> int:
    """A table outlives a game, so a key also tells who attacks and which pieces the game has."""
    key, pieces = _TURN * board.turn, hand_of(board, 0) + hand_of(board, 1)
    for square in range(SQUARES):
        kind = board.cells[square] & 7
        key ^= _piece_key(board.cells[square], square)
        pieces += one(kind) if kind else 0
    return key ^ scramble(-1 - pieces - attacker)


@kernel
def key_change(board: ShogiBoard, move: int) -> int:
    origin, target = origin_of(move), target_of(move)
    change = _piece_key(piece_after(board, move), target) ^ _piece_key(board.cells[target], target)
    return _TURN ^ change ^ (_piece_key(board.cells[origin], origin) if origin < SQUARES else 0)


@kernel
def interposition_key(square: int) -> int:
    return 0 if square == NOWHERE else scramble(_TURN + square)
