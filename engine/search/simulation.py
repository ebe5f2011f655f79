"""The search loop of every game: begin, select, expand, evaluate, back up."""

from ..native.atomics import atomic_add, atomic_load, compare_and_set
from ..native.kernel import Record, kernel
from ..native.rng import random_below, random_unit
from .backup import (
    back_up_amaf,
    back_up_minimax,
    back_up_proof,
    back_up_rewards,
    prove_leaf,
    recall_proof,
)
from .contract import EXACT, begin, evaluate, list_moves, play, seat_to_move, trace_move
from .selection import select_child
from .tree import EXPANDED, EXPANDING, LEAF, ROOT, Tree, add_children, has_room


@kernel
def _expand(root: Record, state: Record, sim: Record, tree: Tree, node: Record) -> None:
    """List a leaf's moves, unless the arena is full or another thread is at it."""
    if has_room(tree) and compare_and_set(node, "status", LEAF, EXPANDING):
        count = list_moves(root, state, sim)
        add_children(tree, node, seat_to_move(root, state), sim, count)


@kernel(inline=True)
def _descend(root: Record, state: Record, sim: Record, tree: Tree, policy: Record) -> int:
    """Walk from the root to a leaf or a proof, and return its depth."""
    index, depth = ROOT, 0
    while True:
        node = tree.nodes[index]
        sim.path[depth] = index
        atomic_add(node, "pending", 1)
        if depth == policy.depth_limit or (depth and atomic_load(node, "proven")):
            return depth
        if node.status == LEAF and (depth == 0 or node.visits >= policy.expand_threshold):
            _expand(root, state, sim, tree, node)
        while depth == 0 and atomic_load(node, "status") == EXPANDING:
            pass  # every simulation must count for a move, so wait for the root's
        if atomic_load(node, "status") != EXPANDED or node.child_count == 0:
            return depth
        if depth == 0 and policy.root_spread and random_unit(sim.rng) < policy.root_spread:
            index = node.first_child + random_below(sim.rng, node.child_count)
        else:
            index = select_child(tree, policy, node)
        child = tree.nodes[index]
        play(root, state, child.move)
        trace_move(sim, child.seat, child.move)
        depth += 1


@kernel(inline=True)
def _simulate(root: Record, state: Record, sim: Record, tree: Tree, policy: Record) -> None:
    sim.trace_length = sim.plies_left = 0
    begin(root, state, sim)
    depth = _descend(root, state, sim, tree, policy)
    leaf = tree.nodes[sim.path[depth]]
    if atomic_load(leaf, "proven"):
        recall_proof(leaf, sim)
    elif evaluate(root, state, sim) and policy.solver:
        prove_leaf(leaf, sim, EXACT)
    if policy.minimax:
        back_up_minimax(tree, sim, depth)
    back_up_rewards(tree, sim, depth)
    if policy.rave:
        back_up_amaf(tree, sim, depth)
    if leaf.proven:
        back_up_proof(tree, sim, depth)


@kernel(cached=True)
def run_simulations(root: Record, state: Record, sim: Record, tree: Tree, policy: Record) -> None:
    """One thread's search: at least one simulation, until it is stopped or the playouts run out."""
    while atomic_add(tree.counters, "playouts_left", -1) > 0:
        _simulate(root, state, sim, tree, policy)
        sim.finished += 1
        if atomic_load(sim, "stop"):
            return
