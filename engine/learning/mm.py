"""Minorization-maximization for a generalised Bradley-Terry model (Hunter 2004, Coulom 2007).

One group at a time, each weight becomes its wins over its expected wins per unit of weight, which
never lowers the likelihood. As a prior, every value also wins once and loses once against a
weight of 1, so a value that is rare or unseen stays near 1.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from ..native.kernel import Array, kernel
from .choices import Choices, Model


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


class _Batch:
    """A batch with its candidates' strengths, which are kept so that a step reads one group."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.strengths = np.ones(choices.starts[-1], np.float32)

    def wins(self, group: str, size: int) -> Array:
        return np.bincount(self.choices.values[group][self.choices.picked], minlength=size)

    def expected_wins(self, group: str, size: int) -> tuple[Array, float]:
        choices, expected = self.choices, np.zeros(size)
        values = choices.values[group]
        likelihood = _expected_wins(
            self.strengths, values, choices.starts, choices.picked, expected
        )
        return expected, likelihood

    def rescale(self, group: str, factors: Array) -> None:
        _rescale(self.strengths, self.choices.values[group], factors)


def fit(
    data: Sequence[Choices],
    sizes: Mapping[str, int],
    iterations: int,
    threads: int = 1,
    report: Callable[[float], object] = lambda likelihood: None,
    model: Model | None = None,
) -> Model:
    """Fit the groups in `sizes`, reporting the mean log-likelihood after each iteration.

    The weights are put in `model`, if given, where an interrupted caller finds them.
    """
    for choices in data:
        choices.check(sizes)
    batches, count = [_Batch(choices) for choices in data], max(sum(map(len, data)), 1)
    model = {} if model is None else model
    model |= {group: np.ones(size) for group, size in sizes.items()}
    wins = {group: sum(b.wins(group, size) for b in batches) for group, size in sizes.items()}
    with ThreadPoolExecutor(threads) as pool:
        for _ in range(iterations):
            likelihood = 0.0
            for group, weights in model.items():
                step = partial(_Batch.expected_wins, group=group, size=len(weights))
                expected, likelihood = 2 * weights / (weights + 1), 0.0
                for batch_expected, batch_likelihood in pool.map(step, batches):
                    expected += batch_expected
                    likelihood += batch_likelihood
                factors = (wins[group] + 1) / expected
                weights *= factors
                list(pool.map(partial(_Batch.rescale, group=group, factors=factors), batches))
            report(likelihood / count)
    return model
