"""A model of each player, which learns from its moves once a game has shown every hand."""

from collections.abc import Sequence

import numpy as np

from ..learning.softmax import new_learner
from ..native.kernel import Array
from .cards import SEATS
from .imitation import PLAYS, imitate
from .position import Example

INERTIA = 10.0
SHARPNESS_RATE = 0.1  # as a share of the weights' rate
SHARPNESS = (0.1, 1.5)  # its limits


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
                sharpness = 1 / temperature - SHARPNESS_RATE * self._rate * tally["surprise"]
                self.temperatures[player] = 1 / np.clip(sharpness, *SHARPNESS)
