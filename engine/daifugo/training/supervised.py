"""Fitting the policy by cross-entropy to the moves of recorded games, or of self-play."""

import random
from collections.abc import Generator, Sequence

import numpy as np

from ...learning.steps import Steps
from ...models.checks import MAX_WEIGHT
from ...models.softmax import new_learner
from ...native.kernel import Array
from ..evaluation.imitation import PLAYS, imitate
from ..features import SIZE
from ..player import DaifugoPlayer
from ..rules.cards import SEATS
from ..rules.position import Example
from ..rules.series import Series
from ..self_play import play_game

RECORD_INERTIA, SELF_PLAY_INERTIA = 0.5, 10.0  # where AdaGrad's sums of squares begin
GAMES_IN_STEP = 200


class PolicyFit(Steps):
    """Steps that change `policy` in place, by AdaGrad."""

    def __init__(self, policy: Array, rate: float, inertia: float, **state: Array) -> None:
        self.policy, self._learner = policy, new_learner(policy, rate, inertia)
        self.state = {"policy": policy, "squares": self._learner.squares, **state}

    def is_sound(self) -> bool:
        return abs(self.policy).max() <= MAX_WEIGHT and self._learner.squares.min() > 0


class RecordFit(PolicyFit):
    """Begins with zeros. The rate falls with each epoch."""

    def __init__(self, games: Sequence[Example], epochs: int, rate: float, seed: int) -> None:
        super().__init__(np.zeros(SIZE, np.float32), rate, RECORD_INERTIA)
        self._games, self._epochs, self._seed = games, epochs, seed
        self._starts = range(0, len(games), GAMES_IN_STEP)
        self.steps = epochs * len(self._starts)

    def take(self, first: int = 0) -> Generator[str, None, None]:
        games, rng = list(self._games), random.Random(self._seed)
        for epoch in range(self._epochs):
            rng.shuffle(games)
            learner = self._learner._replace(rate=self._learner.rate * (1 - epoch / self._epochs))
            for start in self._starts[max(first - epoch * len(self._starts), 0) :]:
                plays = imitate(learner, games[start : start + GAMES_IN_STEP])[PLAYS]
                yield f"log-likelihood {plays['log_likelihood'] / max(plays['choices'], 1):.4f}"


class SelfPlayFit(PolicyFit):
    """A copy of the player's policy learns from each game that five of the player play."""

    def __init__(self, player: DaifugoPlayer, games: int, rate: float, seed: int) -> None:
        self._order = np.arange(SEATS)  # in which the last game ended, which gives the classes
        super().__init__(player.policy.copy(), rate, SELF_PLAY_INERTIA, order=self._order)
        self._player, self._series, self.steps = player, Series(seed), games

    def is_sound(self) -> bool:
        return super().is_sound() and sorted(self._order) == [*range(SEATS)]

    def step(self, number: int) -> str:
        series = self._series
        self._player.reseed(series.seed << 32 | number)
        deal = series.deal(number + 1, self._order.tolist())
        played, game = play_game([self._player] * SEATS, deal, series.games_left(number + 1))
        self._order[:] = played.order
        imitate(self._learner, [game])
        return ""
