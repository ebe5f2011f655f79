"""Fitting the network by Adam with weight decay, on threads."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..native.kernel import Array, Record, new_record
from .adam import adam, flat
from .network import network_layout
from .network_gradient import SCRATCH, TOTALS
from .network_shape import ONE

_FIRST_SPREADS = {"rows": 0.02, "value": 0.05, "projection": 0.05, "vectors": 0.05, "biases": 0.0}

# Takes the network, a gradient, a scratch record and some data, and calls `add_gradient` for each.
Learner = Callable[[Record, Record, Record, Array], object]


class Fit(NamedTuple):
    """How near the network came to some data."""

    error: float  # of the chance of winning: the root mean square
    log_likelihood: float  # of the move
    top_1: float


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
        self._moments = np.zeros((2, len(flat(self.network))), np.float32)
        self._workers = [
            (make_learner(), new_record(kind), new_record(SCRATCH)) for _ in range(threads)
        ]
        self._pool = ThreadPoolExecutor(threads)

    def start_from(self, arrays: Mapping[str, Array]) -> None:
        for name in self._shapes:
            self.network[name] = arrays[f"network.{name}"].ravel() / (ONE if name == "rows" else 1)

    def arrays(self) -> dict[str, Array]:
        """Return the arrays of a weights file."""
        if not np.isfinite(flat(self.network)).all():
            raise InputError("the training diverged; try a lower rate")
        arrays = {name: self.network[name].reshape(shape) for name, shape in self._shapes.items()}
        arrays["rows"] = np.rint(arrays["rows"] * ONE).astype(np.int16)
        return {f"network.{name}": array.copy() for name, array in arrays.items()}

    def try_on(self, data: Array) -> None:
        """Find the losses and each thread's gradient, and change nothing."""

        def work(worker: tuple[Any, ...], part: Array) -> None:
            learn, gradient, scratch = worker
            flat(gradient).fill(0)
            learn(self.network, gradient, scratch, part)

        list(self._pool.map(work, self._workers, np.array_split(data, len(self._workers))))

    def step(self, data: Array, rate: float) -> None:
        self.try_on(data)
        summed, *others = (flat(gradient) for _, gradient, _ in self._workers)
        for other in others:
            summed += other
        adam(flat(self.network), summed, self._moments[0], self._moments[1], rate)

    def take_fit(self) -> Fit:
        """Return the fit to the data since the last call."""
        totals = dict.fromkeys(TOTALS.names or (), 0.0)
        for *_, scratch in self._workers:
            totals = {name: sum_ + scratch["totals"][name] for name, sum_ in totals.items()}
            scratch["totals"] = 0
        error = math.sqrt(totals["squared_error"] / max(totals["values"], 1))
        choices = max(totals["choices"], 1)
        return Fit(error, totals["log_likelihood"] / choices, totals["hits"] / choices)
