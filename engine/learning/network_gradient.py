"""The network's losses and their gradient: cross-entropy, for the value and for the move.

Successive positions of a game share most of their rows, so a row is touched only as it enters and
leaves a seat's sum. Its gradient is what the running total of the errors gained in between.
"""

import math
from typing import Any

import numpy as np

from ..native.kernel import Array, Record, kernel, layout
from ..native.vectors import load, store, total, zeros
from ..search.contract import MAX_MOVES
from .network import BLOCK, ROW_LIST, context_of, exponentiate, log_odds, move_logit, move_vector
from .network_shape import CONTEXT, HIDDEN, VECTOR_GROUPS, WIDTH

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
def _add_rows(sums: Array, network: Record, listed: Record, sign: float) -> None:
    for start in range(0, WIDTH, BLOCK):
        block = load(sums, start, BLOCK)
        for index in range(listed.count):
            block += load(network.rows, listed.rows[index] * WIDTH + start, BLOCK) * sign
        store(sums, start, block)


@kernel
def _blame_rows(errors: Array, gradient: Record, listed: Record, sign: float) -> None:
    for index in range(listed.count):
        for start in range(0, WIDTH, BLOCK):
            at, step = listed.rows[index] * WIDTH + start, load(errors, start, BLOCK) * sign
            store(gradient.rows, at, load(gradient.rows, at, BLOCK) + step)


@kernel
def change_rows(
    network: Record, gradient: Record, scratch: Record, seat: int, listed: Record, sign: float
) -> None:
    """Have rows enter a seat's sum, with a sign of 1, or leave it, with -1."""
    _add_rows(scratch.lasting[seat * WIDTH :], network, listed, sign)
    _blame_rows(scratch.running[seat * WIDTH :], gradient, listed, -sign)


@kernel
def clear_rows(gradient: Record, scratch: Record, seat: int, listed: Record) -> None:
    """Have all of a seat's rows leave. The gradient is whole only after this."""
    _blame_rows(scratch.running[seat * WIDTH :], gradient, listed, 1.0)
    for unit in range(seat * WIDTH, (seat + 1) * WIDTH):
        scratch.lasting[unit] = scratch.running[unit] = 0


@kernel
def _activate(network: Record, example: Record, scratch: Record) -> None:
    for seat in range(2):
        sums = scratch.sums[(seat ^ example.mover) * WIDTH :]
        for start in range(0, WIDTH, BLOCK):
            store(sums, start, load(scratch.lasting, seat * WIDTH + start, BLOCK))
        _add_rows(sums, network, example.passing[seat], 1.0)
    for unit in range(HIDDEN):
        level = min(max(scratch.sums[unit], np.float32(0)), np.float32(1))
        scratch.hidden[unit], scratch.errors[unit] = level * level, 0


@kernel
def _learn_value(network: Record, gradient: Record, target: float, scratch: Record) -> None:
    error = 1 / (1 + math.exp(-log_odds(network, scratch.hidden))) - target
    scratch.totals.values += 1
    scratch.totals.squared_error += error * error
    for start in range(0, HIDDEN, BLOCK):
        step = load(scratch.hidden, start, BLOCK) * error
        store(gradient.value, start, load(gradient.value, start, BLOCK) + step)
        store(scratch.errors, start, load(network.value, start, BLOCK) * error)


@kernel
def _learn_move(network: Record, gradient: Record, example: Record, scratch: Record) -> None:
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
def _learn_rows(gradient: Record, example: Record, scratch: Record) -> None:
    for unit in range(HIDDEN):
        level = scratch.sums[unit]
        scratch.errors[unit] *= level + level if (level > 0) & (level < 1) else np.float32(0)
    for seat in range(2):
        errors, running = (
            scratch.errors[(seat ^ example.mover) * WIDTH :],
            scratch.running[seat * WIDTH :],
        )
        _blame_rows(errors, gradient, example.passing[seat], 1.0)
        for start in range(0, WIDTH, BLOCK):
            store(running, start, load(running, start, BLOCK) + load(errors, start, BLOCK))


@kernel
def add_gradient(network: Record, gradient: Record, example: Record, scratch: Record) -> None:
    """Add one example's gradient, and its losses to `scratch.totals`."""
    _activate(network, example, scratch)
    if example.target != NO_TARGET:
        _learn_value(network, gradient, example.target, scratch)
    if example.move_count:
        _learn_move(network, gradient, example, scratch)
    _learn_rows(gradient, example, scratch)
