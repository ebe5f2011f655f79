"""Training a network by minibatches: a gradient for each thread, and Adam with weight decay."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from ..native.kernel import Array, Record, kernel, new_record

WEIGHT_DECAY = 0.05
LARGEST = 4.0  # no weight grows past this, so that sums of rows fit 16 bits


def _floats(record: Record) -> Array:
    return record.base.view(np.float32)


@kernel(cached=True)
def _adam(weights: Array, gradient: Array, means: Array, squares: Array, rate: float) -> None:
    """Take a step of AdamW. The warm-up in `scheduled` stands in for its bias correction."""
    step, kept, most = np.float32(rate), np.float32(1 - rate * WEIGHT_DECAY), np.float32(LARGEST)
    for index in range(len(weights)):
        # The tiny terms keep an unused weight's moments from becoming denormal, which is slow.
        slope = gradient[index] + np.float32(1e-15)
        mean = means[index] + np.float32(0.1) * (slope - means[index])
        square = squares[index] + np.float32(0.002) * (slope * slope - squares[index])
        weight = weights[index] * kept - step * mean / (math.sqrt(square) + np.float32(1e-4))
        means[index], squares[index] = mean, square
        weights[index] = min(max(weight, -most), most)


def scheduled(rate: float, progress: float) -> float:
    """Return the rate at a point from 0 to 1 of the training: a quick rise, then a steady fall."""
    return rate * min(progress / 0.02, 1.005 - progress)


class NetworkTrainer:
    """Trains the layers with which the record `network` begins. They hold float32 alone.

    `spreads` has the standard deviation of each layer's first weights. Each thread has a record of
    `worker_layout`, whose array `tally` sums its losses.
    """

    def __init__(
        self,
        network: Record,
        layers_layout: np.dtype[Any],
        spreads: Mapping[str, float],
        worker_layout: np.dtype[Any],
        threads: int,
        rng: np.random.Generator,
    ) -> None:
        self.weights = _floats(network)[: layers_layout.itemsize // 4]
        for name, spread in spreads.items():
            self.weights.view(layers_layout)[name] = rng.normal(
                0, spread, layers_layout[name].shape
            )
        self._moments = np.zeros((2, len(self.weights)), np.float32)
        self.gradients = [new_record(layers_layout) for _ in range(threads)]
        self._workers = [new_record(worker_layout) for _ in range(threads)]
        self._pool = ThreadPoolExecutor(threads)
        self.state = {"layers": self.weights, "moments": self._moments}

    def is_sound(self) -> bool:
        return abs(self.weights).max() <= LARGEST and self._moments[1].min() >= 0

    def find_gradients(self, work: Callable[[int, Record, Record], object]) -> Array:
        """Call `work` on each thread with its number, gradient and worker. Return the tally."""

        def from_zero(thread: int, gradient: Record, worker: Record) -> Array:
            _floats(gradient)[:], worker["tally"] = 0, 0
            work(thread, gradient, worker)
            return worker["tally"]

        threads = range(len(self._workers))
        return np.sum([*self._pool.map(from_zero, threads, self.gradients, self._workers)], axis=0)

    def descend(self, rate: float) -> None:
        """Take one step down the sum of the gradients just found."""

        def on_share(start: int, stop: int) -> None:
            summed, *others = (_floats(gradient)[start:stop] for gradient in self.gradients)
            for other in others:
                summed += other
            means, squares = self._moments[:, start:stop]
            _adam(self.weights[start:stop], summed, means, squares, rate)

        bounds = np.linspace(0, len(self.weights), len(self.gradients) + 1, dtype=int)
        list(self._pool.map(on_share, bounds[:-1], bounds[1:]))
