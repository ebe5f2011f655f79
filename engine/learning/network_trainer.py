"""Fitting the network by Adam with weight decay, on threads."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..native.kernel import Array, Record, kernel, new_record
from .network import network_layout
from .network_gradient import SCRATCH, TOTALS
from .network_shape import ONE

DECAY = 0.05
LARGEST = 4.0  # no weight grows past this, so that sums of rows fit 16 bits
_FIRST_SPREADS = {"rows": 0.02, "value": 0.05, "projection": 0.05, "vectors": 0.05, "biases": 0.0}

# Takes the network, a gradient, a scratch record and some data, and calls `add_gradient` for each.
Learner = Callable[[Record, Record, Record, Array], object]


class Fit(NamedTuple):
    """How near the network came to some data."""

    error: float  # of the chance of winning: the root mean square
    log_likelihood: float  # of the move
    top_1: float


def _flat(record: Record) -> Array:
    return record.base.view(np.float32)


@kernel(cached=True)
def _adam(weights: Array, gradient: Array, means: Array, squares: Array, rate: float) -> None:
    step, kept, most = np.float32(rate), np.float32(1 - rate * DECAY), np.float32(LARGEST)
    for index in range(len(weights)):
        # The tiny terms keep an unused weight's moments from becoming denormal, which is slow.
        slope = gradient[index] + np.float32(1e-15)
        mean = means[index] + np.float32(0.1) * (slope - means[index])
        square = squares[index] + np.float32(0.002) * (slope * slope - squares[index])
        weight = weights[index] * kept - step * mean / (math.sqrt(square) + np.float32(1e-4))
        means[index], squares[index] = mean, square
        weights[index] = min(max(weight, -most), most)


class NetworkTrainer:
    def __init__(
        self,
        shapes: Mapping[str, tuple[int, ...]],
        make_learner: Callable[[], Learner],
        threads: int,
        rng: np.random.Generator,
    ) -> None:
        self._shapes, kind = shapes, network_layout(shapes, np.float32)
        self.network = new_record(kind)
        for name, spread in _FIRST_SPREADS.items():
            self.network[name] = rng.normal(0, spread, kind[name].shape)
        self._moments = np.zeros((2, len(_flat(self.network))), np.float32)
        self._workers = [
            (make_learner(), new_record(kind), new_record(SCRATCH)) for _ in range(threads)
        ]
        self._pool = ThreadPoolExecutor(threads)

    def start_from(self, arrays: Mapping[str, Array]) -> None:
        for name in self._shapes:
            self.network[name] = arrays[f"network.{name}"].ravel() / (ONE if name == "rows" else 1)

    def arrays(self) -> dict[str, Array]:
        """Return the arrays of a weights file."""
        if not np.isfinite(_flat(self.network)).all():
            raise InputError("the training diverged; try a lower rate")
        arrays = {name: self.network[name].reshape(shape) for name, shape in self._shapes.items()}
        arrays["rows"] = np.rint(arrays["rows"] * ONE).astype(np.int16)
        return {f"network.{name}": array.copy() for name, array in arrays.items()}

    def try_on(self, data: Array) -> None:
        """Find the losses and each thread's gradient, and change nothing."""

        def work(worker: tuple[Any, ...], part: Array) -> None:
            learn, gradient, scratch = worker
            _flat(gradient).fill(0)
            learn(self.network, gradient, scratch, part)

        list(self._pool.map(work, self._workers, np.array_split(data, len(self._workers))))

    def step(self, data: Array, rate: float) -> None:
        self.try_on(data)
        summed, *others = (_flat(gradient) for _, gradient, _ in self._workers)
        for other in others:
            summed += other
        _adam(_flat(self.network), summed, self._moments[0], self._moments[1], rate)

    def take_fit(self) -> Fit:
        """Return the fit to the data since the last call."""
        totals = dict.fromkeys(TOTALS.names or (), 0.0)
        for *_, scratch in self._workers:
            totals = {name: sum_ + scratch["totals"][name] for name, sum_ in totals.items()}
            scratch["totals"] = 0
        error = math.sqrt(totals["squared_error"] / max(totals["values"], 1))
        choices = max(totals["choices"], 1)
        return Fit(error, totals["log_likelihood"] / choices, totals["hits"] / choices)


def scheduled(rate: float, progress: float) -> float:
    """Return the rate at a point from 0 to 1 of the training: a quick rise, then a steady fall."""
    return rate * min(progress / 0.02, 1.005 - progress)
