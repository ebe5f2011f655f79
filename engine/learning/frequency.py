"""Frequency weights: how often a value was picked, out of the times that it was on offer."""

from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..native.kernel import Array
from .choices import Choices, Model
from .steps import Steps


class Frequencies(Steps):
    """In the groups that are `optional`, value 0 is the lack of a feature."""

    def __init__(
        self,
        data: Sequence[Choices],
        sizes: Mapping[str, int],
        optional: Collection[str],
        threads: int = 1,
    ) -> None:
        self._data, self._optional, self._pool = data, optional, ThreadPoolExecutor(threads)
        self.steps = len(data)
        self.state = {group: np.zeros((2, size), np.int64) for group, size in sizes.items()}

    def step(self, number: int) -> str:
        batch = self._data[number]

        def count(group: str) -> None:
            values, (picked, offered) = batch.values[group], self.state[group]
            picked += np.bincount(values[batch.picked], minlength=len(picked))
            offered += np.bincount(values, minlength=len(offered))

        list(self._pool.map(count, self.state))
        return ""

    def is_sound(self) -> bool:
        return all(counts.min() >= 0 for counts in self.state.values())

    def model(self) -> Model:
        return {group: self._weights(group, *counts) for group, counts in self.state.items()}

    def _weights(self, group: str, picked: Array, offered: Array) -> Array:
        # Half a pick at the overall rate is added, so that no weight is 0 and an unseen one is 1.
        overall = picked.sum() / offered.sum()
        rates = (picked + 0.5) / (offered + 0.5 / overall)
        return rates / (rates[0] if group in self._optional else overall)
