"""The mean of a series whose neighbours are correlated, with an interval from blocks of it."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from .ratings import Z_95

LEAST_BLOCKS = 5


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
