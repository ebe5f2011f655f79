"""Minorization-maximization for a generalised Bradley-Terry model (Hunter 2004, Coulom 2007).

One group at a time, each weight becomes its wins over its expected wins per unit of weight, which
never lowers the likelihood. As a prior, every value also wins once and loses once against a
weight of 1, so a value that is rare or unseen stays near 1.
"""

import math
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product, repeat

import numpy as np

from ..native.kernel import Array, kernel
from .choices import Choices, Model
from .steps import Steps

REFRESH = 64  # iterations, after which the strengths are computed afresh from the weights


@kernel(cached=True)
def _expected_wins(
    strengths: Array, values: Array, starts: Array, picked: Array, expected: Array
) -> float:
    """Add each candidate's probability to its value, and return the log-likelihood."""
    likelihood = 0.0
    for choice in range(len(picked)):
        total = 0.0
        for candidate in range(starts[choice], starts[choice + 1]):
            total += strengths[candidate]
        for candidate in range(starts[choice], starts[choice + 1]):
            expected[values[candidate]] += strengths[candidate] / total
        likelihood += math.log(strengths[picked[choice]] / total)
    return likelihood


@kernel(cached=True)
def _rescale(strengths: Array, values: Array, factors: Array) -> None:
    for candidate in range(len(strengths)):
        strengths[candidate] *= factors[values[candidate]]


class MinorizationMaximization(Steps):
    """Fits `model`, which has the groups in `sizes`. A step is an iteration.

    Each candidate's strength is kept, so that an update reads one group. Strengths are too many
    for a checkpoint, which has the factors that made them instead: those give the same rounding.
    """

    def __init__(
        self, data: Sequence[Choices], sizes: Mapping[str, int], iterations: int, threads: int = 1
    ) -> None:
        for batch in data:
            batch.check(sizes)
        self._data, self._pool, self.steps = data, ThreadPoolExecutor(threads), iterations
        self.model: Model = {group: np.ones(size) for group, size in sizes.items()}
        # Row 0 has the weights at the last refresh, and each later row an iteration's factors.
        rows = min(iterations, REFRESH) + 1
        self._factors = {group: np.ones((rows, size)) for group, size in sizes.items()}
        self.state = self.model | {f"{name}.factors": each for name, each in self._factors.items()}

    def is_sound(self) -> bool:
        return all(array.min() > 0 for array in self.state.values())

    def take(self, first: int = 0) -> Generator[str, None, None]:
        strengths = self._strengths(first % REFRESH) if first < self.steps else []
        for iteration in range(first, self.steps):
            row = iteration % REFRESH + 1
            likelihoods = [self._update(strengths, group, row) for group in self.model]
            if row == REFRESH:
                for group, weights in self.model.items():
                    self._factors[group][0] = weights
                strengths = self._strengths(0)
            yield f"log-likelihood {likelihoods[-1] / max(sum(map(len, self._data)), 1):.4f}"

    def _strengths(self, last_row: int) -> list[Array]:
        strengths = [np.ones(batch.starts[-1], np.float32) for batch in self._data]
        for row, group in product(range(last_row + 1), self.model):
            self._apply(strengths, group, row)
        return strengths

    def _apply(self, strengths: list[Array], group: str, row: int) -> None:
        values = [batch.values[group] for batch in self._data]
        list(self._pool.map(_rescale, strengths, values, repeat(self._factors[group][row])))

    def _update(self, strengths: list[Array], group: str, row: int) -> float:
        """Update a group's weights, and return the log-likelihood before that."""
        weights = self.model[group]

        def count(batch: Choices, own: Array) -> tuple[Array, Array, float]:
            values, expected = batch.values[group], np.zeros(len(weights))
            likelihood = _expected_wins(own, values, batch.starts, batch.picked, expected)
            return np.bincount(values[batch.picked], minlength=len(weights)), expected, likelihood

        totals = [1, 2 * weights / (weights + 1), 0.0]  # they begin with the prior's two games
        for counts in self._pool.map(count, self._data, strengths):
            totals = [total + each for total, each in zip(totals, counts, strict=True)]
        wins, expected, likelihood = totals
        self._factors[group][row] = wins / expected
        weights *= self._factors[group][row]
        self._apply(strengths, group, row)
        return likelihood
