"""Handing the root's moves to a game's exact solver, the most promising first.

Once enough moves are exact, it is only asked whether a move beats them, which is far cheaper.
"""

from ..native.atomics import atomic_load, atomic_store, compare_and_set
from ..native.kernel import kernel
from . import contract as game
from .backup import prove_from_children, prove_leaf
from .contract import EXACT, NO_FLOOR, Root, Simulation, State
from .tree import PROOF_SCALE, ROOT_NODE, Node, Tree


@kernel
def _claim_move(tree: Tree, parent: Node) -> int:
    """Return the most visited child that is neither proven nor another thread's, or ROOT_NODE."""
    while True:
        best, most = ROOT_NODE, -1
        for index in range(parent.first_child, parent.first_child + parent.child_count):
            child = tree.nodes[index]
            if not atomic_load(child, "pending") and not child.proven and child.visits > most:
                best, most = index, child.visits
        if best == ROOT_NODE or compare_and_set(tree.nodes[best], "pending", 0, 1):
            return best


@kernel
def _count_exact(tree: Tree, parent: Node, at_least: int) -> int:
    count = 0
    for index in range(parent.first_child, parent.first_child + parent.child_count):
        child = tree.nodes[index]
        count += atomic_load(child, "proven") == EXACT and child.proof[child.seat] >= at_least
    return count


@kernel
def _floor(tree: Tree, parent: Node, exact_moves: int) -> float:
    """Return the reward that a move must beat to be among the best `exact_moves`, or NO_FLOOR."""
    floor = NO_FLOOR
    for index in range(parent.first_child, parent.first_child + parent.child_count):
        child = tree.nodes[index]
        if atomic_load(child, "proven") == EXACT:
            proof = child.proof[child.seat]
            if _count_exact(tree, parent, proof) >= exact_moves:
                floor = max(floor, proof / PROOF_SCALE)
    return floor


@kernel(cached=True)
def prove_moves(root: Root, state: State, sim: Simulation, tree: Tree, exact_moves: int) -> None:
    """One thread's share of proving the root's moves, the best `exact_moves` of them exactly."""
    parent = tree.nodes[ROOT_NODE]
    while not atomic_load(sim, "stop"):
        index = _claim_move(tree, parent)
        if index == ROOT_NODE:
            break
        child = tree.nodes[index]
        game.begin(root, state, sim)
        game.play(root, state, child.move)
        guess = float(child.minimax) if child.visits else 0.5
        kind = game.solve(root, state, sim, child.seat, guess, _floor(tree, parent, exact_moves))
        if kind:
            prove_leaf(child, sim, kind)
        atomic_store(child, "pending", 0)
        if not kind:
            break
    prove_from_children(tree, parent)
