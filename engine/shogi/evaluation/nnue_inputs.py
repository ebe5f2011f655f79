"""The NNUE's inputs: which of its rows each side's view of a board sums.

A piece has two rows, one for its square and one for where that is from the viewer's king. A move
changes few of those. The rows for attacks are few too, but are found afresh for each board.
"""

import numpy as np

from ...models.nnue import RowList, add_row
from ...native.kernel import Array, kernel
from ...native.vectors import load, nonzero_bits
from ...native.wide import Wide, load_wide, lowest, population, wide, wide_array
from ..board.board import ShogiBoard, moving_like, occupied, pieces_of
from ..board.control import Control, attacked_by, attacked_twice_by
from ..board.geometry import attacks, bit, steps
from ..features import HAND_START, INPUT_GROUPS
from ..rules.pieces import BISHOP, KINDS, KING, NOWHERE, ROOK, SQUARES
from .king_piece import board_place, hand_place, seen_by

_, _BY_KING, _HAND_BY_KING, _THREAT, _PRESSURE, _MOBILITY, _FLIGHTS, _ = np.cumsum(
    [0, *INPUT_GROUPS.values()]
).tolist()
_HOME = 44  # where a missing king is taken to be
_FILES, _RANKS = np.divmod(np.arange(SQUARES), 9)
_ON_GRID = 17 * _FILES + _RANKS  # two of these differ by a number that tells their offset
_AROUND = wide_array(
    sum(1 << at for at in range(SQUARES) if max(abs(at // 9 - file), abs(at % 9 - rank)) <= 2)
    for file, rank in [*zip(_FILES.tolist(), _RANKS.tolist(), strict=True), (99, 99)]
)


@kernel(inline=True)
def viewers_king(board: ShogiBoard, view: int) -> int:
    return _HOME if board.kings[view] == NOWHERE else seen_by(view, board.kings[view])


@kernel(inline=True)
def _add_piece(found: RowList, view: int, king: int, piece: int, square: int) -> None:
    if piece:
        offset = _ON_GRID[seen_by(view, square)] - _ON_GRID[king] + 144
        add_row(found, board_place(view, piece, square))
        add_row(found, _BY_KING + (piece ^ view << 4) * 289 + offset)


@kernel(inline=True)
def _add_hand(found: RowList, view: int, king: int, slot: int, fewest: int, most: int) -> None:
    for count in range(fewest + 1, most + 1):
        held = (slot >> 3 ^ view) * 38 + HAND_START[slot & 7] + count - 1
        add_row(found, hand_place(view, slot, count))
        add_row(found, _HAND_BY_KING + held * 9 + _RANKS[king])


@kernel(inline=True)
def _differences(cells: Array, others: Array) -> Wide:
    found = wide(0)
    for start in (0, 32, SQUARES - 32):
        found |= wide(nonzero_bits(load(cells, start, 32) ^ load(others, start, 32))) << start
    return found


@kernel
def list_changes(
    before: ShogiBoard, board: ShogiBoard, view: int, added: RowList, removed: RowList
) -> None:
    """List the pieces' rows that turn the sum for `before` into the board's, for its king."""
    king, squares = viewers_king(board, view), _differences(before.cells, board.cells)
    added.count = removed.count = 0
    while squares:
        square, squares = lowest(squares), squares & (squares - 1)
        _add_piece(removed, view, king, before.cells[square], square)
        _add_piece(added, view, king, board.cells[square], square)
    slots = wide(nonzero_bits(load(before.hands, 0, 16) ^ load(board.hands, 0, 16)))
    while slots:
        slot, slots = lowest(slots), slots & (slots - 1)
        _add_hand(removed, view, king, slot, board.hands[slot], before.hands[slot])
        _add_hand(added, view, king, slot, before.hands[slot], board.hands[slot])


@kernel(inline=True)
def _attack_class(control: Control, view: int, square: int) -> int:
    """For an attacked square: none, one or more defenders, and one or more attackers."""
    here = bit(square)
    once, twice = attacked_by(control, view), attacked_twice_by(control, view)
    defenders = bool(once & here) + bool(twice & here)
    return 2 * defenders + bool(attacked_twice_by(control, 1 - view) & here)


@kernel
def list_attack_rows(board: ShogiBoard, control: Control, view: int, found: RowList) -> None:
    """List the rows for the viewer's attacked pieces, long-range pieces and king."""
    king, own = viewers_king(board, view), pieces_of(board, view)
    attacked, found.count = attacked_by(control, 1 - view), 0
    squares = attacked & own
    while squares:
        square, squares = lowest(squares), squares & (squares - 1)
        place = (board.cells[square] & KINDS) * 9 + _RANKS[seen_by(view, square)]
        add_row(found, _THREAT + place * 6 + _attack_class(control, view, square))
    squares = attacked & load_wide(_AROUND, board.kings[view])
    while squares:
        square, squares = lowest(squares), squares & (squares - 1)
        seen, piece = seen_by(view, square), board.cells[square]
        place = (_FILES[seen] - _FILES[king] + 2) * 5 + _RANKS[seen] - _RANKS[king] + 2
        holder = 1 + (piece >> 4 ^ view) if piece else 0
        add_row(found, _PRESSURE + (place * 3 + holder) * 6 + _attack_class(control, view, square))
    squares = (moving_like(board, ROOK) | moving_like(board, BISHOP)) & own
    while squares:
        square, squares = lowest(squares), squares & (squares - 1)
        free = attacks(board.cells[square], square, occupied(board)) & ~(own | attacked)
        add_row(found, _MOBILITY + (board.cells[square] & KINDS) * 21 + population(free))
    add_row(found, _FLIGHTS + population(steps(KING, board.kings[view]) & ~(own | attacked)))
