"""Shogi as the search core sees it. Black is seat 0."""

import numpy as np

from ..native.kernel import Array, Record, kernel, layout
from ..native.rng import scramble
from ..search.contract import NO_KEY, Game, Simulation
from .board import endings
from .board.board import BOARD, FRAME, checkers, fill_board, make_move, set_up
from .board.endings import FOURFOLD, PLAY_ON, add_position, plies_to_draw
from .board.generation import list_evasions, list_legal
from .evaluation.king_piece import EVALUATION, MATE, refresh
from .evaluation.nnue import ACCUMULATOR_CACHE, NNUE, network_priors
from .evaluation.playout import EPSILON, play_out, position_value
from .evaluation.quiescence import EVAL_ENTRIES, EVAL_ENTRY, MAX_PLY, step
from .evaluation.ratings import MOVE_FEATURES, RATINGS, rate_moves
from .rules.pieces import NO_MOVE, NOWHERE
from .rules.position import Position
from .solver.children import SOLVER
from .solver.dfpn import solve_mate
from .solver.short_mates import mate_in_one, mate_in_three
from .solver.table import ANY_LENGTH, ENTRY

KERNEL_SETTINGS = ("playout_top", "leaf_depth", "cutoff", "quiescence", "mate_plies")
KERNEL_SETTINGS += ("repeats", "declare")
ROOT = layout(
    network=NNUE,  # first, so that its rows begin on cache lines
    **dict.fromkeys((*KERNEL_SETTINGS, "judge", "network_values", "network_priors"), np.int64),
    win_scale=np.float64,
    prior_temperature=np.float64,
    baseline=np.int64,  # what evaluations are measured against, for Black
    last_ply=np.int64,  # the move that draws the game, counted from the history's first position
    board=BOARD,
    history=endings.GAME_HISTORY,
    ratings=RATINGS,
    evaluation=EVALUATION,
)
ShogiRoot = Record
STATE = layout(
    accumulators=ACCUMULATOR_CACHE,
    valued=(EVAL_ENTRY, EVAL_ENTRIES),  # the evaluation cache
    frames=(FRAME, MAX_PLY + 2),  # the first has the position that the simulation has reached
    history=endings.TREE_HISTORY,
    features=MOVE_FEATURES,
    solver=SOLVER,
    proofs=(ENTRY, 1 << 17),  # df-pn's transposition table
)
ShogiState = Record


@kernel
def _begin(root: ShogiRoot, state: ShogiState, sim: Simulation) -> None:
    state.frames[0].board = root.board
    state.history.length = 0


@kernel
def _seat_to_move(root: ShogiRoot, state: ShogiState) -> int:
    return state.frames[0].board.turn


@kernel
def _rule_reward(root: ShogiRoot, state: ShogiState) -> float:
    """Return the mover's reward if a rule ends the game, or PLAY_ON. The root always plays on."""
    if not state.history.length:
        return PLAY_ON
    reward = endings.repetition_reward(root.history, state.history, FOURFOLD)
    if reward != PLAY_ON:
        return reward
    if plies_to_draw(root, state) <= 0:
        return 0.5
    return 1.0 if root.declare and endings.can_declare(state.frames[0].board) else PLAY_ON


@kernel
def _expected_repetition(root: ShogiRoot, state: ShogiState) -> float:
    """Return the reward if a cycle that has been played `repeats` times goes on, or PLAY_ON."""
    if root.repeats == FOURFOLD or not state.history.length:
        return PLAY_ON
    reward = endings.repetition_reward(root.history, state.history, root.repeats)
    return reward if reward == PLAY_ON else min(max(reward, EPSILON), 1 - EPSILON)


@kernel
def _position_key(root: ShogiRoot, state: ShogiState) -> int:
    """The ply keeps a line from meeting itself, and the checks decide who loses by a repetition.

    With `repeats` above 2, a line could count another's occurrences, and prove a draw falsely.
    """
    if root.repeats > 2 or _expected_repetition(root, state) != PLAY_ON:
        return NO_KEY
    past = root.history.length + state.history.length
    for back in range(2):
        past = past << 20 | endings.checks_in_a_row(root.history, state.history, back)
    return state.frames[0].board.key ^ scramble(past)


@kernel
def _short_mate(root: ShogiRoot, state: ShogiState) -> tuple[int, int]:
    """Return a move that mates within `mate_plies`, and in how many; or NO_MOVE."""
    move, plies = mate_in_one(state.frames, 0) if root.mate_plies else NO_MOVE, 1
    if not move and root.mate_plies >= 3:
        move, plies = mate_in_three(state.frames, 0), 3
    return move, plies if move else 0


