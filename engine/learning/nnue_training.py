"""Fitting the NNUE by Adam, on threads. The losses are cross-entropy, for value and move.

Successive positions of a game share most of their rows, so a row is touched only as it enters and
leaves a seat's sum. Its gradient is what the running total of the errors gained in between.
"""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..models.nnue import (
    BLOCK,
    ROW_LIST,
    Nnue,
    RowList,
    context_of,
    exponentiate,
    log_odds,
    move_logit,
    move_vector,
    nnue_layout,
)
from ..models.nnue_shape import CONTEXT, HIDDEN, ONE, VECTOR_GROUPS, WIDTH
from ..native.kernel import Array, Record, kernel, layout, new_record
from ..native.vectors import load, store, total, zeros
from ..search.contract import MAX_MOVES
from .adam import adam, flat

NO_TARGET = -1.0
# How hard a move's loss pulls on the layer that it shares with the value, which matters more.
POLICY_PULL = 0.1

TOTALS = layout(
    **dict.fromkeys(("values", "squared_error", "choices", "log_likelihood", "hits"), np.float64)
)
SCRATCH = layout(
    lasting=(np.float32, HIDDEN),  # by seat: the sum of the rows that have entered
    running=(np.float32, HIDDEN),  # by seat: the total of the errors
    sums=(np.float32, HIDDEN),
    hidden=(np.float32, HIDDEN),
    errors=(np.float32, HIDDEN),
    logits=(np.float32, MAX_MOVES),
    totals=TOTALS,
)
NnueScratch = Record

_FIRST_SPREADS = {"rows": 0.02, "value": 0.05, "projection": 0.05, "vectors": 0.05, "biases": 0.0}

# Takes the network, a gradient, a scratch record and some data, and calls `add_gradient` for each.
Learner = Callable[[Nnue, Nnue, NnueScratch, Array], object]
NnueExample = Record  # of `example_layout`


def example_layout(most_moves: int, groups: int) -> np.dtype[Any]:
    return layout(
        target=np.float64,  # the mover's chance of winning, or NO_TARGET
        move_count=np.int64,  # 0 if no move is to be learned
        chosen=np.int64,
        mover=np.int64,
        passing=(ROW_LIST, 2),  # by seat: rows for this example alone
        moves=(np.int32, (most_moves, groups)),
    )


@kernel
def _add_rows(sums: Array, network: Nnue, listed: RowList, sign: float) -> None:
    for start in range(0, WIDTH, BLOCK):
        block = load(sums, start, BLOCK)
        for index in range(listed.count):
            block += load(network.rows, listed.rows[index] * WIDTH + start, BLOCK) * sign
        store(sums, start, block)


@kernel
def _add_row_gradients(errors: Array, gradient: Nnue, listed: RowList, sign: float) -> None:
    for index in range(listed.count):
        for start in range(0, WIDTH, BLOCK):
            at, step = listed.rows[index] * WIDTH + start, load(errors, start, BLOCK) * sign
            store(gradient.rows, at, load(gradient.rows, at, BLOCK) + step)


@kernel
def change_rows(
    network: Nnue, gradient: Nnue, scratch: NnueScratch, seat: int, listed: RowList, sign: float
) -> None:
    """Have rows enter a seat's sum, with a sign of 1, or leave it, with -1."""
    _add_rows(scratch.lasting[seat * WIDTH :], network, listed, sign)
    _add_row_gradients(scratch.running[seat * WIDTH :], gradient, listed, -sign)


@kernel
def clear_rows(gradient: Nnue, scratch: NnueScratch, seat: int, listed: RowList) -> None:
    """Have all of a seat's rows leave. The gradient is whole only after this."""
    _add_row_gradients(scratch.running[seat * WIDTH :], gradient, listed, 1.0)
    for unit in range(seat * WIDTH, (seat + 1) * WIDTH):
        scratch.lasting[unit] = scratch.running[unit] = 0


