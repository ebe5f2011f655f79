"""Improving the policy by its gradient, in games against the model of the others.

At each of the learner's turns, its likeliest moves are played out on the true deal with the same
luck. The true deal is a fair draw from what the player could believe, so nothing is inferred.
"""

import random
from collections.abc import Iterator

import numpy as np

from ...models.softmax import CANDIDATES, Learner, adagrad_step, new_learner, softmax
from ...native.kernel import Record, kernel, layout, new_record
from ...native.rng import random_bits, scramble
from ..evaluation.playout import pick_move, play_out, score_moves
from ..evaluation.rewards import HORIZON
from ..game import DaifugoRoot, DaifugoState
from ..player import DaifugoPlayer
from ..rules.board import BOARD, play_move
from ..rules.cards import SEATS
from ..rules.generation import list_legal
from ..rules.series import Series

EXPLORATION = 2.5  # the temperature of the policy whose reward is climbed
LEAST_CHANCE = 0.03  # of a move that is played out
INERTIA = 0.1

TURN = layout(board=BOARD, seat=np.int64, candidates=CANDIDATES)
Turn = Record


@kernel
def _learn_turn(root: DaifugoRoot, state: DaifugoState, turn: Turn, learner: Learner) -> None:
    """Step towards the moves that do better than the policy expects."""
    candidates, luck = turn.candidates, scramble(random_bits(state.rng))
    mean = total = 0.0
    for index in range(candidates.count):
        if candidates.chances[index] >= LEAST_CHANCE:
            state.board, state.rng.state = turn.board, luck
            play_move(state.board, candidates.moves[index])
            candidates.slopes[index] = root.rewards[play_out(root, state, turn.seat)]
            mean += candidates.chances[index] * candidates.slopes[index]
            total += candidates.chances[index]
    for index in range(candidates.count):
        chance, gain = candidates.chances[index], candidates.slopes[index] - mean / total
        candidates.slopes[index] = chance * gain if chance >= LEAST_CHANCE else 0
    adagrad_step(learner, candidates)


@kernel(cached=True)
def _learn_game(root: DaifugoRoot, state: DaifugoState, turn: Turn, learner: Learner) -> int:
    """Play on from `turn`, and return the learner's place."""
    board, candidates = turn.board, turn.candidates
    while board.alive >> turn.seat & 1:
        if board.mover != turn.seat:
            state.board = board
            play_move(board, pick_move(root, state)[0])
            continue
        candidates.count, best = list_legal(board, board.hands[board.mover], candidates.moves), 0
        if candidates.count > 1:
            best = score_moves(root, candidates, board)
            softmax(candidates, best, EXPLORATION, 0.0, 2.0)
            if learner.rate and LEAST_CHANCE <= candidates.chances[best] <= 1 - LEAST_CHANCE:
                _learn_turn(root, state, turn, learner)
        play_move(board, candidates.moves[best])
    return board.places[turn.seat]


def reinforce(player: DaifugoPlayer, games: int, rate: float, seed: int) -> Iterator[int]:
    """Train the player's policy in place, and yield its place in each game.

    The rate falls to nothing by the end. Each deal is played from every seat.
    """
    root, series, rng = player.searcher.root, Series(seed), random.Random(seed)
    state, turn = player.searcher.new_workspace()[0], new_record(TURN)
    learner = new_learner(player.policy, rate, INERTIA)
    state["rng"]["state"] = rng.getrandbits(63)
    for game in range(0, games, SEATS):
        start = series.deal(game // SEATS + 1, rng.sample(range(SEATS), SEATS)).position().start
        learner = learner._replace(rate=rate * (1 - game / games))
        for seat in range(min(SEATS, games - game)):
            player.seat([0] * SEATS, seat, HORIZON)
            turn["board"], turn["seat"] = start, seat
            yield _learn_game(root, state, turn, learner)
