"""Fitting a policy to played moves by cross-entropy: in training, and to model each opponent."""

import math
from collections.abc import Sequence

import numpy as np

from ...models.softmax import (
    CANDIDATES,
    Candidates,
    Learner,
    adagrad_step,
    find,
    new_learner,
    score,
    softmax,
)
from ...native.kernel import Array, Record, kernel, layout, new_record
from ..rules.board import BOARD, DaifugoBoard, play_move
from ..rules.cards import SEATS
from ..rules.generation import list_legal
from ..rules.position import EVERYONE, Example
from .play_features import describe

# Sums over the turns that had a choice.
TALLY = layout(
    choices=np.int64,
    top=np.int64,  # the policy's first choice was played
    chance=np.float64,  # that the policy gave the move played
    log_likelihood=np.float64,
    score_gap=np.float64,  # the policy's expected score, less that of the move played
)
Tally = Record
PLAYS, GIFTS = range(2)

INERTIA = 10.0  # AdaGrad's initial sum of squares
SHARPNESS_RATE = 0.1  # of learning an opponent's 1 / temperature, as a share of the weights' rate
SHARPNESS = (0.1, 1.5)  # its limits


@kernel(inline=True)
def _imitate_move(
    learner: Learner, candidates: Candidates, picked: int, temperature: float, tally: Tally
) -> None:
    best = score(candidates, learner.weights)
    softmax(candidates, best, temperature, 0.0, 2.0)
    tally.choices += 1
    tally.top += best == picked
    tally.chance += candidates.chances[picked]
    tally.log_likelihood += math.log(candidates.chances[picked] + 1e-7)
    for index in range(candidates.count):
        candidates.slopes[index] = (index == picked) - candidates.chances[index]
        tally.score_gap -= candidates.slopes[index] * candidates.scores[index]
    if learner.rate:
        adagrad_step(learner, candidates)


@kernel(cached=True)
def _imitate_game(
    learner: Learner,
    board: DaifugoBoard,
    moves: Array,
    seats: int,
    temperature: float,
    candidates: Candidates,
    tallies: Array,
) -> None:
    for turn in range(len(moves)):
        if seats >> board.mover & 1:
            hand = board.hands[board.mover]
            candidates.count = list_legal(board, hand, candidates.moves)
            picked = find(candidates, moves[turn])
            if candidates.count > 1 and picked >= 0:
                describe(candidates, board, hand)
                tally = tallies[GIFTS if board.owing else PLAYS]
                _imitate_move(learner, candidates, picked, temperature, tally)
        play_move(board, moves[turn])


def imitate(
    learner: Learner, games: Sequence[Example], seats: int = EVERYONE, temperature: float = 1.0
) -> Array:
    """Learn from the moves of a set of seats.

    Return the tallies of PLAYS and of GIFTS, each move having been predicted before it was learned.
    """
    candidates, boards, tallies = new_record(CANDIDATES), np.zeros(1, BOARD), np.zeros(2, TALLY)
    for game in games:
        boards[0] = game.start
        _imitate_game(learner, boards[0], game.moves, seats, temperature, candidates, tallies)
    return tallies


def measure(weights: Array, games: Sequence[Example]) -> Array:
    return imitate(new_learner(weights.astype(np.float32), 0, 1), games)


class Opponents:
    def __init__(self, models: Array, rate: float) -> None:
        """`models` has a row of weights for each player, and is changed in place."""
        self._learners = [new_learner(weights, rate, INERTIA) for weights in models]
        self._rate = rate
        self.temperatures = np.ones(SEATS)  # by player

    def learn(self, game: Example, players: Sequence[int], own_seat: int) -> None:
        for seat, player in enumerate(players):
            if seat != own_seat:
                temperature = self.temperatures[player]
                tally = imitate(self._learners[player], [game], 1 << seat, temperature)[PLAYS]
                sharpness = 1 / temperature - SHARPNESS_RATE * self._rate * tally["score_gap"]
                self.temperatures[player] = 1 / np.clip(sharpness, *SHARPNESS)
