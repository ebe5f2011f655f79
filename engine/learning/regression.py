"""Ridge regression for sums of table entries, by preconditioned conjugate gradients.

An example is a row of indices, and its prediction is the sum of the weights at those indices.
"""

import numpy as np

from ..native.kernel import Array, kernel


@kernel(cached=True)
def _predict(indices: Array, weights: Array, predictions: Array) -> None:
    for row in range(len(indices)):
        total = 0.0
        for column in range(indices.shape[1]):
            total += weights[indices[row, column]]
        predictions[row] = total


@kernel(cached=True)
def _spread(indices: Array, amounts: Array, totals: Array) -> None:
    for row in range(len(indices)):
        for column in range(indices.shape[1]):
            totals[indices[row, column]] += amounts[row]


def predict(indices: Array, weights: Array) -> Array:
    if indices.size and not 0 <= indices.min() <= indices.max() < len(weights):
        raise ValueError("an index lies outside the weights")
    predictions = np.empty(len(indices))
    _predict(indices, weights, predictions)
    return predictions


def fit(indices: Array, targets: Array, start: Array, ridge: float, iterations: int) -> Array:
    """Minimise the squared error plus `ridge` times the squared distance from `start`."""

    def spread(amounts: Array) -> Array:
        totals = np.zeros(len(start))
        _spread(indices, amounts, totals)
        return totals

    weights = start.astype(np.float64)
    predictions = predict(indices, weights)
    residual = spread(targets - predictions)
    scale = 1 / (spread(np.ones(len(indices))) + ridge)
    direction = residual * scale
    size = (residual * direction).sum()
    for _ in range(iterations):
        if size < 1e-18:
            break
        _predict(indices, direction, predictions)
        change = spread(predictions) + ridge * direction
        step = size / (direction * change).sum()
        weights += step * direction
        residual -= step * change
        size, previous = (residual**2 * scale).sum(), size
        direction = residual * scale + size / previous * direction
    return weights