@kernel
def _activate(network: Nnue, example: NnueExample, scratch: NnueScratch) -> None:
    for seat in range(2):
        sums = scratch.sums[(seat ^ example.mover) * WIDTH :]
        for start in range(0, WIDTH, BLOCK):
            store(sums, start, load(scratch.lasting, seat * WIDTH + start, BLOCK))
        _add_rows(sums, network, example.passing[seat], 1.0)
    for unit in range(HIDDEN):
        level = min(max(scratch.sums[unit], np.float32(0)), np.float32(1))
        scratch.hidden[unit], scratch.errors[unit] = level * level, 0


@kernel
def _learn_value(network: Nnue, gradient: Nnue, target: float, scratch: NnueScratch) -> None:
    error = 1 / (1 + math.exp(-log_odds(network, scratch.hidden))) - target
    scratch.totals.values += 1
    scratch.totals.squared_error += error * error
    for start in range(0, HIDDEN, BLOCK):
        step = load(scratch.hidden, start, BLOCK) * error
        store(gradient.value, start, load(gradient.value, start, BLOCK) + step)
        store(scratch.errors, start, load(network.value, start, BLOCK) * error)


@kernel
def _learn_move(network: Nnue, gradient: Nnue, example: NnueExample, scratch: NnueScratch) -> None:
    context, weights = context_of(network, scratch.hidden), scratch.logits
    for move in range(example.move_count):
        weights[move] = move_logit(network, context, example.moves[move])
    summed, context_error = exponentiate(weights, example.move_count, 1.0), zeros(CONTEXT)
    scratch.totals.choices += 1
    scratch.totals.log_likelihood += math.log(weights[example.chosen] / summed)
    scratch.totals.hits += weights[example.chosen] == 1
    for move in range(example.move_count):
        features, error = example.moves[move], weights[move] / summed - (move == example.chosen)
        context_error += move_vector(network, features) * error
        for group in range(len(features)):
            gradient.biases[features[group]] += error
        for group in range(VECTOR_GROUPS):
            at = features[group] * CONTEXT
            store(gradient.vectors, at, load(gradient.vectors, at, CONTEXT) + context * error)
    for unit in range(HIDDEN):
        if scratch.hidden[unit]:
            at, step = unit * CONTEXT, context_error * scratch.hidden[unit]
            store(gradient.projection, at, load(gradient.projection, at, CONTEXT) + step)
            pull = total(load(network.projection, at, CONTEXT) * context_error)
            scratch.errors[unit] += POLICY_PULL * pull


@kernel
def _learn_rows(gradient: Nnue, example: NnueExample, scratch: NnueScratch) -> None:
    for unit in range(HIDDEN):
        level = scratch.sums[unit]
        scratch.errors[unit] *= level + level if (level > 0) & (level < 1) else np.float32(0)
    for seat in range(2):
        errors, running = (
            scratch.errors[(seat ^ example.mover) * WIDTH :],
            scratch.running[seat * WIDTH :],
        )
        _add_row_gradients(errors, gradient, example.passing[seat], 1.0)
        for start in range(0, WIDTH, BLOCK):
            store(running, start, load(running, start, BLOCK) + load(errors, start, BLOCK))


@kernel
def add_gradient(network: Nnue, gradient: Nnue, example: NnueExample, scratch: NnueScratch) -> None:
    """Add one example's gradient, and its losses to `scratch.totals`."""
    _activate(network, example, scratch)
    if example.target != NO_TARGET:
        _learn_value(network, gradient, example.target, scratch)
    if example.move_count:
        _learn_move(network, gradient, example, scratch)
    _learn_rows(gradient, example, scratch)


class Fit(NamedTuple):
    """How near the network came to some data."""

    error: float  # of the chance of winning: the root mean square
    log_likelihood: float  # of the move
    top_1: float


class NnueTrainer:
    def __init__(
        self,
        shapes: Mapping[str, tuple[int, ...]],
        make_learner: Callable[[], Learner],
        threads: int,
        rng: np.random.Generator,
    ) -> None:
        self._shapes, kind = shapes, nnue_layout(shapes, np.float32)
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
