"""Teaching a ranker from choices, one at a time.

The first stage learns at once, by a Newton step for each weight, from its own loss. Its table of
patterns grows from the candidates that were picked. The second stage learns what the first leaves,
by Adam. Every epoch starts the first stage afresh: one that had seen a choice before would seem
better than it is, and the second would learn to trust it.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..models.checks import check_not_diverged
from ..models.nnue import BLOCK
from ..models.ranker import RANKING, home_of, normalize
from ..models.ranker_shape import FEATURES, HIDDEN, PATTERN_UNIT, SLOTS, WIDTH
from ..native.kernel import Array, Record, kernel, layout, new_record
from ..native.rng import RNG, random_unit
from ..native.vectors import load, store, total
from .adam import adam, flat

FIRST_PRECISION = 4.0  # one over the variance of a weight that nothing is known of
MOST_PRECISION = 1000.0  # so that common features keep up as patterns are added
SMALL_SLOPE = 0.02
TOPS = (1, 5, 20)
_SPREADS = {"rows": 0.04, "hidden": 0.08, "bias": 0.0, "output": 0.05}

# `tally` has the choices, their log-likelihood, and how many were among each of TOPS.
STUDENT = layout(
    ranking=RANKING,
    rng=RNG,
    errors=(np.float32, WIDTH),
    hidden_errors=(np.float32, HIDDEN),
    tally=(np.float64, 2 + len(TOPS)),
)


@kernel
def tally_choice(student: Record, picked: int) -> None:
    """Normalize the scores, and count how well they foretold the pick. Ties count against it."""
    scores, rank = student.ranking.scores, 0
    normalize(scores, student.ranking.count)
    for candidate in range(student.ranking.count):
        rank += scores[candidate] >= scores[picked]
    student.tally[0] += 1
    student.tally[1] += scores[picked]
    for index, top in enumerate(TOPS):
        student.tally[2 + index] += rank <= top


@kernel(inline=True)
def _thinned(slope: float, rng: Record) -> float:
    """Drop most small slopes and enlarge the rest, which keeps their mean and saves the work."""
    if abs(slope) >= SMALL_SLOPE:
        return slope
    return math.copysign(SMALL_SLOPE, slope) * (random_unit(rng) * SMALL_SLOPE < abs(slope))


@kernel
def _newton_step(linear: Array, precisions: Array, features: Array, slope: float) -> None:
    curvature, doubt = abs(slope) * (1 - abs(slope)), 0.0
    for index in range(FEATURES):
        doubt += (features[index] > 0) / precisions[features[index]]
    step = slope / (1 + curvature * doubt)
    for index in range(FEATURES):
        feature = features[index]
        precision = precisions[feature]
        linear[feature] -= step / precision * (feature > 0)
        precisions[feature] = min(precision + curvature, MOST_PRECISION)


@kernel
def learn_first_stage(ranker: Record, precisions: Array, student: Record, picked: int) -> None:
    ranking = student.ranking
    for candidate in range(ranking.count):
        slope = math.exp(ranking.first_scores[candidate]) - (candidate == picked)
        slope = _thinned(slope, student.rng)
        if slope:
            _newton_step(ranker.linear, precisions, ranking.features[candidate], slope)


@kernel
def add_pattern(ranker: Record, key: int) -> int:
    """Give a pattern a slot and return it, or 0 if both of its own are taken."""
    home, check = home_of(key)
    slot = home + (ranker.checks[home] != 0)
    if ranker.checks[slot]:
        return 0
    ranker.checks[slot] = check
    return slot


@kernel
def _back_propagate(
    layers: Record, gradient: Record, student: Record, finalist: Record, slope: float
) -> None:
    for unit in range(HIDDEN):
        gradient.output[unit] += slope * max(finalist.hidden[unit], np.float32(0))
        student.hidden_errors[unit] = slope * layers.output[unit] * (finalist.hidden[unit] > 0)
        gradient.bias[unit] += student.hidden_errors[unit]
    errors = load(student.hidden_errors, 0, HIDDEN)
    for unit in range(WIDTH):
        student.errors[unit] = 0
    for index in range(finalist.active_count):
        unit = finalist.active[index]
        at = unit * HIDDEN
        store(gradient.hidden, at, load(gradient.hidden, at, HIDDEN) + errors * finalist.sums[unit])
        student.errors[unit] = total(load(layers.hidden, at, HIDDEN) * errors)
    for start in range(0, WIDTH, BLOCK):
        block = load(student.errors, start, BLOCK)
        for index in range(finalist.input_count):
            at = finalist.inputs[index] * WIDTH + start
            store(gradient.rows, at, load(gradient.rows, at, BLOCK) + block)


@kernel
def learn_second_stage(ranker: Record, gradient: Record, student: Record, picked: int) -> None:
    """Add the gradient of the cross-entropy, after `tally_choice`."""
    ranking = student.ranking
    for place in range(ranking.finalist_count):
        finalist = ranking.finalists[place]
        slope = math.exp(ranking.scores[finalist.candidate]) - (finalist.candidate == picked)
        slope = _thinned(slope, student.rng)
        if slope:
            _back_propagate(ranker.layers, gradient, student, finalist, slope)


class RankerFit:
    """A ranker in training, with a student and a gradient for each thread."""

    def __init__(self, kind: np.dtype[Any], threads: int, rng: np.random.Generator) -> None:
        self.ranker = new_record(kind)
        for name, spread in _SPREADS.items():
            self.ranker["layers"][name] = rng.normal(0, spread, kind["layers"][name].shape)
        self.students = [new_record(STUDENT) for _ in range(threads)]
        self.gradients = [new_record(kind["layers"]) for _ in range(threads)]
        self.precisions = np.zeros_like(self.ranker["linear"])
        self._layers = flat(self.ranker)[: len(flat(self.gradients[0]))]
        self._moments = np.zeros((2, len(self._layers)), np.float32)

    @property
    def state(self) -> Mapping[str, Array]:
        first = {"checks": self.ranker["checks"], "linear": self.ranker["linear"]}
        second = {"layers": self._layers, "moments": self._moments}
        return {**first, "precisions": self.precisions, **second}

    def start_epoch(self) -> None:
        self.ranker["checks"][:], self.ranker["linear"][:SLOTS] = 0, 0
        self.precisions[:] = FIRST_PRECISION

    def descend(self, rate: float) -> None:
        """Take one step down the threads' gradients, and clear them."""
        summed, *others = map(flat, self.gradients)
        for other in others:
            summed += other
            other.fill(0)
        adam(self._layers, summed, self._moments[0], self._moments[1], rate)
        summed.fill(0)

    def take_tally(self) -> Array:
        """Return the students' tallies since the last call, summed."""
        tally = np.sum([student["tally"] for student in self.students], axis=0)
        for student in self.students:
            student["tally"] = 0
        return tally

    def arrays(self) -> dict[str, Array]:
        """Return the arrays of a weights file."""
        linear = self.ranker["linear"]
        check_not_diverged(linear, self._layers)
        patterns = np.clip(np.rint(linear[:SLOTS] / PATTERN_UNIT), -127, 127).astype(np.int8)
        arrays = {"checks": self.ranker["checks"], "patterns": patterns, "tables": linear[SLOTS:]}
        arrays |= {name: self.ranker["layers"][name] for name in _SPREADS}
        return {f"network.{name}": array.copy() for name, array in arrays.items()}
