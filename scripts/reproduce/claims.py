"""A paper's claims, each decided by a 95% interval."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from ...protocols.arena.statistics import Z_95, Tally, radius

FEWEST_GAMES = 10  # the intervals are approximate, and would take 4-0 for proof


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def text(self, form: str) -> str:
        if math.isinf(self.low):
            return f"{self.value:{form}}"
        return f"{self.value:{form}} ({self.low:{form}} to {self.high:{form}})"


class Claim(NamedTuple):
    """That a quantity is above `null`. The paper found it to be `published`, if it says."""

    text: str
    ours: Estimate
    published: float | None
    form: str  # how to format the numbers
    null: float = 0.0
    games: float = math.inf  # in the shortest match that it rests on

    @property
    def verdict(self) -> str:
        if self.games < FEWEST_GAMES:
            return "undecided: too few games"
        if self.ours.low > self.null:
            return "holds"
        if self.ours.high < self.null:
            return "reversed"
        is_smaller = self.published is not None and self.ours.high < self.published
        return "undecided, but below the paper's" if is_smaller else "undecided"

    def row(self) -> tuple[str, ...]:
        published = "" if self.published is None else f"{self.published:{self.form}}"
        return self.text, published, self.ours.text(self.form), self.verdict


def _around(value: float, spread: float, most: float = math.inf) -> Estimate:
    """`most` is the furthest from 0 that the quantity can be."""
    return Estimate(value, max(value - spread, -most), min(value + spread, most))


def wins(text: str, tally: Tally, published: float | None) -> Claim:
    """Return the claim that a match's first player is the stronger."""
    return Claim(text, Estimate(tally.rate, *tally.interval()), published, ".0%", 0.5, tally.games)


def rate_gain(first: Tally, second: Tally) -> Estimate:
    """Return how much higher the first's rate is, with Newcombe's interval from Wilson's two."""
    (first_low, first_high), (second_low, second_high) = first.interval(), second.interval()
    gain = first.rate - second.rate
    below = math.hypot(first.rate - first_low, second_high - second.rate)
    above = math.hypot(first_high - first.rate, second.rate - second_low)
    return Estimate(gain, gain - below, gain + above)


def paired_gain(gained: int, lost: int, trials: int) -> Estimate:
    """Return the gain in the share solved of the same problems, with Agresti and Min's interval."""
    count, net = trials + 2, gained - lost
    spread = Z_95 * math.sqrt(gained + lost + 1 - net**2 / count) / count
    return Estimate(net / trials, max(net / count - spread, -1), min(net / count + spread, 1))


def mean(values: Sequence[float]) -> Estimate:
    """Return the mean of independent values. With too few of them, its interval is everything."""
    spread = radius(values, 1)
    return _around(fmean(values), math.inf if spread is None else spread)


def trend(tallies: Mapping[float, Tally]) -> Estimate:
    """Return the least-squares slope of the win rate against the keys, of which it needs two."""
    centre = fmean(tallies)
    squares = sum((at - centre) ** 2 for at in tallies)
    terms = [((at - centre) / squares, tally) for at, tally in tallies.items()]
    # The variance is pooled: a short match that one side sweeps has none of its own.
    pooled = sum(tallies.values(), Tally(2, 0, 2)).rate
    variance = pooled * (1 - pooled) * sum(weight**2 / tally.games for weight, tally in terms)
    slope = sum(weight * tally.rate for weight, tally in terms)
    steepest = sum(max(weight, 0) for weight, _ in terms)
    return _around(slope, Z_95 * math.sqrt(variance), steepest)
