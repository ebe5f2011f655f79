"""Loading a network and a position into the record that the search starts from."""

import numpy as np

from ..board.board import set_up
from ..game import _BLACK_TURN_KEY
from ..rules.points import BLACK, EMPTY, PASS, SIDES
from ..rules.position import Position
from ..rules.scoring import compensation
from ..rules.situation import Situation
from .inputs import HISTORY
from .model_file import Model
from .records import Root, State


def load_model(root: Root, model: Model) -> None:
    """The weights themselves go to the searcher, which points `root["buffer"]` at them."""
    steps = model.convnet.steps
    root["step_count"], root["steps"][: len(steps)] = len(steps), steps
    root["multipliers"] = model.multipliers[:3]
    for head, start in model.heads.items():
        root["heads"][head] = start


def _ko_point(position: Position) -> int:
    before, stone, cells = position.previous, position.last_move, position.cells
    if before is None or before.to_move == position.to_move:
        return PASS
    if sum(position.prisoners) != sum(before.prisoners) + 1:
        return PASS
    free = [stone + side for side in SIDES if cells[stone + side] in (EMPTY, cells[stone])]
    return free[0] if len(free) == 1 else PASS


def load_root(root: Root, state: State, situation: Situation) -> None:
    position, rules = situation.position, situation.rules
    history, known = list(position.history()), 0
    while (
        known < min(HISTORY, len(history) - 1)
        and history[known].to_move != history[known + 1].to_move
    ):
        known += 1
    for ago, board in enumerate(root["boards"]):
        at = history[min(ago, known)]
        set_up(board, state["reader"], at.size, np.frombuffer(at.cells, np.int8), at.to_move)
        board["ko"] = _ko_point(at)
    board = root["boards"][0]
    board["last_move"], board["passes"] = position.last_move, min(position.passes, known)
    board["earlier"] = sum(at.last_move << 9 * ago for ago, at in enumerate(history[1:known]))
    root["known_moves"], root["suicide"] = known, rules.suicide
    root["ko_rule"] = ("simple", "positional", "situational").index(rules.ko)
    board["used"][[earlier.last_move for earlier in history] + history[-1].stones()] = 1
    root["black_turn_key"] = turn_key = 0 if rules.ko == "positional" else _BLACK_TURN_KEY
    root["history_length"] = len(history)
    root["history"][: len(history)] = [at.key ^ turn_key * (at.to_move == BLACK) for at in history]
    root["all_alive"] = rules.all_alive
    root["stone_cost"] = rules.scoring == "territory"
    root["komi"] = situation.komi + compensation(position, rules)
    if rules.scoring == "territory":
        by_black, by_white = position.prisoners
        root["komi"] += board["balance"] + by_white - by_black
