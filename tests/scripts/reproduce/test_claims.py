import math

import numpy as np
import pytest
from scipy import stats

from sakiyomi.protocols.arena.statistics import Tally
from sakiyomi.scripts.reproduce.claims import (
    Claim,
    Estimate,
    mean,
    paired_gain,
    rate_gain,
    trend,
    wins,
)
from sakiyomi.scripts.reproduce.go.balancing import claims_of


def test_the_gain_between_two_rates_is_newcombes_example():
    gain = rate_gain(Tally(56, 0, 14), Tally(48, 0, 32))
    assert gain == pytest.approx((0.2, 0.0524, 0.3339), abs=1e-4)


def test_a_means_interval_is_students():
    values = [0.3, -0.1, 0.4, 0.0, 0.2, 0.7, 0.1]
    assert mean(values)[1:] == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval(), abs=1e-3
    )
    assert mean([1, 1, 1])[1:] == (-math.inf, math.inf)


def coverage(estimates, truth):
    return np.mean([low < truth < high for _, low, high in estimates])


def test_a_paired_gains_interval_covers_the_truth():
    draws = np.random.default_rng(1).multinomial(75, [0.2, 0.1, 0.7], 2000)
    gains = [paired_gain(gained, lost, 75) for gained, lost, _ in draws]
    assert coverage(gains, 0.1) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize("games", [2, 4, 200])
def test_a_trends_interval_covers_the_truth(games):
    places = np.log10([1, 3, 5, 10, 30])
    slopes = [
        trend({at: Tally(won, 0, games - won) for at, won in zip(places, row, strict=True)})
        for row in np.random.default_rng(1).binomial(games, 0.4 + 0.1 * places, (2000, 5))
    ]
    assert coverage(slopes, 0.1) == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [
        (0.01, 0.1, "holds"),
        (-0.2, -0.01, "reversed"),
        (0.0, 0.4, "undecided"),
        (-0.1, 0.2, "undecided, but below the paper's"),
    ],
)
def test_the_interval_decides_a_claim(low, high, verdict):
    assert Claim("", Estimate((low + high) / 2, low, high), 0.3, "").verdict == verdict


def test_a_sweep_of_a_few_games_decides_nothing():
    swept = {"uniform": Tally(0, 0, 4), "UCTB-3": Tally(0, 0, 4), "UCTB-30": Tally(4, 0, 0)}
    gain, slope = claims_of("here", swept)
    for claim in gain, slope, wins("", Tally(4, 0, 0), None), wins("", Tally(0, 0, 5), None):
        assert claim.verdict == "undecided: too few games"
    assert slope.ours.high == pytest.approx(1)  # a rate can rise no more than that
    assert wins("", Tally(10, 0, 0), None).verdict == "holds"


def test_balancings_claims_follow_from_its_matches():
    won = {"uniform": 40, "SB": 110, "UCTB-1": 110, "UCTB-30": 44}
    claims = claims_of("here", {name: Tally(each, 0, 200 - each) for name, each in won.items()})
    assert [claim.row()[1::2] for claim in claims] == [
        ("+38%", "holds"),
        ("+37%", "undecided, but below the paper's"),
        ("+8.1%", "reversed"),
    ]
