"""Static exchange: what a move gains once both sides have taken on its square while that pays."""

from typing import Any

import numpy as np

from ...native.kernel import kernel
from ...native.wide import Wide, lowest
from ..features import MATERIAL
from ..rules.pieces import KINDS, KING, PROMOTE, PROMOTED
from .board import ShogiBoard, attackers, occupied, origin_of, piece_after, target_of
from .geometry import bit

# A capture takes a piece off the board, and also puts it in the other hand.
SWING: Any = np.array([MATERIAL[kind] + MATERIAL[kind & 7] for kind in range(KINDS)])
SWING[KING] = 30_000
_WORTH: Any = np.array(MATERIAL)


@kernel
def immediate_gain(board: ShogiBoard, move: int) -> int:
    gain = SWING[board.cells[target_of(move)] & KINDS]
    if move >= PROMOTE:
        kind = piece_after(board, move) & KINDS
        gain += _WORTH[kind] - _WORTH[kind - PROMOTED]
    return gain


@kernel
def cheapest(board: ShogiBoard, squares: Wide) -> int:
    """Return the square of the least valuable of some pieces."""
    best = lowest(squares)
    while squares:
        if SWING[board.cells[lowest(squares)] & KINDS] < SWING[board.cells[best] & KINDS]:
            best = lowest(squares)
        squares &= squares - 1
    return best


@kernel
def exchange(board: ShogiBoard, move: int) -> int:
    """Pins, and promotions by the pieces that take back, are left out."""
    target, present, side = target_of(move), occupied(board) & ~bit(origin_of(move)), board.turn
    balance, at_stake = immediate_gain(board, move), SWING[piece_after(board, move) & KINDS]
    least, most = -SWING[KING], balance  # what each side can hold the result to, by stopping
    while True:
        side = 1 - side
        takers = attackers(board, target, side, present)
        if not takers:
            break
        balance += at_stake if side == board.turn else -at_stake
        if side == board.turn and balance > least:
            most = min(most, balance)
        elif side != board.turn and balance < most:
            least = max(least, balance)
        else:
            break
        taker = cheapest(board, takers)
        at_stake, present = SWING[board.cells[taker] & KINDS], present ^ bit(taker)
    return min(max(balance, least), most)
