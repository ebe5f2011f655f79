"""Which squares each side attacks, and how often. Kings' attacks are left out."""

import numpy as np

from ...native.kernel import Record, kernel, layout
from ...native.wide import Wide, load_wide, lowest, store_wide, wide
from ..rules.pieces import BISHOP, GOLD, KNIGHT, LANCE, PAWN, ROOK, SILVER
from .board import ShogiBoard, moving_like, occupied, pieces_of
from .geometry import slides, steps

CONTROL = layout(sets=(np.int64, 8))  # by colour: attacked at least once, and at least twice
Control = Record


@kernel
def attacked_by(control: Control, color: int) -> Wide:
    return load_wide(control.sets, 2 * color)


@kernel
def attacked_twice_by(control: Control, color: int) -> Wide:
    return load_wide(control.sets, 2 * color + 1)


@kernel(inline=True)
def _with_sliders(
    board: ShogiBoard, color: int, kind: int, once: Wide, twice: Wide
) -> tuple[Wide, Wide]:
    pieces = moving_like(board, kind) & pieces_of(board, color)
    while pieces:
        square, pieces = lowest(pieces), pieces & (pieces - 1)
        reach = steps(board.cells[square], square) | slides(kind, color, square, occupied(board))
        once, twice = once | reach, twice | once & reach
    return once, twice


@kernel
def map_control(board: ShogiBoard, control: Control) -> None:
    for color in range(2):
        pawns = moving_like(board, PAWN) & pieces_of(board, color)
        once, twice = pawns << 1 if color else pawns >> 1, wide(0)
        pieces = moving_like(board, KNIGHT) | moving_like(board, SILVER) | moving_like(board, GOLD)
        pieces &= pieces_of(board, color)
        while pieces:
            reach = steps(board.cells[lowest(pieces)], lowest(pieces))
            once, twice, pieces = once | reach, twice | once & reach, pieces & (pieces - 1)
        once, twice = _with_sliders(board, color, LANCE, once, twice)
        once, twice = _with_sliders(board, color, BISHOP, once, twice)
        once, twice = _with_sliders(board, color, ROOK, once, twice)
        store_wide(control.sets, 2 * color, once)
        store_wide(control.sets, 2 * color + 1, twice)
