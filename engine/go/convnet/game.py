"""Go on a network, as the search core sees it. Black is seat 0."""

import math

import numpy as np

from ...native.kernel import kernel
from ...search.contract import LEAD, WIN_RATE, Game, Simulation
from ..board.board import end_of, is_legal, make_move, sign
from ..board.history import extend_history, repeats
from ..rules.points import BLACK, PASS, STRIDE
from .benson import count_all_alive
from .evaluator import evaluate_position, run_network
from .inputs import find_bans
from .records import LOGIT_UNIT, OWNERSHIP_UNIT, ROOT, STATE, Root, State

MOST_PASS_ODDS = 19.0  # however sure the network is of a pass, other moves get a look
LEAST_PASS_ODDS = 0.3  # once the game is ending
ANY_SYMMETRY = -1


@kernel
def _begin(root: Root, state: State, sim: Simulation) -> None:
    state.board = root.boards[0]
    state.earlier[1], state.earlier[0] = root.boards[1], root.boards[2]
    state.depth = state.played_balance = 0
    state.is_evaluated = False


@kernel
def _seat_to_move(root: Root, state: State) -> int:
    return state.board.to_move - BLACK


@kernel
def _list_moves(root: Root, state: State, sim: Simulation) -> int:
    board, logits, count, total = state.board, state.evaluation.logits, 0, 1e-30
    if board.passes >= 2:
        return 0
    evaluate_position(root, state, sim)
    top = logits[PASS]
    for point in range(STRIDE, end_of(board)):
        if is_legal(board, point) and not repeats(root, state, point):
            sim.moves[count], top = point, max(top, logits[point])
            count += 1
    sim.moves[count] = PASS
    for index in range(count + 1):
        power = (logits[sim.moves[index]] - top) * root.prior_sharpness / LOGIT_UNIT
        sim.priors[index] = math.exp(max(power, -40.0))
        total += sim.priors[index] * (index < count)
    least = LEAST_PASS_ODDS * total * root.is_ending
    sim.priors[count] = min(max(sim.priors[count], least), MOST_PASS_ODDS * total)
    return count + 1


@kernel
def _play(root: Root, state: State, move: int) -> None:
    board = state.board
    state.earlier[state.depth & 1] = board
    state.played_balance += sign(board.to_move) * (move != PASS)
    make_move(board, state.reader, move)
    extend_history(root, state)
    state.is_evaluated = False


@kernel
def _score_utility(root: Root, score: float, deviation: float, size: int) -> float:
    """Return what Black's uncertain margin is worth, from 0 to 1, by Wu's (2019) two arctangents.

    The gentle one is around an even game, and the steep one around what the root expects.
    """
    utility = 0.5
    for spread, weight in ((-1.732, 1 / 6), (0.0, 2 / 3), (1.732, 1 / 6)):  # Gauss-Hermite
        margin = score + spread * deviation
        steep = math.atan((margin - root.score_center) / (0.75 * size))
        utility += weight * (0.25 * math.atan(margin / (2 * size)) + 0.75 * steep) / math.pi
    return utility


@kernel
def _evaluate(root: Root, state: State, sim: Simulation) -> bool:
    """After two passes, the network says who would win by playing on, and so which stones die."""
    board, found, side = state.board, state.evaluation, sign(state.board.to_move)
    is_final = board.passes >= 2 and root.all_alive != 0
    if is_final:
        lead = score = count_all_alive(state.regions, board) - root.komi
        win, deviation = 0.5 + 0.5 * np.sign(score), 0.0
    else:
        evaluate_position(root, state, sim)
        win, deviation = 0.5 + 0.5 * side * (found.win - found.loss), float(found.deviation)
        lead, score = side * float(found.lead), side * float(found.score)
        state.ownership_count += 1
        for point in range(STRIDE, end_of(board)):
            state.ownership[point] += side / OWNERSHIP_UNIT * found.ownership[point]
    utility = _score_utility(root, score, deviation, board.size)
    sim.rewards[0] = win + root.score_weight * (utility - win)
    sim.rewards[1] = 1 - sim.rewards[0]
    sim.rewards[WIN_RATE], sim.rewards[LEAD] = win, lead
    return False  # even a final count proves nothing, as a proof has no room for the lead


@kernel(cached=True)
def evaluate_root(root: Root, state: State, sim: Simulation, symmetry: int) -> None:
    """Fill `state.evaluation`. Only ANY_SYMMETRY goes through the cache."""
    _begin(root, state, sim)
    if symmetry == ANY_SYMMETRY:
        evaluate_position(root, state, sim)
    else:
        find_bans(root, state)
        run_network(root, state, symmetry, False)


CONVNET_GO = Game(ROOT, STATE, _begin, _seat_to_move, _list_moves, _play, _evaluate, has_lead=True)
