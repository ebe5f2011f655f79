"""Loading a `Position` onto the search's board, with the earlier ones that superko forbids.

A root has HISTORY_FIELDS for the game so far, and a state has `history` and `depth` for the tree.
"""

import numpy as np

from ...native.kernel import Record, kernel
from ..rules.points import BLACK
from ..rules.position import MAX_MOVES, Position
from ..rules.rule_sets import Rules
from .board import GoBoard, Policy, key_after, set_up

HISTORY_FIELDS = {
    "black_turn_key": np.int64,  # 0 under positional superko, where the turn makes no difference
    "history_length": np.int64,
    "history": (np.int64, MAX_MOVES + 1),
}
BLACK_TURN_KEY = 0x5851F42D4C957F2D


def load_board(board: GoBoard, policy: Policy, position: Position) -> None:
    cells = np.frombuffer(position.cells, np.int8)
    set_up(board, policy, position.size, cells, position.to_move)


def load_history(root: Record, board: GoBoard, position: Position, rules: Rules) -> None:
    history = list(position.history())
    board["used"][[earlier.last_move for earlier in history] + history[-1].stones()] = 1
    # Simple ko allows endless cycles. The search stays out of them, as under situational superko.
    is_positional = rules.ko == "positional" or rules.is_guess
    root["black_turn_key"] = turn_key = 0 if is_positional else BLACK_TURN_KEY
    root["history_length"] = len(history)
    root["history"][: len(history)] = [at.key ^ turn_key * (at.to_move == BLACK) for at in history]


@kernel(inline=True)
def extend_history(root: Record, state: Record) -> None:
    """Note the position that a move in the tree has led to."""
    board = state.board
    state.history[state.depth] = board.key ^ root.black_turn_key * (board.to_move == BLACK)
    state.depth += 1


@kernel(inline=True)
def repeats(root: Record, state: Record, point: int) -> bool:
    """Say whether a move that simple ko allows would bring back an earlier position."""
    board = state.board
    if not board.used[point]:
        return False
    key, found = key_after(board, point) ^ root.black_turn_key * (board.to_move != BLACK), False
    for index in range(root.history_length):
        found |= root.history[index] == key
    for index in range(state.depth):
        found |= state.history[index] == key
    return found
