import numpy as np
import pytest
from scipy.optimize import minimize

from sakiyomi.engine.learning.choices import Choices, measure
from sakiyomi.engine.learning.mm import MinorizationMaximization

TRUTH = {"shape": np.array([1.0, 4.0, 0.25]), "near": np.array([1.0, 9.0])}
SIZES = {"shape": 3, "near": 2}


def fit(data, sizes, iterations, threads=1, report=lambda likelihood: None):
    fitting = MinorizationMaximization(data, sizes, iterations, threads)
    for _ in fitting.take():
        report(measure(fitting.model, data).log_likelihood)
    return fitting.model


def simulated(count, seed):
    rng = np.random.default_rng(seed)
    starts = np.cumsum([0, *rng.integers(2, 9, count)])
    values = {group: rng.integers(size, size=starts[-1]) for group, size in SIZES.items()}
    noisy = np.log(Choices(values, starts, starts[:-1]).strengths(TRUTH))
    noisy += rng.gumbel(size=len(noisy))
    picked = [start + part.argmax() for start, part in zip(starts, np.split(noisy, starts[1:-1]))]  # noqa: B905
    return Choices(values, starts, np.array(picked))


def test_known_weights_are_recovered_and_the_likelihood_rises():
    history = []
    model = fit([simulated(10_000, seed) for seed in (1, 2)], SIZES, 30, 2, history.append)
    for group, truth in TRUTH.items():
        assert model[group] / model[group][0] == pytest.approx(truth, rel=0.08)
    assert history[-1] > history[0]
    assert np.diff(history).min() > -1e-6


def test_the_optimum_is_that_of_a_general_optimiser():
    data = simulated(60, 3)

    def loss(logs):
        model = {"shape": np.exp(logs[:3]), "near": np.exp(logs[3:])}
        prior = (logs - 2 * np.log1p(np.exp(logs))).sum()
        return -measure(model, [data]).log_likelihood * len(data) - prior

    model = fit([data], SIZES, 600)
    found = np.log(np.concatenate(list(model.values())))
    assert found == pytest.approx(minimize(loss, np.zeros(5)).x, abs=0.01)


def test_an_unseen_value_keeps_the_weight_one():
    assert fit([simulated(50, 4)], {"shape": 4}, 5)["shape"][3] == 1


def test_ties_count_as_chance():
    data = Choices({"near": np.array([0, 0, 0, 0, 1, 0])}, np.array([0, 4, 6]), np.array([2, 4]))
    found = measure({"near": np.array([1.0, 3.0])}, [data])
    assert (found.top_1, found.top_5) == ((0.25 + 1) / 2, 1)
    assert found.log_likelihood == pytest.approx(np.log(0.25 * 0.75) / 2)


def test_a_value_out_of_range_never_reaches_a_kernel():
    with pytest.raises(ValueError, match="shape"):
        fit([simulated(50, 4)], {"shape": 2}, 1)
