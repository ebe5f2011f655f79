"""A linear softmax policy over sparse features: scoring, sampling, and learning by AdaGrad.

A game lists the candidates of a choice, and notes each one's features as cells of tables that lie
end to end in one vector of weights. A candidate's score is the sum of its cells.
"""

import math
from typing import NamedTuple

import numpy as np

from ..native.kernel import Array, Record, kernel, layout
from ..native.rng import random_unit

MAX_CANDIDATES = 320
MAX_FEATURES = 48  # of a candidate, on average
NEGLIGIBLE = -16.0  # a logarithm below which a chance counts as none

CHOICE = layout(
    count=np.int64,
    noted=np.int64,
    moves=(np.int32, MAX_CANDIDATES),
    ends=(np.int32, MAX_CANDIDATES),  # of each candidate's features
    scores=(np.float32, MAX_CANDIDATES),
    chances=(np.float32, MAX_CANDIDATES),
    slopes=(np.float32, MAX_CANDIDATES),  # of what is to be maximized, by each score
    features=(np.int32, MAX_CANDIDATES * MAX_FEATURES),
)


class Learner(NamedTuple):
    weights: Array
    squares: Array  # of each weight's gradients, summed
    gradient: Array  # zeros between steps
    rate: float


def new_learner(weights: Array, rate: float, inertia: float) -> Learner:
    """Return a learner that changes `weights` in place. `inertia` holds back rare features."""
    return Learner(weights, np.full_like(weights, inertia), np.zeros_like(weights), float(rate))


@kernel(inline=True)
def note(choice: Record, feature: int) -> None:
    choice.features[choice.noted] = feature
    choice.noted += 1


@kernel
def score(choice: Record, weights: Array) -> int:
    """Fill the scores, and return the best candidate."""
    best = start = 0
    for index in range(choice.count):
        total = np.float32(0)
        while start < choice.ends[index]:
            total += weights[choice.features[start]]
            start += 1
        choice.scores[index] = total
        if total > choice.scores[best]:
            best = index
    return best


@kernel
def soften(
    choice: Record, best: int, temperature: float, amplification: float, exponent: float
) -> None:
    """Fill the chances. A score that is d below the best loses a further amplification d^exponent,
    so that many bad candidates don't add up to a likely one."""
    total = 0.0
    for index in range(choice.count):
        gap = float(choice.scores[best] - choice.scores[index])
        gap += amplification * (gap * gap if exponent == 2 else gap**exponent)
        power = np.float32(-gap / temperature)
        choice.chances[index] = math.exp(power) if power > NEGLIGIBLE else 0
        total += choice.chances[index]
    for index in range(choice.count):
        choice.chances[index] /= total


@kernel(inline=True)
def draw(choice: Record, rng: Record) -> int:
    """Return a move, by the chances."""
    left, index = random_unit(rng) - choice.chances[0], 0
    while left >= 0 and index < choice.count - 1:
        index += 1
        left -= choice.chances[index]
    return choice.moves[index]


@kernel(inline=True)
def find(choice: Record, move: int) -> int:
    """Return which candidate a move is, or -1."""
    index = choice.count - 1
    while index >= 0 and choice.moves[index] != move:
        index -= 1
    return index


@kernel
def climb(learner: Learner, choice: Record) -> None:
    """Take one step up the slopes. Features that candidates share cancel out first."""
    start = 0
    for index in range(choice.count):
        for place in range(start, choice.ends[index]):
            learner.gradient[choice.features[place]] += choice.slopes[index]
        start = choice.ends[index]
    for place in range(start):
        feature = choice.features[place]
        slope = learner.gradient[feature]
        if slope:
            learner.squares[feature] += slope * slope
            learner.weights[feature] += learner.rate * slope / math.sqrt(learner.squares[feature])
            learner.gradient[feature] = 0
