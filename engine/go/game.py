"""Go as the search core sees it, and loading a `Position` as its root. Black is seat 0."""

import math
from collections.abc import Mapping

import numpy as np

from ..models.ranker import RANKING, fill_ranker
from ..native.kernel import Array, Record, kernel, layout
from ..search.contract import Game, Simulation
from ..search.settings import MAX_DEPTH, Settings
from .board.board import BOARD, GoBoard, end_of, is_sensible_move, make_move, sign
from .board.history import HISTORY_FIELDS, extend_history, load_board, load_history, repeats
from .evaluation.last_good_reply import learn_replies
from .evaluation.playout import count_area, play_out
from .evaluation.priors import count_stones, describe_move, strength
from .evaluation.ranker import MOVE_FEATURES, RANKER, rate_moves
from .evaluation.replies import find_replies
from .evaluation.sampling import SAMPLER
from .evaluation.tables import GROUP_COUNT, POLICY, fill_policy, fill_priors
from .rules.points import BLACK, CELLS, EMPTY, PASS, STRIDE
from .rules.situation import Situation
from .settings import PRIORS

# The share of the priors that passing gets: records of games say nothing about it.
PASS_PRIOR, PASS_PRIOR_AFTER_PASS, PASS_PRIOR_AT_END = 0.001, 0.03, 0.2
BY_PATTERNS, BY_NETWORK, FLAT = range(3)  # the choices of the setting `priors`

ROOT_FIELDS = {
    "komi": np.float64,  # all that is taken off Black's area
    "other_komi": np.float64,  # what is added to that for the other count, by area or territory
    "other_weight": np.float64,  # the other count's share of the reward, once `is_ending`
    "score_weight": np.float64,
    "score_span": np.float64,  # the margin that earns all of that share of the reward
    "prior_sharpness": np.float64,
    "priors": np.int64,
    "mercy": np.int64,
    "stone_cost": np.int64,  # 1 under territory scoring, where a stone played costs a point
    "is_ending": np.int64,  # the game is nearly over, and a needless stone may cost a point
    "all_alive": np.int64,
    "board": BOARD,
    **HISTORY_FIELDS,
    "policy": POLICY,
}
ROOT = layout(**ROOT_FIELDS, network=RANKER)
GoRoot = Record
STATE = layout(
    board=BOARD,
    sampler=SAMPLER,
    played_balance=np.int64,  # stones played in the tree, Black's less White's
    depth=np.int64,
    history=(np.int64, MAX_DEPTH),
    values=(np.int32, GROUP_COUNT),
    owners=(np.int8, CELLS),
    features=MOVE_FEATURES,
    ranking=RANKING,
)
GoState = Record


@kernel
def _begin(root: GoRoot, state: GoState, sim: Simulation) -> None:
    state.board = root.board
    state.depth = state.played_balance = 0


@kernel
def _seat_to_move(root: GoRoot, state: GoState) -> int:
    return state.board.to_move - BLACK


@kernel
def list_points(root: GoRoot, state: GoState, sim: Simulation) -> int:
    """List every legal move that fills no true eye, with equal priors."""
    board, count = state.board, 0
    for point in range(STRIDE, end_of(board)):
        if is_sensible_move(board, point) and not repeats(root, state, point):
            sim.moves[count], sim.priors[count] = point, 1
            count += 1
    return count


@kernel
def rate_by_patterns(root: GoRoot, state: GoState, sim: Simulation, count: int) -> None:
    board, replies = state.board, state.sampler.replies
    find_replies(board, replies)
    stones = count_stones(board)
    for index in range(count):
        describe_move(board, replies, sim.moves[index], stones, state.values)
        sim.priors[index] = strength(root.policy, state.values)


