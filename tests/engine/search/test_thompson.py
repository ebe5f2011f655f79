import pytest
from scipy import stats

from sakiyomi.engine.native.kernel import new_record
from sakiyomi.engine.native.rng import RNG
from sakiyomi.engine.search.thompson import thompson_sample


@pytest.mark.parametrize(("wins", "visits"), [(0.0, 0), (0.0, 5), (2.5, 3), (70.0, 100)])
def test_draws_follow_the_beta_posterior(wins, visits):
    rng = new_record(RNG)
    draws = [thompson_sample(rng, wins, visits) for _ in range(5000)]
    assert stats.kstest(draws, stats.beta(wins + 1, visits - wins + 1).cdf).pvalue > 0.001
