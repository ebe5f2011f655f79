"""One pass of the network, as Python sees it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...native.kernel import Array
from ..rules.points import PASS, board_points
from ..rules.scoring import SIGN
from ..rules.situation import Situation
from .records import LOGIT_UNIT, OWNERSHIP_UNIT, Evaluation


def _softplus(output: float) -> float:
    return math.log1p(math.exp(output))


@dataclass(frozen=True)
class Outputs:
    """Rates and points are for the side to move."""

    situation: Situation
    evaluation: Evaluation  # a copy, with `win`, `loss`, `score`, `deviation` and `lead`
    version: int
    multipliers: Array

    def __getitem__(self, name: str) -> float:
        return float(self.evaluation[name])

    @property
    def ownership(self) -> Array:
        """By point, from -1 for White to 1 for Black."""
        side = SIGN[self.situation.position.to_move]
        return self.evaluation["ownership"] * (side / OWNERSHIP_UNIT)

    def favorite(self) -> int:
        """Return the legal move that the policy likes best."""
        moves = sorted(self._moves(), key=self.evaluation["logits"].__getitem__, reverse=True)
        return next(filter(self._is_legal, moves))

    def policy(self) -> dict[int, float]:
        """Return the probability of each legal move."""
        moves = list(filter(self._is_legal, self._moves()))
        logits = self.evaluation["logits"][moves] / LOGIT_UNIT
        weights = np.exp(logits - logits.max())
        return dict(zip(moves, (weights / weights.sum()).tolist(), strict=True))

    def uncertainties(self) -> tuple[float, float, float] | None:
        """Return the moves until the result is known, and the short-term errors of the result and
        of the score. Version 8 lacks them."""
        if self.version < 9:
            return None
        time, *errors = self.evaluation["extras"].tolist()
        if self.version == 9:
            result, score = _softplus(errors[0]), 10 * _softplus(errors[1])
        else:
            squares = [
                _softplus(x / 2) ** 2 if self.version >= 14 else _softplus(x) for x in errors
            ]
            result, score = np.sqrt(squares * self.multipliers[4:]).tolist()
        return _softplus(time) * float(self.multipliers[3]), result, score

    def _moves(self) -> tuple[int, ...]:
        return (*board_points(self.situation.position.size), PASS)

    def _is_legal(self, move: int) -> bool:
        position = self.situation.position
        return position.is_legal(position.to_move, move, self.situation.rules)
