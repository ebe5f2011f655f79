"""Material and king-piece tables, kept up to date move by move. A pawn is 100."""

from collections.abc import Mapping

import numpy as np

from ...native.kernel import Array, Record, kernel, layout
from ...native.wide import lowest
from ..board.board import ShogiBoard, make_move, occupied, origin_of, piece_after, target_of
from ..features import FRACTION, HAND_START, PLACES
from ..rules.pieces import HAND_KINDS, IN_A_SET, KINDS, KING, NOWHERE, SQUARES

MATE = 30_000
LIMIT = 20_000
# Material is folded in, half for each side's view. The last row is for a side without a king.
EVALUATION = layout(tempo=np.int64, table=(np.int16, (SQUARES + 1) * PLACES))
KingPieceTables = Record


def material_row(material: Array) -> Array:
    """Return the worth of what is at each place: positive if it is the viewer's."""
    row = np.zeros((2, 16, SQUARES))
    row[:, 1:KINDS] = material[1:, None]
    row[:, 0, : HAND_START[-1] + 4] = np.repeat(material[HAND_KINDS], IN_A_SET[1:KING])
    row[1] *= -1
    return row.ravel()


def fill_evaluation(evaluation: KingPieceTables, arrays: Mapping[str, Array]) -> None:
    table = np.tile(material_row(arrays["material"]) * FRACTION / 2, (SQUARES + 1, 1))
    table[:SQUARES] += arrays["king_piece"]
    evaluation["table"] = table.clip(-32767, 32767).ravel()
    evaluation["tempo"] = arrays["tempo"]


@kernel
def seen_by(view: int, square: int) -> int:
    """Return a square as colour `view` sees it: White's board is turned round."""
    return SQUARES - 1 - square if view and square != NOWHERE else square


@kernel
def board_place(view: int, piece: int, square: int) -> int:
    return (piece ^ view << 4) * SQUARES + seen_by(view, square)


@kernel
def hand_place(view: int, slot: int, count: int) -> int:
    return (slot >> 3 ^ view) * 16 * SQUARES + HAND_START[slot & 7] + count - 1


@kernel
def refresh(evaluation: KingPieceTables, board: ShogiBoard, view: int) -> None:
    """Sum one side's view afresh, as when its king has moved."""
    row, pieces, total = seen_by(view, board.kings[view]) * PLACES, occupied(board), 0
    while pieces:
        square, pieces = lowest(pieces), pieces & (pieces - 1)
        total += evaluation.table[row + board_place(view, board.cells[square], square)]
    for slot in range(16):
        for count in range(1, board.hands[slot] + 1):
            total += evaluation.table[row + hand_place(view, slot, count)]
    board.sums[view] = total


@kernel
def _change(evaluation: KingPieceTables, board: ShogiBoard, move: int, view: int) -> int:
    table, row = evaluation.table, seen_by(view, board.kings[view]) * PLACES
    origin, target = origin_of(move), target_of(move)
    change = table[row + board_place(view, piece_after(board, move), target)]
    victim = board.cells[target]
    if origin > SQUARES:
        slot = 8 * board.turn + origin - SQUARES
        return change - table[row + hand_place(view, slot, board.hands[slot])]
    if victim:
        slot = 8 * board.turn + (victim & 7)
        change += table[row + hand_place(view, slot, board.hands[slot] + 1)]
        change -= table[row + board_place(view, victim, target)]
    return change - table[row + board_place(view, board.cells[origin], origin)]


@kernel
def advance(evaluation: KingPieceTables, board: ShogiBoard, move: int) -> None:
    """Make a move, and keep the evaluation in step."""
    mover = board.turn
    for view in range(2):
        board.sums[view] += _change(evaluation, board, move, view)
    make_move(board, move)
    if board.kings[mover] == target_of(move):
        refresh(evaluation, board, mover)


@kernel
def static_value(evaluation: KingPieceTables, board: ShogiBoard) -> int:
    """For the side to move."""
    lead = (board.sums[board.turn] - board.sums[1 - board.turn]) // FRACTION
    return min(max(lead + evaluation.tempo, -LIMIT), LIMIT)
