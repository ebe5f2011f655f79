"""Static exchange evaluation: what a move gains after the captures on its square that pay."""

from typing import Any

import numpy as np

from ...native.kernel import kernel
from ...native.wide import Wide, lowest
from ..features import MATERIAL
from ..rules.pieces import KINDS, KING, PROMOTE, PROMOTED
from .board import ShogiBoard, attackers, occupied, origin_of, piece_after, target_of
from .geometry import bit

# What capturing each kind gains: the piece leaves the board, and also joins the other hand.
GAIN: Any = np.array([MATERIAL[kind] + MATERIAL[kind & 7] for kind in range(KINDS)])
GAIN[KING] = 30_000
_WORTH: Any = np.array(MATERIAL)


@kernel
def immediate_gain(board: ShogiBoard, move: int) -> int:
    gain = GAIN[board.cells[target_of(move)] & KINDS]
    if move >= PROMOTE:
        kind = piece_after(board, move) & KINDS
        gain += _WORTH[kind] - _WORTH[kind - PROMOTED]
    return gain


@kernel
def cheapest(board: ShogiBoard, squares: Wide) -> int:
    """Return the square of the least valuable of some pieces."""
    best = lowest(squares)
    while squares:
        if GAIN[board.cells[lowest(squares)] & KINDS] < GAIN[board.cells[best] & KINDS]:
            best = lowest(squares)
        squares &= squares - 1
    return best


@kernel
def exchange(board: ShogiBoard, move: int) -> int:
    """Pins, and promotions by the pieces that take back, are left out."""
    target, present, side = target_of(move), occupied(board) & ~bit(origin_of(move)), board.turn
    balance, at_stake = immediate_gain(board, move), GAIN[piece_after(board, move) & KINDS]
    lower, upper = -GAIN[KING], balance  # what each side can hold the result to, by stopping
    while True:
        side = 1 - side
        takers = attackers(board, target, side, present)
        if not takers:
            break
        balance += at_stake if side == board.turn else -at_stake
        if side == board.turn and balance > lower:
            upper = min(upper, balance)
        elif side != board.turn and balance < upper:
            lower = max(lower, balance)
        else:
            break
        taker = cheapest(board, takers)
        at_stake, present = GAIN[board.cells[taker] & KINDS], present ^ bit(taker)
    return min(max(balance, lower), upper)
