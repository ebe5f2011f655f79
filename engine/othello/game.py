"""Othello as the search core sees it. Black is seat 0."""

import numpy as np

from ..native.intrinsics import count_bits, lowest_bit, nth_bit
from ..native.kernel import Record, kernel, layout
from ..native.rng import random_below, random_unit
from ..search.contract import AT_MOST, EXACT, NO_FLOOR, UNPROVEN, Game, Simulation, trace_move
from .board import count_empties, final_margin, legal_moves, played
from .evaluation.lookahead import INFINITE, look_ahead
from .evaluation.patterns import EVALUATION, SCRATCH, index_board
from .evaluation.priors import DESCRIBED, PRIORS, describe_moves, strength
from .evaluation.rewards import MARGINS
from .features import DISC
from .rules.position import PASS
from .solver.endgame import solve_margin
from .solver.table import TABLE

BOARD = layout(own=np.int64, other=np.int64, seat=np.int64)
KERNEL_SETTINGS = ("use_priors", "playout_moves", "leaf_depth", "leaf_solve")
ROOT = layout(
    table=TABLE,
    board=BOARD,
    **dict.fromkeys(KERNEL_SETTINGS, np.int64),
    rewards=(np.float64, len(MARGINS) + 1),  # by margin from -64; the last is there twice
    priors=PRIORS,
    evaluation=EVALUATION,
)
OthelloRoot = Record
STATE = layout(scratch=SCRATCH, board=BOARD, described=DESCRIBED)
OthelloState = Record


@kernel
def _begin(root: OthelloRoot, state: OthelloState, sim: Simulation) -> None:
    state.board = root.board


@kernel
def _seat_to_move(root: OthelloRoot, state: OthelloState) -> int:
    return state.board.seat


@kernel
def _list_moves(root: OthelloRoot, state: OthelloState, sim: Simulation) -> int:
    own, other = state.board.own, state.board.other
    moves = legal_moves(own, other)
    if not moves:
        sim.moves[0], sim.priors[0] = PASS, 1
        return 1 if legal_moves(other, own) else 0
    if root.use_priors:
        describe_moves(root.evaluation, state.scratch, own, other, state.described)
    count = count_bits(moves)
    for index in range(count):
        sim.moves[index] = lowest_bit(moves)
        sim.priors[index] = strength(root.priors, state.described, index) if root.use_priors else 1
        moves &= moves - 1
    return count


@kernel(inline=True)
def _play(root: OthelloRoot, state: OthelloState, move: int) -> None:
    board = state.board
    if move == PASS:
        board.own, board.other = board.other, board.own
    else:
        board.own, board.other = played(board.own, board.other, move)
    board.seat ^= 1


@kernel
def _draw_by_priors(root: OthelloRoot, state: OthelloState, sim: Simulation) -> int:
    count = _list_moves(root, state, sim)
    total = 0.0
    for index in range(count):
        total += sim.priors[index]
    left, index = total * random_unit(sim.rng) - sim.priors[0], 0
    while left > 0 and index < count - 1:
        index += 1
        left -= sim.priors[index]
    return sim.moves[index]


@kernel
def _play_out(root: OthelloRoot, state: OthelloState, sim: Simulation) -> None:
    board = state.board
    for _ in range(root.playout_moves):
        moves = legal_moves(board.own, board.other)
        if not moves and not legal_moves(board.other, board.own):
            return
        if not moves:
            move = PASS
        elif root.use_priors:
            move = _draw_by_priors(root, state, sim)
        else:
            move = nth_bit(moves, random_below(sim.rng, count_bits(moves)))
        trace_move(sim, board.seat, move)
        _play(root, state, move)


@kernel(inline=True)
def _give_rewards(root: OthelloRoot, state: OthelloState, sim: Simulation, value: int) -> None:
    """Set the rewards for a margin of the side to move, in the evaluation's units."""
    whole, part = (value + 64 * DISC) // DISC, value % DISC / DISC
    reward = root.rewards[whole] + part * (root.rewards[whole + 1] - root.rewards[whole])
    sim.rewards[state.board.seat], sim.rewards[1 - state.board.seat] = reward, 1 - reward


@kernel
def _estimate(root: OthelloRoot, state: OthelloState, depth: int) -> int:
    own, other = state.board.own, state.board.other
    if not legal_moves(own, other) and not legal_moves(other, own):
        return final_margin(own, other) * DISC
    index_board(state.scratch, own, other)
    return look_ahead(root.evaluation, state.scratch, own, other, depth, -INFINITE, INFINITE)


@kernel
def _evaluate(root: OthelloRoot, state: OthelloState, sim: Simulation) -> bool:
    own, other = state.board.own, state.board.other
    if count_empties(own, other) <= root.leaf_solve:
        guess = _estimate(root, state, 0) // DISC + 1
        lower, upper = solve_margin(root, state.scratch, sim, own, other, guess, 64)
        if lower == upper:
            _give_rewards(root, state, sim, lower * DISC)
            return True
    is_over = not legal_moves(own, other) and not legal_moves(other, own)
    _play_out(root, state, sim)
    _give_rewards(root, state, sim, _estimate(root, state, root.leaf_depth))
    return is_over


@kernel
def _nearest_margin(root: OthelloRoot, reward: float) -> int:
    nearest = -64
    for margin in range(-62, 65, 2):
        if abs(root.rewards[margin + 64] - reward) < abs(root.rewards[nearest + 64] - reward):
            nearest = margin
    return nearest


@kernel
def _solve(
    root: OthelloRoot, state: OthelloState, sim: Simulation, seat: int, guess: float, floor: float
) -> int:
    """Turns alternate, passes included, so `seat` is the side that is not to move."""
    own, other = state.board.own, state.board.other
    start = _nearest_margin(root, 1 - (guess if floor == NO_FLOOR else floor))
    enough = 64 if floor == NO_FLOOR else start
    lower, upper = solve_margin(root, state.scratch, sim, own, other, start, enough)
    _give_rewards(root, state, sim, lower * DISC)
    return EXACT if lower == upper else AT_MOST if lower >= enough else UNPROVEN


OTHELLO = Game(ROOT, STATE, _begin, _seat_to_move, _list_moves, _play, _evaluate, _solve)
