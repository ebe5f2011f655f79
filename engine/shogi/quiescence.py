"""The evaluation once captures have been played out, by alpha-beta."""

from ..native.kernel import Record, kernel
from .board import checkers, origin_of, piece_after, target_of
from .evaluation import LIMIT, MATE
from .exchange import SWING, exchange, immediate_gain
from .generation import list_captures, list_evasions
from .pieces import KINDS, NO_MOVE, SQUARES
from .valuation import UNKNOWN, step, valued

MAX_PLY = 10
ANY_CAPTURE_PLIES = 4  # deeper, only taking back is tried
FUTILITY = 300  # what a capture may gain beyond the piece


@kernel
def _take_most_promising(frame: Record, count: int) -> int:
    """Remove and return the move that takes most, with the least piece. Drops come last."""
    board, best, best_merit = frame.board, 0, -MATE
    for index in range(count):
        move = frame.moves[index]
        risk = min(SWING[piece_after(board, move) & KINDS], 3200) // 32 + 100 * (
            origin_of(move) > SQUARES
        )
        if immediate_gain(board, move) - risk > best_merit:
            best, best_merit = index, immediate_gain(board, move) - risk
    move, frame.moves[best] = frame.moves[best], frame.moves[count - 1]
    return move


@kernel
def _is_worth_trying(board: Record, move: int, ply: int, needed: int) -> bool:
    if ply >= ANY_CAPTURE_PLIES and target_of(move) != board.last_targets[1 - board.turn]:
        return False
    return immediate_gain(board, move) + FUTILITY > needed and exchange(board, move) >= 0


@kernel
def quiet_value(root: Record, state: Record, ply: int, alpha: int, beta: int) -> int:
    """Return a frame's value for the side to move, and leave the move that earns it in `best`.

    A value at or outside the window is only a bound. One from the hash table has no move.
    """
    frame, after = state.frames[ply], state.frames[ply + 1]
    board, entry = frame.board, valued(root, state, frame.board)
    frame.best, key, standing = NO_MOVE, entry.key, entry.standing
    if entry.quiet != UNKNOWN:
        return entry.quiet
    if ply >= MAX_PLY or (standing >= beta and not checkers(board)):
        return standing
    best = -MATE if checkers(board) else standing
    count = list_evasions(frame) if checkers(board) else list_captures(frame)
    while count and best < beta:
        move, count = _take_most_promising(frame, count), count - 1
        floor = max(alpha, best)
        if best >= -LIMIT and not _is_worth_trying(board, move, ply, floor - standing):
            continue
        after.board = board
        step(root, after.board, move)
        value = -quiet_value(root, state, ply + 1, -beta, -floor)
        if value > best:
            best, frame.best = value, move
    if alpha < best < beta and ply < ANY_CAPTURE_PLIES and entry.key == key:
        entry.quiet = best
    return best
