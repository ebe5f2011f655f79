"""Turning recorded games into boards, labels and features for the learners."""

import numpy as np

from ...native.intrinsics import count_bits, nth_bit
from ...native.kernel import Array, kernel, layout
from ...native.rng import random_below
from ...search.contract import Simulation
from ..board import count_empties, final_margin, flips, legal_moves, played
from ..evaluation import patterns
from ..evaluation.lookahead import INFINITE, look_ahead
from ..evaluation.patterns import LANES, MIDDLES, PATTERN_COUNT
from ..evaluation.priors import describe_moves
from ..features import DISC
from ..game import OthelloRoot, OthelloState
from ..rules.position import PASS, SQUARES
from ..solver.endgame import solve_margin

# A game is one of these for each number of empty squares. Those it never had are all zeros.
TURN = layout(own=np.int64, other=np.int64, move=np.int64)
TURNS = SQUARES + 1
FEATURE_COUNT = PATTERN_COUNT + 3


@kernel(cached=True)
def replay(own: int, other: int, moves: Array, turns: Array) -> int:
    """Fill in a game from its squares, without passes, and return how many were legal."""
    for number in range(len(moves)):
        square = moves[number]
        if not legal_moves(own, other):
            own, other = other, own
        if square >= PASS or (own | other) >> square & 1 or not flips(own, other, square):
            return number
        turn = turns[count_empties(own, other)]
        turn.own, turn.other, turn.move = own, other, square
        own, other = played(own, other, square)
    return len(moves)


@kernel(cached=True)
def list_results(games: Array, out: Array) -> None:
    """Give each turn of a finished game the margin that its mover ended with."""
    for game in range(len(games)):
        margin, next_mover, is_last = 0, 0, True
        for empties in range(TURNS):
            turn = games[game, empties]
            if not turn.own:
                continue
            mover, waiter = played(turn.own, turn.other, turn.move)
            if is_last and legal_moves(mover, waiter) | legal_moves(waiter, mover):
                break
            if is_last:
                margin = final_margin(waiter, mover)
            elif next_mover == mover:  # no pass came between
                margin = -margin
            out[game, empties], next_mover, is_last = margin, turn.own, False


@kernel(cached=True)
def play_randomly(turns: Array, steps: Array, sim: Simulation) -> None:
    """Make random moves on each board. One whose game ends is emptied."""
    for index in range(len(turns)):
        own, other = turns[index].own, turns[index].other
        for _ in range(steps[index]):
            if not legal_moves(own, other):
                own, other = other, own
            moves = legal_moves(own, other)
            if moves:
                square = nth_bit(moves, random_below(sim.rng, count_bits(moves)))
                own, other = played(own, other, square)
        is_on = (legal_moves(own, other) | legal_moves(other, own)) != 0
        turns[index].own, turns[index].other = own * is_on, other * is_on


@kernel(cached=True)
def label(
    root: OthelloRoot, state: OthelloState, sim: Simulation, turns: Array, horizon: int, out: Array
) -> None:
    """Give each board its margin, looking ahead until only `horizon` squares are empty."""
    evaluation, scratch = root.evaluation, state.scratch
    for index in range(len(turns)):
        own, other = turns[index].own, turns[index].other
        patterns.index_board(scratch, own, other)
        if horizon == 0:
            guess = patterns.estimate(evaluation, scratch, own, other) // DISC + 1
            out[index] = solve_margin(root, scratch, sim, own, other, guess, 64)[0]
        else:
            depth = max(count_empties(own, other) - horizon, 0)
            value = look_ahead(evaluation, scratch, own, other, depth, -INFINITE, INFINITE)
            out[index] = value / DISC


@kernel(cached=True)
def list_features(state: OthelloState, turns: Array, classes: Array, out: Array) -> None:
    """Give each board the classes of the weights that its evaluation sums."""
    for index in range(len(turns)):
        own, other = turns[index].own, turns[index].other
        empties = count_empties(own, other)
        patterns.index_board(state.scratch, own, other)
        for lane in range(PATTERN_COUNT):
            out[index, lane] = classes[
                MIDDLES[lane] + state.scratch.indices[empties * LANES + lane]
            ]
        counts = patterns.count_features(legal_moves(own, other), legal_moves(other, own), empties)
        for column, place in enumerate(counts):
            out[index, PATTERN_COUNT + column] = classes[place]


@kernel(cached=True)
def list_choices(
    root: OthelloRoot,
    state: OthelloState,
    turns: Array,
    values: Array,
    starts: Array,
    picked: Array,
) -> None:
    """Fill in the arrays of `Choices`. `values` has a row for each of the priors' groups."""
    described = state.described
    for index in range(len(turns)):
        turn, start = turns[index], starts[index]
        count = describe_moves(root.evaluation, state.scratch, turn.own, turn.other, described)
        for move in range(count):
            values[0, start + move] = described.gap[move]
            values[1, start + move] = described.place[move]
            values[2, start + move] = described.replies[move]
            if described.square[move] == turn.move:
                picked[index] = start + move
        starts[index + 1] = start + count
