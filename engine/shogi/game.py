"""Shogi as the search core sees it. Black is seat 0."""

import numpy as np

from ..native.kernel import Array, Record, kernel, layout
from ..search.contract import Game
from .board import BOARD, FRAME, checkers, make_move, set_up
from .endings import (
    GAME_HISTORY,
    PLAY_ON,
    TREE_HISTORY,
    can_declare,
    note_position,
    repetition_reward,
)
from .evaluation import EVALUATION, MATE, advance, refresh
from .generation import list_evasions, list_legal
from .mate import mate_in_one, mate_in_three
from .pieces import NO_MOVE
from .playout import play_out, position_value
from .position import Position
from .quiescence import MAX_PLY
from .ratings import RATINGS, SURVEY, rate_moves

KERNEL_SETTINGS = ("playout_top", "leaf_depth", "cutoff", "quiescence", "mate_plies", "declare")
ROOT = layout(
    **dict.fromkeys((*KERNEL_SETTINGS, "judge"), np.int64),
    win_scale=np.float64,
    baseline=np.int64,  # what evaluations are measured against, for Black
    board=BOARD,
    history=GAME_HISTORY,
    ratings=RATINGS,
    evaluation=EVALUATION,
)
# The first frame has the position that the simulation has reached.
STATE = layout(frames=(FRAME, MAX_PLY + 2), history=TREE_HISTORY, survey=SURVEY)


@kernel
def _begin(root: Record, state: Record, sim: Record) -> None:
    state.frames[0].board = root.board
    state.history.length = 0


@kernel
def _seat_to_move(root: Record, state: Record) -> int:
    return state.frames[0].board.turn


@kernel
def _rule_reward(root: Record, state: Record) -> float:
    """At the root a move is wanted, whatever the rules say."""
    if not state.history.length:
        return PLAY_ON
    reward = repetition_reward(root.history, state.history)
    return (
        1.0 if reward == PLAY_ON and root.declare and can_declare(state.frames[0].board) else reward
    )


@kernel
def _short_mate(root: Record, state: Record, sim: Record) -> int:
    """Return a move that mates within `mate_plies`, and note how soon; or NO_MOVE."""
    move, plies = mate_in_one(state.frames, 0) if root.mate_plies else NO_MOVE, 1
    if not move and root.mate_plies >= 3:
        move, plies = mate_in_three(state.frames, 0), 3
    sim.plies_left = plies if move else 0
    return move


@kernel
def _list_moves(root: Record, state: Record, sim: Record) -> int:
    if _rule_reward(root, state) != PLAY_ON:
        return 0
    # The root is never evaluated, so its mate is found here, and gets nearly all the prior.
    mating = NO_MOVE if state.history.length else _short_mate(root, state, sim)
    frame = state.frames[0]
    count, total = list_legal(frame), 0.0
    rate_moves(root.ratings, frame, state.survey, count, sim.priors)
    for index in range(count):
        sim.moves[index] = frame.moves[index]
        total += sim.priors[index]
    for index in range(count if mating else 0):
        sim.priors[index] = 1 if sim.moves[index] == mating else 1e-4 * sim.priors[index] / total
    sim.plies_left = 0
    return count


@kernel
def _play(root: Record, state: Record, move: int) -> None:
    advance(root.evaluation, state.frames[0].board, move)
    note_position(state.history, state.frames[0].board)


@kernel
def _evaluate(root: Record, state: Record, sim: Record) -> bool:
    frame, reward = state.frames[0], _rule_reward(root, state)
    if reward == PLAY_ON and checkers(frame.board) and not list_evasions(frame):
        reward = 0.0
    if reward == PLAY_ON and _short_mate(root, state, sim):
        reward = 1.0
    is_exact = reward != PLAY_ON
    if not is_exact:
        reward = play_out(root, state, sim)
    sim.rewards[frame.board.turn], sim.rewards[1 - frame.board.turn] = reward, 1 - reward
    return is_exact


SHOGI = Game(ROOT, STATE, _begin, _seat_to_move, _list_moves, _play, _evaluate)


@kernel(cached=True)
def _replay(root: Record, state: Record, moves: Array) -> int:
    board = root.board
    set_up(board)
    root.history.length = 0
    note_position(root.history, board)
    for move in moves:
        make_move(board, move)
        note_position(root.history, board)
    for view in range(2):
        refresh(root.evaluation, board, view)
    state.frames[0].board = board
    return position_value(root, state, -MATE, MATE)


def fill_board(board: Record, position: Position) -> None:
    """Give a board what `set_up` needs."""
    board["cells"][:-1] = np.frombuffer(position.cells, np.int8)
    board["hands"], board["turn"] = np.frombuffer(position.hands, np.int8), position.to_move


def load_root(root: Record, state: Record, position: Position) -> int:
    """Load a position with its history, and return its evaluation for the side to move."""
    first, moves = position.start_and_moves()
    fill_board(root["board"], first)
    return _replay(root, state, np.array(moves, np.int64))
