"""Training a ranker from choices, one at a time.

The first stage learns at once, by a Newton step for each weight, from its own loss. Its table of
patterns grows from the candidates that were picked. The second stage learns the first's residual,
by Adam. Every epoch starts the first stage afresh: one that had seen a choice before would seem
better than it is, and the second would learn to trust it.
"""

import math

import numpy as np

from ..models.checks import check_not_diverged
from ..models.nnue import BLOCK
from ..models.ranker import RANKING, Ranker, RankerLayers, Shortlisted, home_of, normalize
from ..models.ranker_shape import FEATURES, HIDDEN, PATTERN_UNIT, SLOTS, WIDTH
from ..native.kernel import Array, Record, kernel, layout
from ..native.rng import RNG, Rng, random_unit
from ..native.vectors import load, store, total

FIRST_PRECISION = 4.0  # one over the variance of a weight that nothing is known of
MOST_PRECISION = 1000.0  # so that common features keep up as patterns are added
SMALL_SLOPE = 0.02
TOPS = (1, 5, 20)
SPREADS = {"rows": 0.04, "hidden": 0.08, "bias": 0.0, "output": 0.05}

# `tally` has the choices, their log-likelihood, and how many were among each of TOPS.
WORKER = layout(
    ranking=RANKING,
    rng=RNG,
    errors=(np.float32, WIDTH),
    hidden_errors=(np.float32, HIDDEN),
    tally=(np.float64, 2 + len(TOPS)),
)
Worker = Record


@kernel
def tally_choice(worker: Worker, picked: int) -> None:
    """Normalize the scores, and count how well they predicted the pick. Ties count against it."""
    scores, rank = worker.ranking.scores, 0
    normalize(scores, worker.ranking.count)
    for candidate in range(worker.ranking.count):
        rank += scores[candidate] >= scores[picked]
    worker.tally[0] += 1
    worker.tally[1] += scores[picked]
    for index, top in enumerate(TOPS):
        worker.tally[2 + index] += rank <= top


@kernel(inline=True)
def _thinned(slope: float, rng: Rng) -> float:
    """Drop most small slopes and enlarge the rest, which keeps their mean and saves the work."""
    if abs(slope) >= SMALL_SLOPE:
        return slope
    return math.copysign(SMALL_SLOPE, slope) * (random_unit(rng) * SMALL_SLOPE < abs(slope))


@kernel
def _newton_step(linear: Array, precisions: Array, features: Array, slope: float) -> None:
    """Update one candidate's weights, each by less the more is known of it (its precision)."""
    curvature, variance = abs(slope) * (1 - abs(slope)), 0.0
    for index in range(FEATURES):
        variance += (features[index] > 0) / precisions[features[index]]
    step = slope / (1 + curvature * variance)
    for index in range(FEATURES):
        feature = features[index]
        precision = precisions[feature]
        linear[feature] -= step / precision * (feature > 0)
        precisions[feature] = min(precision + curvature, MOST_PRECISION)


@kernel
def learn_first_stage(ranker: Ranker, precisions: Array, worker: Worker, picked: int) -> None:
    """Take a step down the first stage's own cross-entropy, for each candidate."""
    ranking = worker.ranking
    for candidate in range(ranking.count):
        slope = math.exp(ranking.first_scores[candidate]) - (candidate == picked)
        slope = _thinned(slope, worker.rng)
        if slope:
            _newton_step(ranker.linear, precisions, ranking.features[candidate], slope)


@kernel
def add_pattern(ranker: Ranker, key: int) -> int:
    """Give a pattern a slot and return it, or 0 if both of its own are taken."""
    home, check = home_of(key)
    slot = home + (ranker.checks[home] != 0)
    if ranker.checks[slot]:
        return 0
    ranker.checks[slot] = check
    return slot


@kernel
def _back_propagate(
    layers: RankerLayers,
    gradient: RankerLayers,
    worker: Worker,
    shortlisted: Shortlisted,
    slope: float,
) -> None:
    """Add one candidate's gradient, given the loss's slope by its score."""
    for unit in range(HIDDEN):
        gradient.output[unit] += slope * max(shortlisted.hidden[unit], np.float32(0))
        worker.hidden_errors[unit] = slope * layers.output[unit] * (shortlisted.hidden[unit] > 0)
        gradient.bias[unit] += worker.hidden_errors[unit]
    errors = load(worker.hidden_errors, 0, HIDDEN)
    for unit in range(WIDTH):
        worker.errors[unit] = 0
    for index in range(shortlisted.active_count):
        unit = shortlisted.active[index]
        at = unit * HIDDEN
        store(
            gradient.hidden, at, load(gradient.hidden, at, HIDDEN) + errors * shortlisted.sums[unit]
        )
        worker.errors[unit] = total(load(layers.hidden, at, HIDDEN) * errors)
    for start in range(0, WIDTH, BLOCK):
        block = load(worker.errors, start, BLOCK)
        for index in range(shortlisted.input_count):
            at = shortlisted.inputs[index] * WIDTH + start
            store(gradient.rows, at, load(gradient.rows, at, BLOCK) + block)


@kernel
def learn_second_stage(ranker: Ranker, gradient: RankerLayers, worker: Worker, picked: int) -> None:
    """Add the gradient of the cross-entropy, after `tally_choice`."""
    ranking = worker.ranking
    for place in range(ranking.shortlist_length):
        shortlisted = ranking.shortlist[place]
        slope = math.exp(ranking.scores[shortlisted.candidate]) - (shortlisted.candidate == picked)
        slope = _thinned(slope, worker.rng)
        if slope:
            _back_propagate(ranker.layers, gradient, worker, shortlisted, slope)


def ranker_arrays(ranker: Ranker) -> dict[str, Array]:
    """Return the arrays of a weights file."""
    linear, layers = ranker["linear"], {name: ranker["layers"][name] for name in SPREADS}
    check_not_diverged(linear, *layers.values())
    patterns = np.clip(np.rint(linear[:SLOTS] / PATTERN_UNIT), -127, 127).astype(np.int8)
    arrays = {"checks": ranker["checks"], "patterns": patterns, "tables": linear[SLOTS:], **layers}
    return {f"network.{name}": array.copy() for name, array in arrays.items()}
