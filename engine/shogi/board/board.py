"""The search's board: one small record, copied instead of undone."""

import numpy as np

from ...native.kernel import Record, kernel, layout
from ...native.rng import scramble
from ...native.wide import Wide, load_wide, lowest, store_wide, wide
from ..rules.pieces import (
    BISHOP,
    GOLD,
    KINDS,
    KING,
    KNIGHT,
    LANCE,
    NOWHERE,
    PAWN,
    PROMOTE,
    PROMOTED,
    ROOK,
    SILVER,
    SQUARES,
)
from ..rules.position import Position
from .geometry import between, bit, line, lines, steps

# A set of squares is kept for each way of moving, under the kind that moves so. A horse is in
# BISHOP's and KING's, a dragon in ROOK's and KING's. Set 0 is never read.
_FIRST_SET = np.array([*range(KING + 1), GOLD, GOLD, GOLD, GOLD, BISHOP, ROOK])
_SECOND_SET = np.array([0] * (KINDS - 2) + [KING, KING])
_STEPPERS = np.array([PAWN, KNIGHT, SILVER, GOLD, KING])
_COLORS, _CHECKERS = KING + 1, KING + 3

BOARD = layout(
    sets=(np.int64, 2 * (_CHECKERS + 1)),  # bitboards: by way of moving, colour, and checkers
    key=np.int64,  # of the pieces and the hands; the turn is not in it
    turn=np.int64,
    kings=(np.int32, 2),  # their squares, by colour
    last_targets=(np.int32, 2),  # by colour, where its last move landed
    sums=(np.int32, 2),  # the king-piece evaluation's, by colour
    hands=(np.int8, 16),  # counts, at 8 * colour + kind
    cells=(np.int8, SQUARES + 1),  # the piece on each square: colour << 4 | kind
    handicap=np.int8,  # the points that White adds to a declaration
)
ShogiBoard = Record
MOST_MOVES = 593
# One ply of a look-ahead: a board, its best move so far, and room for its moves.
FRAME = layout(board=BOARD, best=np.int64, moves=(np.int32, MOST_MOVES))
Frame = Record


@kernel
def moving_like(board: ShogiBoard, kind: int) -> Wide:
    return load_wide(board.sets, kind)


@kernel
def sliding_pieces(board: ShogiBoard) -> Wide:
    return moving_like(board, LANCE) | moving_like(board, BISHOP) | moving_like(board, ROOK)


@kernel
def pieces_of(board: ShogiBoard, color: int) -> Wide:
    return load_wide(board.sets, _COLORS + color)


@kernel
def occupied(board: ShogiBoard) -> Wide:
    return pieces_of(board, 0) | pieces_of(board, 1)


@kernel
def checkers(board: ShogiBoard) -> Wide:
    return load_wide(board.sets, _CHECKERS)


@kernel
def origin_of(move: int) -> int:
    return move >> 7 & 127


@kernel
def target_of(move: int) -> int:
    return move & 127


@kernel
def piece_after(board: ShogiBoard, move: int) -> int:
    """Return the piece that a move leaves on its target."""
    origin = origin_of(move)
    if origin > SQUARES:
        return board.turn << 4 | origin - SQUARES
    return board.cells[origin] + PROMOTED * (move >= PROMOTE)


@kernel
def snipers(board: ShogiBoard, square: int, color: int) -> Wide:
    """Return `color`'s sliding pieces that would attack a square on an empty board."""
    found = lines(ROOK, square) & moving_like(board, ROOK)
    found |= lines(BISHOP, square) & moving_like(board, BISHOP)
    return (found | line(1 - color, square) & moving_like(board, LANCE)) & pieces_of(board, color)


@kernel
def attackers(board: ShogiBoard, square: int, color: int, present: Wide) -> Wide:
    """Return `color`'s pieces that attack a square, as if only `present` were occupied."""
    found, mirror = wide(0), (1 - color) << 4
    for index in range(len(_STEPPERS)):
        found |= steps(mirror | _STEPPERS[index], square) & moving_like(board, _STEPPERS[index])
    sliders = snipers(board, square, color)
    while sliders:
        if not between(square, lowest(sliders)) & present:
            found |= sliders & -sliders
        sliders &= sliders - 1
    return found & pieces_of(board, color) & present


@kernel
def king_blockers(board: ShogiBoard, color: int) -> Wide:
    """Return the pieces, of either side, that alone stand between `color`'s king and a slider."""
    king, found = board.kings[color], wide(0)
    sliders = snipers(board, king, 1 - color)
    while sliders:
        blockers = between(king, lowest(sliders)) & occupied(board)
        if not blockers & (blockers - 1):
            found |= blockers
        sliders &= sliders - 1
    return found


@kernel
def _piece_key(piece: int, square: int) -> int:
    return scramble(piece << 7 | square)


@kernel
def _hand_key(slot: int, count: int) -> int:
    return scramble(-(slot << 7 | count))


@kernel
def _toggle(board: ShogiBoard, piece: int, square: int) -> None:
    """Add a piece to the bitboards and the key, or take it off them."""
    for index in (_FIRST_SET[piece & KINDS], _SECOND_SET[piece & KINDS], _COLORS + (piece >> 4)):
        store_wide(board.sets, index, load_wide(board.sets, index) ^ bit(square))
    board.key ^= _piece_key(piece, square)


@kernel
def _change_hand(board: ShogiBoard, slot: int, change: int) -> None:
    count = max(board.hands[slot], board.hands[slot] + change)
    board.key ^= _hand_key(slot, count)
    board.hands[slot] += change


@kernel
def _give_turn(board: ShogiBoard, color: int) -> None:
    board.turn = color
    found = attackers(board, board.kings[color], 1 - color, occupied(board))
    store_wide(board.sets, _CHECKERS, found)


@kernel
def set_up(board: ShogiBoard) -> None:
    """Derive the rest of a board from its cells, hands and turn."""
    board.key = 0
    for index in range(_CHECKERS):
        store_wide(board.sets, index, wide(0))
    for color in range(2):
        board.kings[color] = board.last_targets[color] = NOWHERE
    for square in range(SQUARES):
        piece = board.cells[square]
        if piece:
            _toggle(board, piece, square)
        if piece & KINDS == KING:
            board.kings[piece >> 4] = square
    for slot in range(16):
        count, board.hands[slot] = board.hands[slot], 0
        for _ in range(count):
            _change_hand(board, slot, 1)
    _give_turn(board, board.turn)


@kernel
def make_move(board: ShogiBoard, move: int) -> None:
    origin, target, color = origin_of(move), target_of(move), board.turn
    piece, victim = piece_after(board, move), board.cells[target]
    if origin > SQUARES:
        _change_hand(board, 8 * color + origin - SQUARES, -1)
    else:
        _toggle(board, board.cells[origin], origin)
        board.cells[origin] = 0
    if victim:
        _toggle(board, victim, target)
        _change_hand(board, 8 * color + (victim & 7), 1)
    _toggle(board, piece, target)
    board.cells[target], board.last_targets[color] = piece, target
    if piece & KINDS == KING:
        board.kings[color] = target
    _give_turn(board, 1 - color)


def fill_board(board: ShogiBoard, position: Position) -> None:
    """Give a board what `set_up` needs."""
    board["cells"][:-1] = np.frombuffer(position.cells, np.int8)
    board["hands"], board["turn"] = np.frombuffer(position.hands, np.int8), position.to_move