@kernel
def _rate_by_ranker(root: GoRoot, state: GoState, sim: Simulation, count: int) -> None:
    ranking = state.ranking
    ranking.count = count
    rate_moves(root.network, state.board, state.sampler.replies, state.features, sim.moves, ranking)
    for index in range(count):
        power = min(max(ranking.scores[index] * root.prior_sharpness, -40.0), 40.0)
        sim.priors[index] = math.exp(np.float32(power))


@kernel
def add_pass(root: GoRoot, board: GoBoard, sim: Simulation, count: int) -> int:
    total = 1e-30
    for index in range(count):
        total += sim.priors[index]
    sim.moves[count] = PASS
    share = PASS_PRIOR_AFTER_PASS if board.passes else PASS_PRIOR
    sim.priors[count] = total * (PASS_PRIOR_AT_END if root.is_ending else share)
    return count + 1


@kernel
def _list_moves(root: GoRoot, state: GoState, sim: Simulation) -> int:
    if state.board.passes >= 2:
        return 0
    count = list_points(root, state, sim)
    if root.priors == BY_NETWORK and count:
        _rate_by_ranker(root, state, sim, count)
    elif root.priors == BY_PATTERNS:
        rate_by_patterns(root, state, sim, count)
    return add_pass(root, state.board, sim, count)


@kernel
def _play(root: GoRoot, state: GoState, move: int) -> None:
    board = state.board
    state.played_balance += sign(board.to_move) * (move != PASS)
    make_move(board, root.policy, move)
    extend_history(root, state)


@kernel
def _evaluate(root: GoRoot, state: GoState, sim: Simulation) -> bool:
    """Two passes are final only if all stones count as alive; else a playout finds the dead."""
    board = state.board
    is_final = board.passes >= 2 and root.all_alive != 0
    # Under territory scoring, whoever moves next fills the last neutral point half of the time,
    # unless a pass has shown that there is none.
    stones = state.played_balance + sign(board.to_move) / 2 * (board.passes == 0)
    offset = root.komi + root.stone_cost * stones
    other_offset = root.komi + root.other_komi + (1 - root.stone_cost) * stones
    if is_final or play_out(board, root.policy, state.sampler, sim, root.mercy, int(offset)):
        margin = count_area(board, state.owners) - offset
    else:
        margin = 2 * (board.balance - offset)
    if root.policy.good_reply_share:
        learn_replies(state.sampler.good_replies, sim, int(margin < 0))
    win = 0.5 + 0.5 * np.sign(margin)
    if root.is_ending:
        win += root.other_weight * (0.5 + 0.5 * np.sign(margin + offset - other_offset) - win)
    share = min(max(0.5 + 0.5 * margin / root.score_span, 0.0), 1.0)
    sim.rewards[0] = win + root.score_weight * (share - win)
    sim.rewards[1] = 1 - sim.rewards[0]
    return is_final


GO = Game(ROOT, STATE, _begin, _seat_to_move, _list_moves, _play, _evaluate)


def load_policy(root: GoRoot, weights: Mapping[str, Array], settings: Settings) -> None:
    """Fill in the playouts and the priors."""
    priors = PRIORS.index(settings["priors"])
    fill_policy(root["policy"], weights, settings["playout_temperature"])
    if priors == BY_NETWORK and "network.rows" in weights:
        fill_ranker(root["network"], weights)
    elif priors != FLAT:
        priors = BY_PATTERNS
        fill_priors(root["policy"], weights, settings["prior_temperature"])
    root["priors"] = priors
    root["policy"]["good_reply_share"] = settings["good_replies"]
    root["policy"]["keeps_seki"] = settings["keep_seki"]


def load_root(root: GoRoot, situation: Situation) -> None:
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
    load_history(root, board, position, rules)
    root["all_alive"], root["score_span"] = rules.all_alive, position.size**2
    root["stone_cost"] = rules.scoring == "territory"
    root["komi"], root["other_weight"] = situation.offset, rules.other_weight
    root["other_komi"] = situation.counted_otherwise().offset - situation.offset
