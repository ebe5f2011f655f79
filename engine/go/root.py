"""Loading a `Position` into the record that the search starts from."""

import numpy as np

from ..native.kernel import Record
from .board import set_up
from .points import BLACK, EMPTY, PASS, WHITE
from .position import Position
from .scoring import compensation
from .situation import Situation

_BLACK_TURN_KEY = 0x5851F42D4C957F2D


def load_board(board: Record, policy: Record, position: Position) -> None:
    cells = np.frombuffer(position.cells, np.int8)
    set_up(board, policy, position.size, cells, position.to_move)


def load_root(root: Record, situation: Situation) -> None:
    position, rules = situation.position, situation.rules
    board, history = root["board"], list(position.history())
    load_board(board, root["policy"], position)
    previous = position.previous
    if previous and previous.to_move != position.to_move:
        # After a suicide, the last stone is gone and there is nothing to reply to.
        is_there = position.cells[position.last_move] != EMPTY
        board["last_move"] = position.last_move if is_there else PASS
        board["earlier"] = sum(at.last_move << 9 * ago for ago, at in enumerate(history[1:7]))
        board["passes"] = min(position.passes, 1)  # asked to move after the end, play on
    board["used"][[earlier.last_move for earlier in history] + history[-1].stones()] = 1

    # Simple ko allows endless cycles. The search stays out of them, as under situational superko.
    is_positional = rules.ko == "positional" or rules.is_guess
    root["black_turn_key"] = turn_key = 0 if is_positional else _BLACK_TURN_KEY
    root["history_length"] = len(history)
    root["history"][: len(history)] = [at.key ^ turn_key * (at.to_move == BLACK) for at in history]

    root["all_alive"] = rules.all_alive
    root["stone_cost"] = rules.scoring == "territory"
    root["komi"] = _offset(situation)
    root["other_weight"] = rules.other_weight
    root["other_komi"] = _offset(situation.counted_otherwise()) - root["komi"]


def _offset(situation: Situation) -> float:
    """Return all that is taken off Black's area to give the score."""
    position = situation.position
    offset = situation.komi + compensation(position, situation.rules)
    if situation.rules.scoring == "territory":
        # Territory is area less the stones played, and those are on the board or prisoners.
        by_black, by_white = position.prisoners
        offset += position.cells.count(BLACK) - position.cells.count(WHITE) + by_white - by_black
    return offset
