"""Thompson's virtual reward: a simulation counts as a sample from its move's Beta posterior.

The sample is added to the reward sum and taken back with the result, so selection needs no term
for it. Virtual loss is the case where every sample is 0.
"""

import math

from ..native.atomics import atomic_add
from ..native.kernel import kernel
from ..native.rng import Rng, random_unit
from .contract import Simulation
from .tree import Node, Tree

GRAIN = 1024  # samples are multiples of 1 / GRAIN, so adding and removing them rounds nothing


@kernel
def _gamma(rng: Rng, shape: float) -> float:
    """Marsaglia and Tsang's method, for a shape of 1 or more."""
    mode = shape - 1 / 3
    while True:
        radius = math.sqrt(-2 * math.log(1 - random_unit(rng)))
        normal = radius * math.cos(2 * math.pi * random_unit(rng))
        cube = (1 + normal / math.sqrt(9 * mode)) ** 3
        if cube > 0:
            bound = normal * normal / 2 + mode * (1 - cube + math.log(cube))
            if math.log(1 - random_unit(rng)) < bound:
                return mode * cube


@kernel
def thompson_sample(rng: Rng, reward: float, visits: int) -> float:
    """Return a sample from Beta(wins + 1, losses + 1), given the finished visits' reward sum."""
    wins = min(max(reward, 0.0), visits)
    winning = _gamma(rng, wins + 1)
    return int(GRAIN * winning / (winning + _gamma(rng, visits - wins + 1)) + 0.5) / GRAIN


@kernel
def add_virtual_reward(sim: Simulation, node: Node, depth: int) -> None:
    # A node has no room to keep other threads' samples apart, so they are taken to be average.
    finished = node.reward * node.visits / max(node.visits + node.pending, 1)
    sim.virtual_rewards[depth] = thompson_sample(sim.rng, finished, node.visits)
    atomic_add(node, "reward", sim.virtual_rewards[depth])


@kernel
def remove_virtual_rewards(tree: Tree, sim: Simulation, depth: int) -> None:
    for level in range(1, depth + 1):
        atomic_add(tree.nodes[sim.path[level]], "reward", -sim.virtual_rewards[level])
