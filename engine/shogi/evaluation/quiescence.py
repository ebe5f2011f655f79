"""A board's value by the NNUE or the king-piece tables, and by alpha-beta over its captures."""

import numpy as np

from ...native.kernel import Record, kernel, layout
from ...search.contract import Root, State
from ..board.board import Frame, ShogiBoard, checkers, make_move, origin_of, piece_after, target_of
from ..board.exchange import GAIN, exchange, immediate_gain
from ..board.generation import can_promote, list_captures, list_evasions
from ..rules.pieces import KINDS, NO_MOVE, PROMOTE, SQUARES
from .king_piece import LIMIT, MATE, advance, static_value
from .nnue import nnue_value

# An entry of the evaluation cache: a board's static value, and its value after quiescence search.
EVAL_ENTRY = layout(key=np.int64, stand_pat=np.int32, quiet=np.int32)
EvalEntry = Record
EVAL_ENTRIES = 1 << 16
UNKNOWN = -(1 << 20)

MAX_PLY = 10
ANY_CAPTURE_PLIES = 4  # deeper, only taking back is tried
FUTILITY = 300  # delta pruning's margin: what a capture may gain beyond the piece
# The NNUE costs more than the tables, so it prunes harder: by the whole exchange, with this margin.
NNUE_FUTILITY = 100
EVEN_TRADE_PLIES = 2  # deeper, it tries only captures that gain


@kernel(inline=True)
def step(root: Root, board: ShogiBoard, move: int) -> None:
    """Make a move, and keep whatever the evaluation needs in step."""
    if root.network_values:
        make_move(board, move)
    else:
        advance(root.evaluation, board, move)


@kernel(inline=True)
def eval_entry(root: Root, state: State, board: ShogiBoard) -> EvalEntry:
    """Return a board's entry, which lasts until the next call. Values are for the side to move.

    The tables cost less than a look-up, so with them nothing is remembered.
    """
    key = board.key ^ board.turn
    entry = state.valued[key & EVAL_ENTRIES - 1 if root.network_values else 0]
    if not root.network_values:
        entry.stand_pat, entry.quiet = static_value(root.evaluation, board), UNKNOWN
    elif entry.key != key:
        entry.key, entry.quiet = key, UNKNOWN
        entry.stand_pat = nnue_value(root.network, state.accumulators, board)
    return entry


@kernel
def _take_mvv_lva(frame: Frame, count: int) -> int:
    """Remove and return the best capture by victim, then by attacker. Drops come last."""
    board, best, best_merit = frame.board, 0, -MATE
    for index in range(count):
        move = frame.moves[index]
        risk = min(GAIN[piece_after(board, move) & KINDS], 3200) // 32
        risk += 100 * (origin_of(move) > SQUARES)
        if immediate_gain(board, move) - risk > best_merit:
            best, best_merit = index, immediate_gain(board, move) - risk
    move, frame.moves[best] = frame.moves[best], frame.moves[count - 1]
    return move


@kernel
def _is_worth_trying(root: Root, board: ShogiBoard, move: int, ply: int, needed: int) -> bool:
    if ply >= ANY_CAPTURE_PLIES and target_of(move) != board.last_targets[1 - board.turn]:
        return False
    if not root.network_values:
        return immediate_gain(board, move) + FUTILITY > needed and exchange(board, move) >= 0
    if move < PROMOTE and can_promote(board, move):
        return False
    least = max(needed - NNUE_FUTILITY + 1, ply >= EVEN_TRADE_PLIES)
    return immediate_gain(board, move) >= least and exchange(board, move) >= least


@kernel
def quiet_value(root: Root, state: State, ply: int, alpha: int, beta: int) -> int:
    """Return a frame's value for the side to move, and leave the move that earns it in `best`.

    A value at or outside the window is only a bound. One from the hash table has no move.
    """
    frame, after = state.frames[ply], state.frames[ply + 1]
    board, entry = frame.board, eval_entry(root, state, frame.board)
    frame.best, key, stand_pat = NO_MOVE, entry.key, entry.stand_pat
    if entry.quiet != UNKNOWN:
        return entry.quiet
    if ply >= MAX_PLY or (stand_pat >= beta and not checkers(board)):
        return stand_pat
    best = -MATE if checkers(board) else stand_pat
    count = list_evasions(frame) if checkers(board) else list_captures(frame)
    while count and best < beta:
        move, count = _take_mvv_lva(frame, count), count - 1
        floor = max(alpha, best)
        if best >= -LIMIT and not _is_worth_trying(root, board, move, ply, floor - stand_pat):
            continue
        after.board = board
        step(root, after.board, move)
        value = -quiet_value(root, state, ply + 1, -beta, -floor)
        if value > best:
            best, frame.best = value, move
    if alpha < best < beta and ply < ANY_CAPTURE_PLIES and entry.key == key:
        entry.quiet = best
    return best
