"""Adam with weight decay, over records that hold float32 alone."""

import math

import numpy as np

from ..native.kernel import Array, Record, kernel

DECAY = 0.05
LARGEST = 4.0  # no weight grows past this, so that sums of rows fit 16 bits


def flat(record: Record) -> Array:
    return record.base.view(np.float32)


@kernel(cached=True)
def adam(weights: Array, gradient: Array, means: Array, squares: Array, rate: float) -> None:
    step, kept, most = np.float32(rate), np.float32(1 - rate * DECAY), np.float32(LARGEST)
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
