"""The policy gradient of playouts: the sum of z / T times the gradients of log pi over T moves.

A game that can be balanced has a `gradient` in its root. While `is_on`, its `evaluate` notes the
gradient of each move's log chance, and then calls `close_playout`.
"""

from typing import Any

import numpy as np

from ..native.kernel import Record, kernel, layout

MOST_TERMS = 1 << 14  # of one playout


def gradient_layout(features: int) -> np.dtype[Any]:
    return layout(
        is_on=np.int64,
        seat=np.int64,  # whose result z is
        baseline=np.float64,  # taken off z
        terms=np.int64,
        sums=(np.float64, features),
        features=(np.int32, MOST_TERMS),
        amounts=(np.float32, MOST_TERMS),
    )


@kernel(inline=True)
def note_term(gradient: Record, feature: int, amount: float) -> None:
    gradient.features[gradient.terms], gradient.amounts[gradient.terms] = feature, amount
    gradient.terms = min(gradient.terms + 1, MOST_TERMS - 1)


@kernel
def close_playout(gradient: Record, sim: Record, moves: int) -> None:
    """Add a playout of that many moves, once `sim.rewards` are filled."""
    weight = (2 * sim.rewards[gradient.seat] - 1 - gradient.baseline) / max(moves, 1)
    for term in range(gradient.terms):
        gradient.sums[gradient.features[term]] += weight * gradient.amounts[term]
    gradient.terms = 0
