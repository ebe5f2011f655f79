"""Improving the policy by its gradient, in games against the model of the others.

At each of the learner's turns, its likeliest moves are played out on the true deal with the same
random numbers. The true deal is a fair sample of those that fit what the player has seen, so
the hidden hands need no inferring.
"""

import random
from collections.abc import Generator

import numpy as np

from ...models.softmax import CANDIDATES, Learner, adagrad_step, softmax
from ...native.kernel import Array, Record, kernel, layout, new_record
from ...native.rng import random_bits, scramble
from ..evaluation.playout import pick_move, play_out, score_moves
from ..evaluation.rewards import HORIZON, POINTS
from ..game import DaifugoRoot, DaifugoState
from ..player import DaifugoPlayer
from ..rules.board import BOARD, play_move
from ..rules.cards import SEATS
from ..rules.generation import list_legal
from ..rules.series import Series
from .supervised import PolicyFit

EXPLORATION = 2.5  # the temperature of the policy whose reward is maximized
LEAST_CHANCE = 0.03  # of a move that is played out
INERTIA = 0.1  # where AdaGrad's sums of squares begin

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


class Reinforcement(PolicyFit):
    """Trains the player's policy in place. A step is a game, and each deal is played from every
    seat. The rate falls to nothing by the end."""

    def __init__(self, player: DaifugoPlayer, games: int, rate: float, seed: int) -> None:
        self._player, self._seed, self.steps = player, seed, games
        self._rng = np.array(random.Random(seed).getrandbits(63), np.uint64)  # the playouts'
        self._places = np.zeros((min(5, games), SEATS), np.int64)  # counts, by fifth of the run
        super().__init__(player.policy, rate, INERTIA, rng=self._rng, places=self._places)

    def take(self, first: int = 0) -> Generator[str, None, None]:
        player, series, orders = self._player, Series(self._seed), random.Random(self._seed)
        state, turn = player.searcher.new_workspace()[0], new_record(TURN)
        state["rng"]["state"] = self._rng
        orders.getrandbits(63)  # those went to `_rng`
        for game in range(0, self.steps, SEATS):
            order = orders.sample(range(SEATS), SEATS)
            if game + SEATS <= first:
                continue
            start = series.deal(game // SEATS + 1, order).position().start
            learner = self._learner._replace(rate=self._learner.rate * (1 - game / self.steps))
            for seat in range(max(first - game, 0), min(SEATS, self.steps - game)):
                player.seat([0] * SEATS, seat, HORIZON)
                turn["board"], turn["seat"] = start, seat
                place = _learn_game(player.searcher.root, state, turn, learner)
                self._places[(game + seat) * len(self._places) // self.steps, place] += 1
                self._rng[...] = state["rng"]["state"]
                yield ""

    def mean_points(self) -> Array:
        """Return the points a game in each fifth of the run."""
        return self._places @ POINTS / self._places.sum(axis=1)
