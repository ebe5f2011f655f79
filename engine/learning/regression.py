"""Ridge regression for sums of table entries, by preconditioned conjugate gradients.

An example is a row of indices, and its prediction is the sum of the weights at those indices.
A column may be given the sign -1, and is then subtracted.
"""

import numpy as np

from ..native.kernel import Array, kernel


@kernel(cached=True)
def _predict(indices: Array, signs: Array, weights: Array, predictions: Array) -> None:
    for row in range(len(indices)):
        total = 0.0
        for column in range(indices.shape[1]):
            total += signs[column] * weights[indices[row, column]]
        predictions[row] = total


@kernel(cached=True)
def _spread(indices: Array, signs: Array, amounts: Array, totals: Array) -> None:
    """Add each row's amount to the weights that it uses: the transpose of `_predict`."""
    for row in range(len(indices)):
        for column in range(indices.shape[1]):
            totals[indices[row, column]] += signs[column] * amounts[row]


def fit(
    indices: Array,
    targets: Array,
    start: Array,
    ridge: float,
    iterations: int,
    signs: Array | None = None,
) -> Array:
    """Minimise the squared error plus `ridge` times the squared distance from `start`."""
    ones = np.ones(indices.shape[1])
    signs = ones if signs is None else signs.astype(np.float64)
    if indices.size and not 0 <= indices.min() <= indices.max() < len(start):
        raise ValueError("an index lies outside the weights")

    def spread(amounts: Array, signs: Array = signs) -> Array:
        totals = np.zeros(len(start))
        _spread(indices, signs, amounts, totals)
        return totals

    weights, predictions = start.astype(np.float64), np.empty(len(indices))
    _predict(indices, signs, weights, predictions)
    residual = spread(targets - predictions)
    scale = 1 / (spread(np.ones(len(indices)), ones) + ridge)
    direction = residual * scale
    size = (residual * direction).sum()
    for _ in range(iterations):
        if size < 1e-18:
            break
        _predict(indices, signs, direction, predictions)
        change = spread(predictions) + ridge * direction
        step = size / (direction * change).sum()
        weights += step * direction
        residual -= step * change
        size, previous = (residual**2 * scale).sum(), size
        direction = residual * scale + size / previous * direction
    return weights
