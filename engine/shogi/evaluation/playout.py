"""The paper's playouts, and how each is judged.

Three settings are independent: `quiescence`, `root_difference` and `judge`.
"""

import math

from ...native.kernel import kernel
from ...native.rng import random_below
from ...search.contract import Root, Simulation, State, trace_move
from ..board.board import Frame, target_of
from ..board.endings import plies_to_draw
from ..board.generation import list_captures, list_legal
from ..rules.pieces import NO_MOVE
from ..solver.short_mates import mate_in_one
from .king_piece import MATE
from .quiescence import eval_entry, quiet_value, step
from .ratings import rate_moves

LONGEST = 256  # a playout that is still undecided by then is a draw
EPSILON = 1e-4  # keeps a reward off 0 and 1, which only a proof earns
FADE = 20  # over this many plies before the move limit, an evaluation fades to a draw
BY_END, BY_LEAF, BY_CUTOFF = range(3)  # the choices of `judge`


@kernel
def _draw_capture(frame: Frame, sim: Simulation) -> int:
    """Take back if that is possible, or else take anything, or else play anything."""
    count, retaking = list_captures(frame), 0
    for index in range(count):
        if target_of(frame.moves[index]) == frame.board.last_targets[1 - frame.board.turn]:
            frame.moves[retaking] = frame.moves[index]
            retaking += 1
    count = retaking or count or list_legal(frame)
    return frame.moves[random_below(sim.rng, count)] if count else NO_MOVE


@kernel
def draw_rated(root: Root, state: State, sim: Simulation, top: int) -> int:
    """Return one of the `top` best rated moves, each as likely as another."""
    frame = state.frames[0]
    count, best = list_legal(frame), 0
    if not count:
        return NO_MOVE
    rate_moves(root.ratings, frame, state.features, count, sim.priors)
    for _ in range(1 + random_below(sim.rng, min(top, count))):
        for index in range(count):
            if sim.priors[index] > sim.priors[best]:
                best = index
        sim.priors[best] = 0
    return frame.moves[best]


@kernel
def position_value(root: Root, state: State, low: int, high: int) -> int:
    """Return the evaluation for the side to move, which need be exact only between the bounds."""
    if root.quiescence:
        return quiet_value(root, state, 0, low, high)
    return eval_entry(root, state, state.frames[0].board).stand_pat


@kernel
def _lead(root: Root, state: State, window: int) -> int:
    """Return how far the side to move is above the baseline, exactly if within `window`."""
    baseline = root.baseline * (1 - 2 * state.frames[0].board.turn)
    return position_value(root, state, baseline - window, baseline + window) - baseline


@kernel
def _judge(root: Root, state: State, plies: int) -> float:
    """Return the mover's reward if the evaluation ends the playout here, or else -1."""
    if root.judge == BY_CUTOFF:
        lead = _lead(root, state, root.cutoff)
        return 1.0 * (lead > 0) if abs(lead) >= root.cutoff else -1.0
    if root.judge == BY_END or plies < root.leaf_depth:
        return -1.0
    if root.win_scale:
        chance = 1 / (1 + math.exp(-_lead(root, state, MATE) / root.win_scale))
        return min(max(chance, EPSILON), 1 - EPSILON)
    lead = _lead(root, state, 1)
    return 0.5 if lead == 0 else 1.0 * (lead > 0)


@kernel
def play_out(root: Root, state: State, sim: Simulation) -> float:
    """Return the reward of the side that is to move when it ends. The first position has already
    been searched for mate."""
    frame, limit = state.frames[0], plies_to_draw(root, state)
    for plies in range(min(LONGEST, limit)):
        left = limit - plies
        if left == 1:  # even a mate would come too late
            break
        if plies and root.mate_plies and mate_in_one(state.frames, 0):
            return 1.0
        reward = _judge(root, state, plies)
        if reward >= 0:
            return reward if left >= FADE else 0.5 + (reward - 0.5) * left / FADE
        top = root.playout_top
        move = draw_rated(root, state, sim, top) if top else _draw_capture(frame, sim)
        if move == NO_MOVE:
            return 0.0
        trace_move(sim, frame.board.turn, move)
        step(root, frame.board, move)
    return 0.5
