"""The NNUE's gradient. The losses are cross-entropy, for value and move.

Successive positions of a game share most of their rows, so a row is touched only as it enters and
leaves a seat's accumulator. Its gradient is the sum of the accumulator's errors in between: their
running total when it leaves, less that when it entered.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..models import nnue as model
from ..models.checks import check_not_diverged
from ..models.nnue import BLOCK, ROW_LIST, Nnue, RowList
from ..models.nnue_shape import CONTEXT, HIDDEN, ONE, VECTOR_GROUPS, WIDTH
from ..native.kernel import Array, Record, kernel, layout
from ..native.vectors import load, store, total, zeros
from ..search.contract import MAX_MOVES

NO_TARGET = -1.0
# The weight of a move's loss in the layer that it shares with the value, which matters more.
POLICY_WEIGHT = 0.1

VALUES, SQUARED_ERROR, CHOICES, LOG_LIKELIHOOD, HITS = TALLY = range(5)  # places in a tally
SCRATCH = layout(
    accumulator=(np.float32, HIDDEN),  # by seat: the sum of the rows that have entered
    running=(np.float32, HIDDEN),  # by seat: the running total of the errors
    sums=(np.float32, HIDDEN),
    hidden=(np.float32, HIDDEN),
    errors=(np.float32, HIDDEN),
    logits=(np.float32, MAX_MOVES),
    tally=(np.float64, len(TALLY)),
)
NnueScratch = Record

SPREADS = {"rows": 0.02, "value": 0.05, "projection": 0.05, "vectors": 0.05, "biases": 0.0}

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
    """Add `errors`, times `sign`, to the gradient of each listed row."""
    for index in range(listed.count):
        for start in range(0, WIDTH, BLOCK):
            at, step = listed.rows[index] * WIDTH + start, load(errors, start, BLOCK) * sign
            store(gradient.rows, at, load(gradient.rows, at, BLOCK) + step)


@kernel
def change_rows(
    network: Nnue, gradient: Nnue, scratch: NnueScratch, seat: int, listed: RowList, sign: float
) -> None:
    """Have rows enter a seat's sum, with a sign of 1, or leave it, with -1."""
    _add_rows(scratch.accumulator[seat * WIDTH :], network, listed, sign)
    _add_row_gradients(scratch.running[seat * WIDTH :], gradient, listed, -sign)


@kernel
def clear_rows(gradient: Nnue, scratch: NnueScratch, seat: int, listed: RowList) -> None:
    """Have all of a seat's rows leave. The gradient is whole only after this."""
    _add_row_gradients(scratch.running[seat * WIDTH :], gradient, listed, 1.0)
    for unit in range(seat * WIDTH, (seat + 1) * WIDTH):
        scratch.accumulator[unit] = scratch.running[unit] = 0


@kernel
def _activate(network: Nnue, example: NnueExample, scratch: NnueScratch) -> None:
    """Run the first layer: the mover's half and then the other's, clipped and squared."""
    for seat in range(2):
        sums = scratch.sums[(seat ^ example.mover) * WIDTH :]
        for start in range(0, WIDTH, BLOCK):
            store(sums, start, load(scratch.accumulator, seat * WIDTH + start, BLOCK))
        _add_rows(sums, network, example.passing[seat], 1.0)
    for unit in range(HIDDEN):
        level = min(max(scratch.sums[unit], np.float32(0)), np.float32(1))
        scratch.hidden[unit], scratch.errors[unit] = level * level, 0


@kernel
def _learn_value(network: Nnue, gradient: Nnue, target: float, scratch: NnueScratch) -> None:
    """Add the value head's gradient, and set the hidden units' errors."""
    error = 1 / (1 + math.exp(-model.log_odds(network, scratch.hidden))) - target
    scratch.tally[VALUES] += 1
    scratch.tally[SQUARED_ERROR] += error * error
    for start in range(0, HIDDEN, BLOCK):
        step = load(scratch.hidden, start, BLOCK) * error
        store(gradient.value, start, load(gradient.value, start, BLOCK) + step)
        store(scratch.errors, start, load(network.value, start, BLOCK) * error)


@kernel
def _learn_move(network: Nnue, gradient: Nnue, example: NnueExample, scratch: NnueScratch) -> None:
    """Add the policy head's gradient, and add to the hidden units' errors."""
    context, weights = model.context_of(network, scratch.hidden), scratch.logits
    for move in range(example.move_count):
        weights[move] = model.move_logit(network, context, example.moves[move])
    summed, context_error = model.exponentiate(weights, example.move_count, 1.0), zeros(CONTEXT)
    scratch.tally[CHOICES] += 1
    scratch.tally[LOG_LIKELIHOOD] += math.log(weights[example.chosen] / summed)
    scratch.tally[HITS] += weights[example.chosen] == 1
    for move in range(example.move_count):
        features, error = example.moves[move], weights[move] / summed - (move == example.chosen)
        context_error += model.move_vector(network, features) * error
        for group in range(len(features)):
            gradient.biases[features[group]] += error
        for group in range(VECTOR_GROUPS):
            at = features[group] * CONTEXT
            store(gradient.vectors, at, load(gradient.vectors, at, CONTEXT) + context * error)
    for unit in range(HIDDEN):
        if scratch.hidden[unit]:
            at, step = unit * CONTEXT, context_error * scratch.hidden[unit]
            store(gradient.projection, at, load(gradient.projection, at, CONTEXT) + step)
            error = total(load(network.projection, at, CONTEXT) * context_error)
            scratch.errors[unit] += POLICY_WEIGHT * error


@kernel
def _learn_rows(gradient: Nnue, example: NnueExample, scratch: NnueScratch) -> None:
    """Take the errors back through the activation, to the rows and the running totals."""
    for unit in range(HIDDEN):
        level = scratch.sums[unit]
        scratch.errors[unit] *= level + level if (level > 0) & (level < 1) else np.float32(0)
    for seat in range(2):
        errors = scratch.errors[(seat ^ example.mover) * WIDTH :]
        running = scratch.running[seat * WIDTH :]
        _add_row_gradients(errors, gradient, example.passing[seat], 1.0)
        for start in range(0, WIDTH, BLOCK):
            store(running, start, load(running, start, BLOCK) + load(errors, start, BLOCK))


@kernel
def add_gradient(network: Nnue, gradient: Nnue, example: NnueExample, scratch: NnueScratch) -> None:
    """Add one example's gradient, and its losses to `scratch.tally`."""
    _activate(network, example, scratch)
    if example.target != NO_TARGET:
        _learn_value(network, gradient, example.target, scratch)
    if example.move_count:
        _learn_move(network, gradient, example, scratch)
    _learn_rows(gradient, example, scratch)


def nnue_arrays(network: Nnue, shapes: Mapping[str, tuple[int, ...]]) -> dict[str, Array]:
    """Return the arrays of a weights file, whose first layer is quantized."""
    arrays = {name: network[name].reshape(shape) for name, shape in shapes.items()}
    check_not_diverged(*arrays.values())
    arrays["rows"] = np.rint(arrays["rows"] * ONE).astype(np.int16)
    return {f"network.{name}": array.copy() for name, array in arrays.items()}


class Fit(NamedTuple):
    """How near the network came to some data."""

    error: float  # of the chance of winning: the root mean square
    log_likelihood: float  # of the move
    top_1: float

    @staticmethod
    def of(tally: Array) -> "Fit":
        error = math.sqrt(tally[SQUARED_ERROR] / max(tally[VALUES], 1))
        return Fit(error, *tally[[LOG_LIKELIHOOD, HITS]] / max(tally[CHOICES], 1))
