"""Go for balancing: the same game, with playouts that also note their policy's gradient.

The gradient of a move's log chance is its features less their mean over all moves. A second draw
stands in for that mean: it has the same expectation, and costs far less than a pass over the board.
"""

from dataclasses import replace

import numpy as np

from ..learning.playout_gradient import close_playout, gradient_layout, note_term
from ..native.kernel import Record, kernel, layout
from ..search.contract import trace_move
from .board import make_move
from .draw import draw_move
from .features import NONE, POLICY_GROUPS
from .game import GO, ROOT_FIELDS, add_pass, list_points, rate_by_patterns
from .patterns import seen_by
from .playout import count_area, longest_playout
from .points import BLACK, PASS
from .priors import distance
from .tactics import self_atari_kind

# Where each group's features begin, and where the last group's end.
_, NEAR, REPLY, SELF_ATARI, FEATURE_COUNT = np.cumsum([0, *POLICY_GROUPS.values()]).tolist()
ROOT = layout(**ROOT_FIELDS, gradient=gradient_layout(FEATURE_COUNT))


@kernel
def _note_features(root: Record, state: Record, point: int, amount: float) -> None:
    board, gradient, reply = state.board, root.gradient, state.draw.replies.kind[point]
    reply = reply if root.policy.reply_boost[reply] else NONE
    gap = distance(point, board.last_move)
    near = 1 if reply != NONE or gap == 2 else 2 * (gap == 3)
    note_term(gradient, seen_by(board.code[point], board.to_move), amount)
    note_term(gradient, NEAR + near, amount)
    note_term(gradient, REPLY + reply, amount)
    note_term(gradient, SELF_ATARI + self_atari_kind(board, point), amount)


@kernel
def _draw(root: Record, state: Record, sim: Record, amount: float) -> int:
    move = draw_move(state.board, root.policy, state.draw, sim.rng)
    if root.gradient.is_on and move != PASS:
        _note_features(root, state, move, amount)
    return move


@kernel
def _evaluate(root: Record, state: Record, sim: Record) -> bool:
    board, moves = state.board, 0
    board.passes = 0
    while board.passes < 2 and moves < longest_playout(board):
        move = _draw(root, state, sim, 1.0)
        if move != PASS:
            trace_move(sim, board.to_move - BLACK, move)
            if root.gradient.is_on:
                _draw(root, state, sim, -1.0)
        make_move(board, root.policy, move)
        moves += 1
    sim.rewards[0] = 0.5 + 0.5 * np.sign(count_area(board, state.owners) - root.komi)
    sim.rewards[1] = 1 - sim.rewards[0]
    close_playout(root.gradient, sim, moves)
    return False


@kernel
def _list_moves(root: Record, state: Record, sim: Record) -> int:
    if state.board.passes >= 2:
        return 0
    count = list_points(root, state, sim)
    rate_by_patterns(root, state, sim, count)
    return add_pass(root, state.board, sim, count)


LEARNING_GO = replace(GO, root=ROOT, list_moves=_list_moves, evaluate=_evaluate)
