"""Simulation balancing (Silver and Tesauro) and UCT balancing (Watanabe, Yoshizoe and Kaneko).

Both bring a value V of each position near a teacher's V*, on a scale of -1 to 1:

    theta += rate ((V* - V) g - regularisation (theta - first theta))

V comes from M simulations, and g is the policy gradient's mean over N others. In simulation
balancing they are playouts from the position, and V is their mean. In UCT balancing they are the
simulations of two searches by the core, and V is the value of the most visited move.

A game that can be balanced has a `gradient` in its root. While `is_on`, its `evaluate` adds the
gradient of each move's log chance, and then calls `close_playout`.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np

from ..errors import InputError
from ..models.checks import DIVERGED, check_not_diverged
from ..native.kernel import Array, Record, kernel, layout, new_record
from ..search import contract as game
from ..search.candidates import candidates
from ..search.contract import SIMULATION, Game, Root, Simulation, State
from ..search.selection import pack_tree_policy
from ..search.settings import Settings
from ..search.simulation import run_simulations
from ..search.tree import clear, new_tree
from .steps import Steps

POSITIONS_IN_STEP = 16
MEASURED_POSITIONS = 500  # of those trained on, as in the paper
LARGEST_WEIGHT = 30.0

Labelled = tuple[Any, float]  # a position, and V* for its mover
Found = TypeVar("Found")

MOST_TERMS = 1 << 14  # of one playout
PolicyGradient = Record  # of `gradient_layout`


class Policy(Protocol):
    """A game's softmax playouts, whose root has a `gradient`."""

    game: Game
    first_weights: Array

    def new_root(self) -> Root: ...

    def load(self, root: Root, weights: Array, position: Any) -> None: ...

    def take_gradient(self, root: Root) -> Array:
        """Return the sums by weight, and clear them."""
        ...

    def bounded(self, weights: Array) -> Array:
        """Return the nearest weights that the playouts can follow."""
        ...


@dataclass(frozen=True)
class Method:
    iterations: int
    playouts: int  # both M and N
    rate: float
    search: Settings | None = None  # UCT's; None is simulation balancing
    regularisation: float = 0.0
    baseline: bool = False  # takes V off each playout's result, for less noise in g


@kernel(cached=True)
def _mover(root: Root, state: State, sim: Simulation) -> int:
    game.begin(root, state, sim)
    return game.seat_to_move(root, state)


@kernel(cached=True)
def _mean_of_playouts(root: Root, state: State, sim: Simulation, playouts: int) -> float:
    summed = 0.0
    for _ in range(playouts):
        sim.trace_length = 0
        game.begin(root, state, sim)
        game.evaluate(root, state, sim)
        summed += sim.rewards[root.gradient.seat]
    return summed / playouts


class Estimator:
    """One thread's estimates of V and g."""

    def __init__(self, policy: Policy, method: Method) -> None:
        self._policy, self._method, self._root = policy, method, policy.new_root()
        self._records = self._root, new_record(policy.game.state), new_record(SIMULATION)
        search = method.search
        self._search = (new_tree(search["memory"]), pack_tree_policy(search)) if search else None

    def value(self, weights: Array, position: Any, seed: int) -> float:
        """Load a position, and return V."""
        self._policy.load(self._root, weights, position)
        self._records[2]["rng"]["state"] = seed
        self._root["gradient"]["seat"] = _mover(*self._records)
        return 2 * self._simulate(learning=False) - 1

    def gradient(self, value: float) -> Array:
        """Return g of the position that `value` loaded."""
        self._root["gradient"]["baseline"] = value * self._method.baseline
        self._simulate(learning=True)
        return self._policy.take_gradient(self._root) / self._method.playouts

    def _simulate(self, learning: bool) -> float:
        self._root["gradient"]["is_on"] = learning
        if not self._search:
            return _mean_of_playouts(*self._records, self._method.playouts)
        tree, tree_policy = self._search
        clear(tree)
        tree.counters["playouts_left"] = self._method.playouts
        run_simulations(*self._records, tree, tree_policy)
        return candidates(tree, 1)[0].value


