"""Transpositions: nodes that reach one position by different moves share one set of children.

A node still counts only the simulations that came by its own move. While it has fewer than its
children, a simulation ends there with a result that it has missed, which costs no evaluation.

Threads use the table without locks. An entry is a node's index, and that xor its position's key,
so one torn by two writers matches no key.
"""

from ..native.atomics import atomic_load, atomic_store, compare_and_set
from ..native.kernel import Array, kernel
from .contract import NO_KEY, Simulation
from .tree import EXPANDED, EXPANDING, LEAF, Node, Tree


@kernel
def share_children(tree: Tree, index: int, key: int, is_due: bool) -> None:
    """Give a leaf its position's children, if another node has them. If none has, and the leaf
    `is_due` to be expanded, enter it in the table."""
    if key == NO_KEY:
        return
    slot = 2 * key & len(tree.table) - 1
    found = tree.table[slot]
    node, twin = tree.nodes[index], tree.nodes[found]
    is_twin = tree.table[slot + 1] ^ found == key
    if is_twin and atomic_load(twin, "status") == EXPANDED and twin.child_count:
        if compare_and_set(node, "status", LEAF, EXPANDING):
            node.first_child, node.child_count = twin.first_child, twin.child_count
            node.is_shared = twin.is_shared = True
            atomic_store(node, "status", EXPANDED)
    elif is_due:
        tree.table[slot], tree.table[slot + 1] = index, index ^ key


@kernel
def catch_up(tree: Tree, node: Node, sim: Simulation) -> bool:
    """If a node has missed results, fill `sim.rewards` with their mean, and say so."""
    visits, reward = 0, 0.0
    for index in range(node.first_child, node.first_child + node.child_count):
        child = tree.nodes[index]
        if child.proven:  # only a simulation that goes on will bring the proof back
            return False
        visits, reward = visits + child.visits, reward + child.reward
    missed = visits - node.visits
    if missed <= 0:
        return False
    if tree.nodes[node.first_child].seat != node.seat:
        reward = visits - reward
    mean = min(max((reward - node.reward) / missed, 0.0), 1.0)
    sim.rewards[node.seat], sim.rewards[1 - node.seat] = mean, 1 - mean
    return True


@kernel
def renumber_entries(table: Array, places: Array) -> None:
    """Follow the nodes to their new `places`. One whose place is 0 loses its entry."""
    for slot in range(0, len(table), 2):
        if table[slot]:
            key, place = table[slot] ^ table[slot + 1], places[table[slot]]
            table[slot], table[slot + 1] = place, place ^ key if place else NO_KEY
