import math
import random

import pytest
from scipy import stats

from sakiyomi.protocols.arena.statistics import Sprt, Tally, elo, expected_score


@pytest.mark.parametrize(("wins", "losses"), [(1, 0), (0, 7), (100, 0), (80, 20), (503, 497)])
def test_the_interval_is_wilsons(wins, losses):
    expected = stats.binomtest(wins, wins + losses).proportion_ci(method="wilson")
    assert Tally(wins, 0, losses).interval() == pytest.approx(tuple(expected))


def test_two_draws_count_as_a_win_and_a_loss():
    drawn, decisive = Tally.of([1, 1, 0.5, 0.5, 0]), Tally(3, 0, 2)
    assert drawn == Tally(2, 2, 1)
    assert (drawn.rate, drawn.interval()) == (decisive.rate, decisive.interval())


def test_elo_is_logistic_and_open_only_towards_a_clean_sweep():
    assert elo(10 / 11) == pytest.approx(400)
    assert expected_score(elo(0.3)) == pytest.approx(0.3)
    for games in range(1, 200):
        low, high = map(elo, Tally(games, 0, 0).interval())
        assert math.isfinite(low) and high == math.inf
        assert tuple(map(elo, Tally(0, 0, games).interval())) == pytest.approx((-high, -low))


def test_the_likelihood_ratio_is_the_binomial_one():
    under = [stats.binom.logpmf(60, 100, expected_score(difference)) for difference in (-5, 30)]
    ratio = Sprt(-5, 30).log_likelihood_ratio(Tally(55, 10, 35))
    assert ratio == pytest.approx(under[1] - under[0])


@pytest.mark.parametrize(("truth", "wrong", "risk"), [(0, "H1", 0.05), (100, "H0", 0.2)])
def test_the_sequential_test_errs_about_as_often_as_allowed(truth, wrong, risk):
    sprt, chance, verdicts = Sprt(0, 100, alpha=0.05, beta=0.2), random.Random(1), []
    for _ in range(1000):
        tally = Tally()
        while not (verdict := sprt.verdict(tally)):
            won = chance.random() < expected_score(truth)
            tally = Tally(tally.wins + won, 0, tally.losses + (not won))
        verdicts.append(verdict)
    assert risk / 2 < verdicts.count(wrong) / 1000 < risk * 1.2