class Balancing(Steps):
    """Threads take a position each, and their updates are added together."""

    def __init__(
        self,
        policy: Policy,
        method: Method,
        training: Sequence[Labelled],
        test: Sequence[Labelled],
        threads: int = 1,
        seed: int = 0,
    ) -> None:
        self._policy, self._method, self._training, self._seed = policy, method, training, seed
        self._measured = training[:MEASURED_POSITIONS], test
        self._estimators = [Estimator(policy, method) for _ in range(threads)]
        self._pool = ThreadPoolExecutor(threads)
        self._period = math.ceil(len(training) / POSITIONS_IN_STEP) + 1  # the first step measures
        self.steps = method.iterations * self._period + 1
        self.weights = policy.first_weights.copy()
        # At the start and after each iteration: the mean squared errors in training and in test.
        self.errors = np.zeros((method.iterations + 1, 2))
        self.history = np.zeros((method.iterations + 1, len(self.weights)), np.float32)
        self.state = {"weights": self.weights, "errors": self.errors, "history": self.history}

    def step(self, number: int) -> str:
        iteration, part = divmod(number, self._period)
        if part:
            order = self._random(1, iteration).permutation(len(self._training))
            chosen = order[(part - 1) * POSITIONS_IN_STEP :][:POSITIONS_IN_STEP]
            self._learn([self._training[index] for index in chosen], self._random(2, number))
        else:
            self._measure(iteration)
        return f"iteration {iteration}, test error {self.errors[iteration, 1]:.4f}"

    def is_sound(self) -> bool:
        return bool((self._policy.bounded(self.weights) == self.weights).all())

    def _random(self, stream: int, number: int = 0) -> np.random.Generator:
        return np.random.default_rng([self._seed, stream, number])

    def _in_turns(
        self,
        task: Callable[[Estimator, Labelled, int], Found],
        examples: Sequence[Labelled],
        rng: np.random.Generator,
    ) -> Any:
        """Yield the results of one example for each thread, turn after turn."""
        seeds, threads = rng.integers(2**63, size=len(examples)), len(self._estimators)
        for at in range(0, len(examples), threads):
            yield list(self._pool.map(task, self._estimators, examples[at:], seeds[at:]))

    def _learn(self, examples: Sequence[Labelled], rng: np.random.Generator) -> None:
        def slope(estimator: Estimator, example: Labelled, seed: int) -> Array:
            value = estimator.value(self.weights, example[0], seed)
            return (example[1] - value) * estimator.gradient(value)

        first, rate = self._policy.first_weights, self._method.rate
        kept = max(1 - rate * self._method.regularisation, 0)  # the pull must not overshoot
        for slopes in self._in_turns(slope, examples, rng):
            moved = first + kept ** len(slopes) * (self.weights - first) + rate * sum(slopes)
            check_not_diverged(moved, largest=LARGEST_WEIGHT)
            self.weights[:] = self._policy.bounded(moved)

    def _measure(self, iteration: int) -> None:
        def error(estimator: Estimator, example: Labelled, seed: int) -> float:
            return (example[1] - estimator.value(self.weights, example[0], seed)) ** 2

        for index, examples in enumerate(self._measured):
            turns = self._in_turns(error, examples, self._random(0))
            self.errors[iteration, index] = sum(map(sum, turns)) / len(examples)
        self.history[iteration] = self.weights
        # Noise alone can't do this to the very positions that it is trained on.
        if self.errors[iteration, 0] > 1.5 * self.errors[0, 0] + 4 / len(self._measured[0]):
            raise InputError(DIVERGED)


def gradient_layout(features: int) -> np.dtype[Any]:
    return layout(
        is_on=np.int64,
        seat=np.int64,  # whose result counts
        baseline=np.float64,  # taken off that result
        terms=np.int64,
        sums=(np.float64, features),
        features=(np.int32, MOST_TERMS),
        amounts=(np.float32, MOST_TERMS),
    )


@kernel(inline=True)
def add_term(gradient: PolicyGradient, feature: int, amount: float) -> None:
    """Record one term of this playout's gradient, until its result is known."""
    gradient.features[gradient.terms], gradient.amounts[gradient.terms] = feature, amount
    gradient.terms = min(gradient.terms + 1, MOST_TERMS - 1)


@kernel
def close_playout(gradient: PolicyGradient, sim: Simulation, moves: int) -> None:
    """Add a playout of that many moves, once `sim.rewards` are filled."""
    weight = (2 * sim.rewards[gradient.seat] - 1 - gradient.baseline) / max(moves, 1)
    for term in range(gradient.terms):
        gradient.sums[gradient.features[term]] += weight * gradient.amounts[term]
    gradient.terms = 0
