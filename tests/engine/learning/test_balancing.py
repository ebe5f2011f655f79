"""Both balancing methods on a game that can be worked out: take 1 or 2 stones; the last one wins.

The policy has one weight for each heap, which is the log odds of taking 2.
"""

import math

import numpy as np
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.learning.balancing import (
    Balancing,
    Estimator,
    Method,
    add_term,
    close_playout,
    gradient_layout,
)
from sakiyomi.engine.native.kernel import kernel, layout, new_record
from sakiyomi.engine.native.rng import random_unit
from sakiyomi.engine.search.contract import Game
from support.tiny_games import seat_of, settings

HEAPS = 8
WEIGHTS = np.array([0, 0, 0.7, -0.4, 1.1, 0.3, -0.8, 0.5])


@kernel
def begin(root, state, sim):
    state.stones, state.seat = root.heap, 1


@kernel
def list_moves(root, state, sim):
    for index in range(2):
        sim.moves[index], sim.priors[index] = index + 1, 2 - index
    return min(state.stones, 2)


@kernel
def play(root, state, move):
    state.stones, state.seat = state.stones - move, 1 - state.seat


@kernel
def evaluate(root, state, sim):
    moves = 0
    while state.stones:
        chance = (state.stones > 1) / (1 + math.exp(-root.weights[state.stones]))
        takes_two = random_unit(sim.rng) < chance
        if root.gradient.is_on:
            add_term(root.gradient, state.stones, takes_two - chance)
        play(root, state, 1 + takes_two)
        moves += 1
    sim.rewards[state.seat], sim.rewards[1 - state.seat] = 0, 1
    close_playout(root.gradient, sim, moves)
    return False


class Policy:
    root = layout(heap=np.int64, weights=(np.float64, HEAPS), gradient=gradient_layout(HEAPS))
    state = layout(stones=np.int64, seat=np.int64)
    game = Game(root, state, begin, seat_of, list_moves, play, evaluate)
    first_weights = np.zeros(HEAPS)

    def new_root(self):
        return new_record(self.root)

    def load(self, root, weights, position):
        root["heap"], root["weights"] = position, weights

    def take_gradient(self, root):
        sums = root["gradient"]["sums"].copy()
        root["gradient"]["sums"] = 0
        return sums

    def bounded(self, weights):
        return weights


def endings(weights, stones):
    """Yield each playout's chance and length. The mover wins those of odd length."""
    if not stones:
        yield 1.0, 0
        return
    two = (stones > 1) / (1 + math.exp(-weights[stones]))
    for taken, chance in [(1, 1 - two), (2, two)][: min(stones, 2)]:
        yield from ((chance * p, length + 1) for p, length in endings(weights, stones - taken))


def exact_value(stones, weights=WEIGHTS):
    return sum(p * (2 * (length % 2) - 1) for p, length in endings(weights, stones))


def exact_gradient(stones):
    """The paper's g, with its 1 / T, is the gradient of the mean of z / T."""

    def mean(weights):
        return sum(p * (2 * (n % 2) - 1) / n for p, n in endings(weights, stones))

    return np.array([mean(WEIGHTS + h) - mean(WEIGHTS - h) for h in 1e-6 * np.eye(HEAPS)]) / 2e-6


def exact_search(stones, left, wins=(0, 0), visits=(0, 0)):
    """Return the expected visits of each move and V, of UCB1 at the root, over all its results."""
    if not left:
        best = max((0, 1), key=lambda move: (visits[move], wins[move] / visits[move]))
        return np.array([*visits, 2 * wins[best] / visits[best] - 1])
    bonus = [0.31 * math.sqrt(math.log(max(sum(visits), 1)) / n) if n else 1e3 for n in visits]
    move = max((0, 1), key=lambda move: wins[move] / max(visits[move], 1) + bonus[move])
    one, chance = np.eye(2, dtype=int)[move], (1 - exact_value(stones - move - 1)) / 2
    won, lost = (exact_search(stones, left - 1, wins + one * z, visits + one) for z in (1, 0))
    return chance * won + (1 - chance) * lost


def test_simulation_balancing_estimates_the_exact_value_and_gradient():
    estimator = Estimator(Policy(), Method(1, 400_000, 1))
    value = estimator.value(WEIGHTS, 7, seed=1)
    assert value == pytest.approx(exact_value(7), abs=0.005)
    assert np.abs(exact_gradient(7)).max() > 0.02
    assert estimator.gradient(value) == pytest.approx(exact_gradient(7), abs=5e-4)


def test_uct_balancing_estimates_the_exact_value_and_gradient():
    search = settings(ucb=0.31, expand_threshold=100, memory=1)
    estimator, values, gradients = Estimator(Policy(), Method(1, 7, 1, search)), [], []
    for seed in np.random.default_rng(1).integers(2**63, size=8000):
        values.append(estimator.value(WEIGHTS, 7, seed))
        gradients.append(estimator.gradient(values[-1]))
    *visits, value = exact_search(7, 7)
    # A move's playouts begin with the other seat, hence the sign.
    expected = -(visits[0] * exact_gradient(6) + visits[1] * exact_gradient(5)) / 7
    assert np.mean(values) == pytest.approx(value, abs=0.015)
    assert np.abs(expected).max() > 0.02
    assert np.mean(gradients, axis=0) == pytest.approx(expected, abs=0.002)


LABELLED = [(stones, 1.0 if stones % 3 else -1.0) for stones in range(2, HEAPS)] * 4


def balanced(method, threads=1):
    balancing = Balancing(Policy(), method, LABELLED, LABELLED[:6], threads)
    for number in range(balancing.steps):
        balancing.step(number)
    return balancing


@pytest.mark.parametrize(
    ("search", "threads"), [(None, 1), (None, 2), (settings(ucb=0.31, expand_threshold=50), 1)]
)
def test_balancing_finds_the_winning_moves(search, threads):
    found = balanced(Method(10, 40, 5, search), threads)
    assert found.errors[-1, 1] < found.errors[0, 1] / 4
    assert found.weights[2] > 1 and found.weights[4] < 0


def test_regularisation_holds_the_weights_back():
    free, held = (balanced(Method(5, 40, 5, regularisation=each)) for each in (0, 0.01))
    assert np.abs(held.weights).sum() < 0.7 * np.abs(free.weights).sum()


def test_the_strongest_regularisation_is_stable_on_many_threads():
    assert np.abs(balanced(Method(2, 40, 5, regularisation=1), threads=4).weights).max() < 10


def test_a_run_that_diverges_stops():
    with pytest.raises(InputError, match="diverged"):
        balanced(Method(1, 40, 1e6))
