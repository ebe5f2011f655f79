"""The upper layers of the NNUE that `nnue_shape` describes, for playing and for training.

A `network` is a record with a flat array for each of its weights' names.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..native.kernel import Array, Record, kernel, layout
from ..native.vectors import Vector, load, total, zeros
from .nnue_shape import CONTEXT, HIDDEN, VECTOR_GROUPS

BLOCK = 64  # floats that stay in the processor's registers
ROW_LIST = layout(count=np.int64, rows=(np.int32, 256))  # first-layer rows to sum
RowList = Record
Nnue = Record  # its weights, or their gradient


def nnue_layout(shapes: Mapping[str, tuple[int, ...]], row_type: type) -> np.dtype[Any]:
    kinds = dict.fromkeys(shapes, np.float32) | {"rows": row_type}
    return layout(**{name: (kinds[name], math.prod(shape)) for name, shape in shapes.items()})


@kernel
def log_odds(network: Nnue, hidden: Array) -> float:
    products = zeros(BLOCK)
    for start in range(0, HIDDEN, BLOCK):
        products += load(hidden, start, BLOCK) * load(network.value, start, BLOCK)
    return total(products)


@kernel(inline=True)
def context_of(network: Nnue, hidden: Array) -> Vector:
    """Project the hidden layer to the short vector that moves are rated against."""
    even, odd = zeros(CONTEXT), zeros(CONTEXT)  # two sums, so that neither waits for the other
    for unit in range(0, HIDDEN, 2):
        even += load(network.projection, unit * CONTEXT, CONTEXT) * hidden[unit]
        odd += load(network.projection, (unit + 1) * CONTEXT, CONTEXT) * hidden[unit + 1]
    return even + odd


@kernel(inline=True)
def move_vector(network: Nnue, features: Array) -> Vector:
    vector = zeros(CONTEXT)
    for group in range(VECTOR_GROUPS):
        vector += load(network.vectors, features[group] * CONTEXT, CONTEXT)
    return vector


@kernel(inline=True)
def move_logit(network: Nnue, context: Vector, features: Array) -> float:
    logit = total(move_vector(network, features) * context)
    for group in range(len(features)):
        logit += network.biases[features[group]]
    return logit


@kernel
def exponentiate(logits: Array, count: int, sharpness: float) -> float:
    """Turn logits into positive weights, the largest being 1, and return their sum."""
    highest, summed = logits[0], 0.0
    for index in range(count):
        highest = max(highest, logits[index])
    for index in range(count):
        logits[index] = math.exp(np.float32(max((logits[index] - highest) * sharpness, -30.0)))
        summed += logits[index]
    return summed


@kernel(inline=True)
def add_row(listed: RowList, row: int) -> None:
    listed.rows[listed.count] = row
    listed.count += 1
