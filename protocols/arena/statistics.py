"""Win rates, Elo differences, the sequential probability ratio test, and intervals from blocks.

A draw counts as half a win and half a loss. That is exact without draws and errs on the side of
caution with them, and unlike a sample variance it does not collapse when one side wins every game.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean, stdev

Z_95 = NormalDist().inv_cdf(0.975)

LEAST_BLOCKS = 5


def elo(rate: float) -> float:
    """Return the Elo difference at which `rate` is the expected score."""
    if not 0 < rate < 1:
        return math.copysign(math.inf, rate - 0.5)
    return 400 * math.log10(rate / (1 - rate))


def expected_score(difference: float) -> float:
    return 1 / (1 + 10 ** (-difference / 400))


@dataclass(frozen=True)
class Tally:
    wins: int = 0
    draws: int = 0
    losses: int = 0

    @staticmethod
    def of(scores: Iterable[float]) -> Tally:
        listed = list(scores)
        return Tally(listed.count(1), listed.count(0.5), listed.count(0))

    def __add__(self, other: Tally) -> Tally:
        return Tally(self.wins + other.wins, self.draws + other.draws, self.losses + other.losses)

    @property
    def games(self) -> int:
        return self.wins + self.draws + self.losses

    @property
    def points(self) -> float:
        return self.wins + self.draws / 2

    @property
    def rate(self) -> float:
        return self.points / self.games if self.games else 0.5

    def interval(self) -> tuple[float, float]:
        """Return Wilson's 95% interval for the rate."""
        weight = self.games + Z_95**2
        centre = (self.points + Z_95**2 / 2) / weight
        radius = Z_95 * math.sqrt(self.points * (1 - self.rate) + Z_95**2 / 4) / weight
        # Rounding must not make an open end finite in Elo.
        low = 0.0 if self.points == 0 else centre - radius
        high = 1.0 if self.points == self.games else centre + radius
        return low, high


@dataclass(frozen=True)
class Sprt:
    """Wald's test of H0, the Elo difference is `elo0`, against H1, it is `elo1`."""

    elo0: float
    elo1: float
    alpha: float = 0.05  # the chance of accepting H1 when H0 holds
    beta: float = 0.05  # and the reverse

    @property
    def bounds(self) -> tuple[float, float]:
        return math.log(self.beta / (1 - self.alpha)), math.log((1 - self.beta) / self.alpha)

    def log_likelihood_ratio(self, tally: Tally) -> float:
        rate0, rate1 = expected_score(self.elo0), expected_score(self.elo1)
        per_win, per_loss = math.log(rate1 / rate0), math.log((1 - rate1) / (1 - rate0))
        return tally.points * per_win + (tally.games - tally.points) * per_loss

    def verdict(self, tally: Tally) -> str | None:
        """Return the accepted hypothesis, `H0` or `H1`, or None while the test goes on."""
        lower, upper = self.bounds
        ratio = self.log_likelihood_ratio(tally)
        return "H0" if ratio <= lower else "H1" if ratio >= upper else None


def block_size(games: int) -> int:
    """Long enough that blocks are nearly independent, and short enough to have twenty."""
    return min(max(games // 20, 10), 100)


def _student_95(freedom: int) -> float:
    """Fisher's expansion of Student's quantile, within 0.3% from 4 degrees of freedom."""
    z = Z_95
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
    )
    return sum(term / freedom**power for power, term in enumerate(terms))


def radius(values: Sequence[float], size: int) -> float | None:
    """Return half the width of the mean's 95% interval, or None with too few whole blocks."""
    means = [fmean(values[end - size : end]) for end in range(size, len(values) + 1, size)]
    if len(means) < LEAST_BLOCKS:
        return None
    return _student_95(len(means) - 1) * stdev(means) * math.sqrt(size / len(values))


def mean_text(values: Sequence[float], size: int, sign: str = "") -> str:
    spread = radius(values, size)
    return f"{fmean(values):{sign}.3f}" + ("" if spread is None else f" +/- {spread:.3f}")
