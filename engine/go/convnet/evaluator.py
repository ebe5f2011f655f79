"""A position's evaluation: from the cache that all threads share, or else from the network."""

import math

from ...models.convnet.forward import forward
from ...models.convnet.graph import PANEL
from ...native.atomics import atomic_load, atomic_store, compare_and_set
from ...native.kernel import Array, kernel
from ...native.rng import random_below, scramble
from ...search.contract import Simulation
from ..board.board import end_of
from ..rules.points import CELLS, PASS, STRIDE
from .inputs import fill_inputs, find_bans, grid_index, own_komi
from .records import CACHE_SIZE, LOGIT_UNIT, OWNERSHIP_UNIT, SIMPLE_KO, Root, State

WRITING = 1  # in place of a key, which is even


@kernel(inline=True)
def _bounded(output: float, bound: float = 60.0) -> float:
    """A network whose numbers overflow must not put a NaN into the tree."""
    return min(max(output, -bound), bound) if output == output else 0.0


@kernel(inline=True)
def _logit(root: Root, outputs: Array, at: int) -> int:
    mixed = outputs[at] + root.optimism * (outputs[at + 1] - outputs[at])
    return round(_bounded(mixed) * LOGIT_UNIT)


@kernel
def _read_value(root: Root, state: State) -> None:
    outputs, found = state.work.activations, state.evaluation
    result, score = root.heads.result, root.heads.score
    win, loss = math.exp(_bounded(outputs[result])), math.exp(_bounded(outputs[result + 1]))
    void = math.exp(_bounded(outputs[result + 2])) if root.ko_rule == SIMPLE_KO else 0.0
    found.win, found.loss = win / (win + loss + void), loss / (win + loss + void)
    ends = found.win + found.loss
    found.score = _bounded(outputs[score]) * root.multipliers[0] * ends
    found.deviation = math.log1p(math.exp(_bounded(outputs[score + 1]))) * root.multipliers[1]
    found.lead = _bounded(outputs[score + 2]) * root.multipliers[2] * ends
    for index in range(3):
        found.extras[index] = _bounded(outputs[score + 3 + index])


@kernel
def run_network(root: Root, state: State, symmetry: int, plays_on: bool) -> None:
    """Fill `state.evaluation`. The bans must be known."""
    board, outputs, found = state.board, state.work.activations, state.evaluation
    fill_inputs(root, state, symmetry, plays_on)
    forward(root.steps, root.step_count, root.buffer, state.work, board.size)
    _read_value(root, state)
    for point in range(CELLS):  # it may hold a larger board's
        found.ownership[point] = 0
    found.logits[PASS] = _logit(root, outputs, root.heads.passing)
    for row in range(STRIDE, end_of(board), STRIDE):
        for point in range(row + 1, row + 1 + board.size):
            at = grid_index(point, board.size, symmetry) * PANEL
            found.logits[point] = _logit(root, outputs, root.heads.policy + at)
            owner = math.tanh(_bounded(outputs[root.heads.ownership + at]))
            found.ownership[point] = round(owner * OWNERSHIP_UNIT)


@kernel
def _cache_key(root: Root, state: State) -> int:
    """The order of the moves is left out, so that transpositions share an evaluation."""
    board = state.board
    terms = int(own_komi(root, state) * 1024) << 4 | min(board.passes, 2) << 2 | board.to_move
    key = scramble(board.key ^ root.salt) ^ scramble(terms)
    for point in range(STRIDE, end_of(board)):
        if state.is_banned[point]:
            key = scramble(key + point)
    return key & ~WRITING


@kernel
def evaluate_position(root: Root, state: State, sim: Simulation) -> None:
    """Fill `state.evaluation`, unless it is this position's already."""
    if state.is_evaluated:
        return
    find_bans(root, state)
    key, state.is_evaluated = _cache_key(root, state), True
    entry = root.table[key >> 8 & CACHE_SIZE - 1]
    if atomic_load(entry, "key") == key:
        state.evaluation = entry
        if compare_and_set(entry, "key", key, key):  # no other thread wrote to it meanwhile
            return
    run_network(root, state, random_below(sim.rng, 8), state.board.passes >= 2)
    old = atomic_load(entry, "key")
    if old != WRITING and compare_and_set(entry, "key", old, WRITING):
        state.evaluation.key = WRITING
        root.table[key >> 8 & CACHE_SIZE - 1] = state.evaluation
        atomic_store(entry, "key", key)
