"""The likelihood of choices under a product of weights, and its gradient.

With x the weights of all groups end to end, the loss is f(x) = -sum of log p(picked). Candidates
with the same features are alike, so each choice keeps only how many it has of each kind.
"""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..native.kernel import Array, kernel
from .choices import Choices, Model


class _Merged(NamedTuple):
    kinds: Array
    counts: Array
    starts: Array


@kernel(cached=True)
def _expect(strengths: Array, kinds: Array, counts: Array, starts: Array, shares: Array) -> float:
    """Return the sum of log(total strength), and add count / total to each kind's share."""
    summed = 0.0
    for choice in range(len(starts) - 1):
        total = 0.0
        for entry in range(starts[choice], starts[choice + 1]):
            total += counts[entry] * strengths[kinds[entry]]
        for entry in range(starts[choice], starts[choice + 1]):
            shares[kinds[entry]] += counts[entry] / total
        summed += math.log(total)
    return summed


def _merge(batch: Choices, sizes: Mapping[str, int]) -> _Merged:
    shape = len(batch), *sizes.values()
    owners = np.repeat(np.arange(len(batch)), np.diff(batch.starts))
    cells = np.ravel_multi_index([owners, *(batch.values[group] for group in sizes)], shape)
    distinct, counts = np.unique(cells, return_counts=True)
    owners, kinds = np.divmod(distinct, math.prod(sizes.values()))
    return _Merged(kinds, counts.astype(np.int32), owners.searchsorted(np.arange(len(batch) + 1)))


class Likelihood:
    def __init__(self, data: Sequence[Choices], sizes: Mapping[str, int], threads: int = 1) -> None:
        for batch in data:
            batch.check(sizes)
        self._sizes, self._pool = sizes, ThreadPoolExecutor(threads)
        self._starts = np.cumsum([0, *sizes.values()])
        self.size, self.choices = int(self._starts[-1]), sum(map(len, data))
        merged = list(self._pool.map(lambda batch: _merge(batch, sizes), data))
        kinds = np.unique(np.concatenate([np.unique(each.kinds) for each in merged]))
        self._batches = [m._replace(kinds=kinds.searchsorted(m.kinds).astype("i4")) for m in merged]
        # For each group, the weight that each kind has there.
        self._features = np.unravel_index(kinds, tuple(sizes.values())) + self._starts[:-1, None]
        self.is_offered = np.bincount(self._features.ravel(), minlength=self.size) > 0
        self.wins = np.zeros(self.size)
        for batch in data:
            for group, wins in self.split(self.wins).items():
                wins += np.bincount(batch.values[group][batch.picked], minlength=len(wins))

    def split(self, weights: Array) -> Model:
        """Return a view of each group's part."""
        return dict(zip(self._sizes, np.split(weights, self._starts[1:-1]), strict=True))

    def loss(self, weights: Array) -> tuple[float, Array]:
        """Return f and its gradient."""
        strengths = weights[self._features].prod(axis=0)

        def expect(batch: _Merged) -> tuple[float, Array]:
            shares = np.zeros(len(strengths))
            return _expect(strengths, *batch, shares), shares

        loss, shares = -float(self.wins @ np.log(weights)), np.zeros(len(strengths))
        for summed, batch_shares in self._pool.map(expect, self._batches):
            loss, shares = loss + summed, shares + batch_shares
        expected = sum(np.bincount(row, shares * strengths, self.size) for row in self._features)
        return loss, (expected - self.wins) / weights
