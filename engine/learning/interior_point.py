"""Maximum likelihood by Kadowaki and Muramatsu's interior-point conjugate gradient, and filtering.

Each iteration takes one Fletcher-Reeves step on g(x) = f(x) + mu sum of (x - log x), and then
lowers mu. The paper's barrier is -log x alone, under which a rare feature that is always picked
grows without end. A round of filtering takes the weak features out, as if no candidate had them,
and fits the rest again from 1.

Weights differ by a factor of thousands, so the paper's steps crawl. With `scaling`, each is
measured against the curvature along its weight, which changes the path but not the optimum.
"""

from collections.abc import Collection

import numpy as np

from ..models.checks import check_not_diverged
from ..native.kernel import Array
from .choices import Model
from .likelihood import Likelihood
from .steps import Steps

FIRST_BARRIER, LAST_BARRIER = 1.0, 1e-3
FILTERED_WEIGHT = 0.01  # what a feature that was taken out weighs in use
TO_BOUNDARY = 0.9  # the most of its way to 0 that a weight may go in a step
STALE = 0.5  # how far from orthogonal two successive gradients may be
FLAT_ENOUGH, MOST_TRIES = 0.2, 8  # for the line search


class InteriorPoint(Steps):
    """In the groups that are `optional`, value 0 is the lack of a feature. The values that are
    `held`, each a group and a value, keep a weight of 1."""

    def __init__(
        self,
        problem: Likelihood,
        optional: Collection[str],
        iterations: int,
        filtering: int = 0,
        threshold: float = 0.1,
        scaling: bool = True,
        held: Collection[tuple[str, int]] = (),
    ) -> None:
        self._problem, self._optional, self._iterations = problem, optional, iterations
        self._threshold, self._scaling = threshold, scaling
        self.steps, size = (filtering + 1) * iterations, problem.size
        self._features = problem.is_offered.copy()
        for group, value in [*((group, 0) for group in optional), *held]:
            problem.split(self._features)[group][value] = False
        self._weights = np.ones((filtering + 1, size))
        self._free = np.ones((filtering + 1, size), bool)
        # `_gradient` is that of f, and `_slopes` is the last iteration's gradient of g.
        self._direction, self._gradient, self._slopes = np.zeros((3, size))
        self._memory = np.zeros(3)  # f, the last squared norm of g's gradient, the last step
        self.curve = np.zeros((filtering + 1, iterations))  # the mean log-likelihood
        names = "weights", "free", "direction", "gradient", "slopes", "memory"
        self.state = {name: getattr(self, f"_{name}") for name in names} | {"curve": self.curve}

    def step(self, number: int) -> str:
        level, iteration = divmod(number, self._iterations)
        if iteration == 0:
            self._begin_round(level)
        progress = iteration / max(self._iterations - 1, 1)
        self._iterate(level, FIRST_BARRIER * (LAST_BARRIER / FIRST_BARRIER) ** progress)
        check_not_diverged(self._weights[level], self._memory)
        self.curve[level, iteration] = likelihood = -self._memory[0] / self._problem.choices
        return f"filtering {level}, log-likelihood {likelihood:.4f}"

    def is_sound(self) -> bool:
        return self._weights.min() > 0

    def model(self, level: int) -> Model:
        """Return the weights after that many rounds of filtering."""
        is_filtered = self._features & ~self._free[level]
        return self._problem.split(np.where(is_filtered, FILTERED_WEIGHT, self._weights[level]))

    def feature_count(self, level: int) -> int:
        return int(self._free[level].sum())

    def _begin_round(self, level: int) -> None:
        self._free[level] = self._strong(level - 1) if level else self._features
        loss, self._gradient[:] = self._problem.loss(self._weights[level])
        self._direction[:], self._memory[:] = 0, (loss, 1, 1)

    def _strong(self, level: int) -> Array:
        """Return which features pass the threshold. In a group that is not optional only ratios
        matter, so its weights are measured against their geometric mean."""
        relative, free = self._weights[level].copy(), self._free[level]
        for group, weights in self._problem.split(relative).items():
            kept = weights[self._problem.split(free)[group]]
            if group not in self._optional and len(kept):
                weights /= np.exp(np.log(kept).mean())
        return free & self._features & (relative >= self._threshold)

    def _iterate(self, level: int, barrier: float) -> None:
        weights, free, wins = self._weights[level], self._free[level], self._problem.wins
        slopes = (self._gradient + barrier * (1 - 1 / weights)) * free
        expected = wins + self._gradient * weights
        scales = weights**2 / (np.maximum(wins, expected) + barrier) if self._scaling else 1.0
        norm = float(slopes @ (scales * slopes))
        if norm < 1e-12:
            return
        direction = norm / self._memory[1] * self._direction - scales * slopes
        # Powell's restart. Without it the steps jam against the barrier.
        is_stale = abs(self._slopes @ (scales * slopes)) > STALE * norm
        if is_stale or direction @ slopes > -norm / 10:
            direction = -scales * slopes
        self._direction[:], self._slopes[:], self._memory[1] = direction, slopes, norm
        self._search_line(weights, barrier * free, float(direction @ slopes))

    def _search_line(self, weights: Array, barriers: Array, first_slope: float) -> None:
        """Move to the lowest point found while looking, by secants, for where g is flat."""
        start, direction = weights.copy(), self._direction
        longest = TO_BOUNDARY / max(float((-direction / start).max()), 1e-3)
        lowest = self._memory[0] + barriers @ (start - np.log(start))
        low, low_slope, high, high_slope = 0.0, first_slope, longest, None
        step = min(self._memory[2], longest)
        for _ in range(MOST_TRIES):
            tried = start + step * direction
            loss, gradient = self._problem.loss(tried)
            value = loss + barriers @ (tried - np.log(tried))
            slope = (gradient + barriers * (1 - 1 / tried)) @ direction
            if value < lowest:
                lowest, weights[:], self._gradient[:] = value, tried, gradient
                self._memory[0], self._memory[2] = loss, step
                if abs(slope) < -FLAT_ENOUGH * first_slope or (step == longest and slope < 0):
                    return
            if slope < 0:
                low, low_slope = step, slope
            else:
                high, high_slope = step, slope
            if high_slope is None:
                step = min(3 * step, longest)
            else:
                step = low + (high - low) * min(max(low_slope / (low_slope - high_slope), 0.1), 0.9)
        if (weights == start).all():
            self._direction[:], self._memory[2] = 0, step
