"""Loading a network and a position into the record that the search starts from."""

from ..board.history import load_board, load_history
from ..rules.points import EMPTY, PASS, SIDES
from ..rules.position import Position
from ..rules.situation import Situation
from .inputs import HISTORY
from .model_file import Model
from .records import KO_RULES, Root, State


def load_model(root: Root, model: Model) -> None:
    """The weights themselves go to the searcher, which points `root["buffer"]` at them."""
    steps = model["steps"]
    root["step_count"], root["steps"][: len(steps)] = len(steps), steps
    root["heads"], root["multipliers"] = tuple(model["heads"]), model["multipliers"][:3]


def set_advantage(root: Root, doublings: float) -> None:
    """Finish loading a root, with the hash that keeps other terms' evaluations out of the cache."""
    root["advantage"] = doublings
    terms = ("stone_cost", "all_alive", "ko_rule", "suicide", "advantage", "optimism")
    root["salt"] = hash((int(root["boards"][0]["size"]), *(float(root[name]) for name in terms)))


def _ko_point(position: Position) -> int:
    before, stone, cells = position.previous, position.last_move, position.cells
    if before is None or before.to_move == position.to_move:
        return PASS
    if sum(position.prisoners) != sum(before.prisoners) + 1:
        return PASS
    free = [stone + side for side in SIDES if cells[stone + side] in (EMPTY, cells[stone])]
    return free[0] if len(free) == 1 else PASS


def load_root(root: Root, state: State, situation: Situation, most_passes: int) -> None:
    position, rules = situation.position, situation.rules
    history, known = list(position.history()), 0
    while (
        known < min(HISTORY, len(history) - 1)
        and history[known].to_move != history[known + 1].to_move
    ):
        known += 1
    for ago, board in enumerate(root["boards"]):
        at = history[min(ago, known)]
        load_board(board, state["reader"], at)
        board["ko"] = _ko_point(at)
    board = root["boards"][0]
    board["last_move"], board["passes"] = (
        position.last_move,
        min(position.passes, known, most_passes),
    )
    board["earlier"] = sum(at.last_move << 9 * ago for ago, at in enumerate(history[1:known]))
    root["known_moves"] = min(known, 1) if position.passes == 2 else known
    ko = "positional" if rules.is_guess and rules.scoring == "area" else rules.ko  # as we play
    root["ko_rule"], root["suicide"] = KO_RULES.index(ko), rules.suicide
    load_history(root, board, position, rules)
    root["all_alive"], root["komi"] = rules.all_alive, situation.offset
    root["stone_cost"] = rules.scoring == "territory"
