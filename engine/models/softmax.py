"""A linear softmax policy over sparse features: scoring, sampling, and learning by AdaGrad.

A game lists the candidates of a choice, and adds each one's features as cells of tables that lie
end to end in one vector of weights. A candidate's score is the sum of its cells.
"""

import math
from typing import NamedTuple

import numpy as np

from ..native.kernel import Array, Record, kernel, layout
from ..native.rng import Rng, random_unit

MAX_CANDIDATES = 320
MAX_FEATURES = 48  # of a candidate, on average
NEGLIGIBLE = -16.0  # a log-probability below which a chance counts as 0

CANDIDATES = layout(
    count=np.int64,
    feature_count=np.int64,
    moves=(np.int32, MAX_CANDIDATES),
    ends=(np.int32, MAX_CANDIDATES),  # of each candidate's features
    scores=(np.float32, MAX_CANDIDATES),
    chances=(np.float32, MAX_CANDIDATES),
    slopes=(np.float32, MAX_CANDIDATES),  # the objective's derivative by each score
    features=(np.int32, MAX_CANDIDATES * MAX_FEATURES),  # all candidates', end to end
)
Candidates = Record


class Learner(NamedTuple):
    weights: Array
    squares: Array  # of each weight's gradients, summed
    gradient: Array  # zeros between steps
    rate: float


def new_learner(weights: Array, rate: float, inertia: float) -> Learner:
    """Return a learner that changes `weights` in place. `inertia` is where `squares` start."""
    return Learner(weights, np.full_like(weights, inertia), np.zeros_like(weights), float(rate))


@kernel(inline=True)
def add_feature(candidates: Candidates, feature: int) -> None:
    candidates.features[candidates.feature_count] = feature
    candidates.feature_count += 1


@kernel
def score(candidates: Candidates, weights: Array) -> int:
    """Fill the scores, and return the best candidate."""
    best = start = 0
    for index in range(candidates.count):
        total = np.float32(0)
        while start < candidates.ends[index]:
            total += weights[candidates.features[start]]
            start += 1
        candidates.scores[index] = total
        if total > candidates.scores[best]:
            best = index
    return best


@kernel
def softmax(
    candidates: Candidates, best: int, temperature: float, amplification: float, exponent: float
) -> None:
    """Fill the chances. A score that is d below the best loses a further amplification d^exponent,
    so that many bad candidates don't add up to a likely one."""
    total = 0.0
    for index in range(candidates.count):
        gap = float(candidates.scores[best] - candidates.scores[index])
        gap += amplification * (gap * gap if exponent == 2 else gap**exponent)
        power = np.float32(-gap / temperature)
        candidates.chances[index] = math.exp(power) if power > NEGLIGIBLE else 0
        total += candidates.chances[index]
    for index in range(candidates.count):
        candidates.chances[index] /= total


@kernel(inline=True)
def sample(candidates: Candidates, rng: Rng) -> int:
    """Return a move, by the chances."""
    left, index = random_unit(rng) - candidates.chances[0], 0
    while left >= 0 and index < candidates.count - 1:
        index += 1
        left -= candidates.chances[index]
    return candidates.moves[index]


@kernel(inline=True)
def find(candidates: Candidates, move: int) -> int:
    """Return which candidate a move is, or -1."""
    index = candidates.count - 1
    while index >= 0 and candidates.moves[index] != move:
        index -= 1
    return index


@kernel
def adagrad_step(learner: Learner, candidates: Candidates) -> None:
    """Take one step up the slopes. Features that candidates share cancel out first."""
    start = 0
    for index in range(candidates.count):
        for place in range(start, candidates.ends[index]):
            learner.gradient[candidates.features[place]] += candidates.slopes[index]
        start = candidates.ends[index]
    for place in range(start):
        feature = candidates.features[place]
        slope = learner.gradient[feature]
        if slope:
            learner.squares[feature] += slope * slope
            learner.weights[feature] += learner.rate * slope / math.sqrt(learner.squares[feature])
            learner.gradient[feature] = 0