@kernel
def _list_moves(root: ShogiRoot, state: ShogiState, sim: Simulation) -> int:
    if _rule_reward(root, state) != PLAY_ON or _expected_repetition(root, state) != PLAY_ON:
        return 0
    # The root is never evaluated, so its mate is found here, and gets nearly all the prior.
    mating = NO_MOVE if state.history.length else _short_mate(root, state)[0]
    frame = state.frames[0]
    count, total = list_legal(frame), 0.0
    if root.network_priors:
        network_priors(root.network, state, count, root.prior_temperature, sim.priors)
    else:
        rate_moves(root.ratings, frame, state.features, count, sim.priors)
    for index in range(count):
        sim.moves[index] = frame.moves[index]
        total += sim.priors[index]
    for index in range(count if mating else 0):
        sim.priors[index] = 1 if sim.moves[index] == mating else 1e-4 * sim.priors[index] / total
    return count


@kernel
def _play(root: ShogiRoot, state: ShogiState, move: int) -> None:
    step(root, state.frames[0].board, move)
    add_position(state.history, state.frames[0].board)


@kernel
def _evaluate(root: ShogiRoot, state: ShogiState, sim: Simulation) -> bool:
    frame, reward = state.frames[0], _rule_reward(root, state)
    if reward == PLAY_ON and checkers(frame.board) and not list_evasions(frame):
        reward = 0.0
    sim.plies_left = _short_mate(root, state)[1] if reward == PLAY_ON else 0
    if sim.plies_left and sim.plies_left >= plies_to_draw(root, state):
        sim.plies_left = 0
    if sim.plies_left:
        reward = 1.0
    is_exact = reward != PLAY_ON
    if not is_exact:
        reward = _expected_repetition(root, state)
    if reward == PLAY_ON:
        reward = play_out(root, state, sim)
    sim.rewards[frame.board.turn], sim.rewards[1 - frame.board.turn] = reward, 1 - reward
    return is_exact


@kernel
def _ends_by_repetition(root: ShogiRoot, state: ShogiState, move: int) -> bool:
    after = state.frames[1]
    after.board = state.frames[0].board
    make_move(after.board, move)
    add_position(state.history, after.board)
    reward = endings.repetition_reward(root.history, state.history, FOURFOLD)
    state.history.length -= 1
    return reward != PLAY_ON


@kernel
def _long_mate(state: ShogiState, sim: Simulation, effort: int, within: int) -> tuple[int, int]:
    """Return the solver's mating move and the mate's length, or NO_MOVE."""
    solver, board = state.solver, state.frames[0].board
    solver.frames[0].board, solver.effort = board, effort
    if solve_mate(solver, state.proofs, sim, board.turn, within, NOWHERE):
        return solver.frames[0].best, solver.steps[0].result.plies
    return NO_MOVE, 0


@kernel
def _find_win(root: ShogiRoot, state: ShogiState, sim: Simulation, effort: int) -> bool:
    board, left = state.frames[0].board, plies_to_draw(root, state)
    move, plies = mate_in_one(state.frames, 0), 1
    if not move:  # the solver's first mate may be a long one
        move, plies = mate_in_three(state.frames, 0), 3
    if not move:
        move, plies = _long_mate(state, sim, effort, ANY_LENGTH)
    if plies >= left > 5:  # too late, but a shorter one may be in time; its length is odd
        move, plies = _long_mate(state, sim, effort, (left - 2) | 1)
    if not move or plies >= left or _ends_by_repetition(root, state, move):
        return False
    sim.moves[0], sim.plies_left = move, plies - 1
    sim.rewards[board.turn], sim.rewards[1 - board.turn] = 1.0, 0.0
    return True


_KERNELS = _begin, _seat_to_move, _list_moves, _play, _evaluate
SHOGI = Game(ROOT, STATE, *_KERNELS, find_win=_find_win, position_key=_position_key)


@kernel(cached=True)
def _replay(root: ShogiRoot, state: ShogiState, moves: Array) -> int:
    board = root.board
    set_up(board)
    root.history.length = 0
    add_position(root.history, board)
    for move in moves:
        make_move(board, move)
        add_position(root.history, board)
    for view in range(2):
        refresh(root.evaluation, board, view)
    state.frames[0].board = board
    return position_value(root, state, -MATE, MATE)


def load_root(
    root: ShogiRoot,
    state: ShogiState,
    position: Position,
    max_moves: int = 0,
    handicap: bool = True,
) -> int:
    """Load a position with its history, and return its evaluation for the side to move."""
    first, moves = position.start_and_moves()
    fill_board(root["board"], first)
    root["board"]["handicap"] = first.handicap_points() if handicap else 0
    # A game that has gone on past the limit is evidently not bound by it.
    last_ply = max_moves - first.earlier_plies
    root["last_ply"] = last_ply if last_ply > position.plies else endings.NO_LIMIT
    return _replay(root, state, np.array(moves, np.int64))
