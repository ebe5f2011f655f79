import numpy as np
import pytest

from sakiyomi.engine.learning import mm
from sakiyomi.engine.learning.choices import Choices, match_rates, measure, occupancy
from sakiyomi.engine.learning.frequency import Frequencies
from sakiyomi.engine.learning.interior_point import FILTERED_WEIGHT, InteriorPoint
from sakiyomi.engine.learning.likelihood import Likelihood

TRUTH = {"shape": np.array([1, 0.5, 2, 4, 0.02, 1.5]), "threat": np.array([1, 3, 0.3])}
SIZES, OPTIONAL = {group: len(weights) for group, weights in TRUTH.items()}, ["threat"]


def drawn(count, seed):
    rng = np.random.default_rng(seed)
    values = {group: rng.integers(size, size=(count, 6)) for group, size in SIZES.items()}
    strengths = TRUTH["shape"][values["shape"]] * TRUTH["threat"][values["threat"]]
    picks = (np.log(strengths) + rng.gumbel(size=strengths.shape)).argmax(axis=1)
    starts = 6 * np.arange(count + 1)
    return Choices({g: each.ravel() for g, each in values.items()}, starts, starts[:-1] + picks)


DATA = [drawn(10_000, 1), drawn(10_000, 2)]


def finished(training, first=0):
    for number in range(first, training.steps):
        training.step(number)
    return training


def test_the_loss_and_its_gradient():
    problem = Likelihood(DATA, SIZES, threads=2)
    weights = np.random.default_rng(0).uniform(0.2, 3, problem.size)
    loss, gradient = problem.loss(weights)
    assert -loss / 20_000 == pytest.approx(measure(problem.split(weights), DATA).log_likelihood)
    for index, step in enumerate(1e-5 * np.eye(problem.size)):
        difference = problem.loss(weights + step)[0] - problem.loss(weights - step)[0]
        assert gradient[index] == pytest.approx(difference / 2e-5, rel=1e-4)


@pytest.mark.parametrize(("scaling", "iterations"), [(True, 30), (False, 600)])
def test_the_optimum_is_that_of_minorization_maximization(scaling, iterations):
    problem = Likelihood(DATA, SIZES)
    found = finished(InteriorPoint(problem, OPTIONAL, iterations, scaling=scaling)).model(0)
    fitting = mm.MinorizationMaximization(DATA, SIZES, 200)
    list(fitting.take())
    other = fitting.model
    assert found["threat"][0] == 1
    for group in SIZES:  # the other's prior moves a rare value by a little
        assert found[group] / found[group][0] == pytest.approx(other[group] / other[group][0], 0.03)
    assert measure(found, DATA).log_likelihood > measure(other, DATA).log_likelihood - 1e-6


def test_filtering_drops_the_weak_and_refits_the_rest():
    fitted = finished(InteriorPoint(Likelihood(DATA, SIZES), OPTIONAL, 30, 1, threshold=0.1))
    assert [fitted.feature_count(level) for level in (0, 1)] == [8, 7]
    shape = fitted.model(1)["shape"]
    assert shape[4] == FILTERED_WEIGHT
    # While it was fitted the dropped one weighed 1, so the rest are in proportion to it.
    assert np.delete(shape, 4) == pytest.approx(np.delete(TRUTH["shape"], 4) / 0.02, rel=0.3)


def test_a_rare_value_that_is_always_picked_stays_in_reach_of_the_others():
    data = drawn(300, 3)
    data.values["shape"][data.picked[0]] = 6
    problem = Likelihood([data], SIZES | {"shape": 7})
    shape = finished(InteriorPoint(problem, OPTIONAL, 400)).model(0)["shape"]
    assert 10 < shape[6] / shape[0] < 10_000 and shape.max() < 100


def test_a_resumed_fit_ends_as_a_whole_one():
    def make():
        return InteriorPoint(Likelihood(DATA, SIZES), OPTIONAL, 5, 1)

    first, second = make(), make()
    for number in range(7):
        first.step(number)
    for name, array in second.state.items():
        array[...] = first.state[name]
    assert (finished(second, 7).model(1)["shape"] == finished(make()).model(1)["shape"]).all()


def test_frequencies_are_picks_over_offers():
    model = finished(Frequencies(DATA, SIZES, OPTIONAL, threads=2)).model()
    joined = Choices.joined(DATA)
    values = joined.values["threat"]
    rates = np.bincount(values[joined.picked]) / np.bincount(values)
    assert model["threat"] == pytest.approx(rates / rates[0], rel=0.01)
    assert np.argsort(model["shape"]).tolist() == np.argsort(TRUTH["shape"]).tolist()


def test_match_and_occupancy_by_hand():
    model = {"only": np.array([1.0, 3.0, 6.0])}
    data = [Choices({"only": np.array([0, 1, 2, 1, 1])}, np.array([0, 3, 5]), np.array([1, 3]))]
    assert match_rates(model, data, (1, 2)) == [(0 + 0.5) / 2, 1]
    assert occupancy(model, data, (1, 2, 5)) == pytest.approx([(0.6 + 0.5) / 2, (0.9 + 1) / 2, 1])
