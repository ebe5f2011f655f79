"""Freeing the arena: what is kept of the tree slides to the front, in the order that it had."""

import numpy as np

from ..native.kernel import Array, kernel
from .contract import REST
from .transpositions import renumber_entries
from .tree import LEAF, ROOT_NODE, Tree


@kernel
def _mark_children(tree: Tree, marks: Array, index: int, passed: int, fewest_visits: int) -> None:
    """Shared children may lie where the scan has `passed`, so those are followed at once."""
    node = tree.nodes[index]
    if index and node.visits < fewest_visits and not node.proven and node.move != REST:
        node.child_count, node.status, node.is_shared = 0, LEAF, False
    for child in range(node.first_child, node.first_child + node.child_count):
        if not marks[child]:
            marks[child] = 1
            if child < passed:
                _mark_children(tree, marks, child, passed, fewest_visits)


@kernel(inline=True)
def _move_node(tree: Tree, places: Array, index: int) -> None:
    place = places[index]
    tree.nodes[place], tree.amaf[place] = tree.nodes[index], tree.amaf[index]
    node = tree.nodes[place]
    if node.child_count:
        node.first_child = places[node.first_child]


@kernel(cached=True)
def _compact(tree: Tree, places: Array, new_root: int, fewest_visits: int) -> None:
    for index in range(new_root, len(places)):
        if places[index] or index == new_root:
            _mark_children(tree, places, index, index, fewest_visits)
    kept = 1
    for index in range(len(places)):
        if places[index]:
            places[index], kept = kept, kept + 1
    _move_node(tree, places, new_root)
    for index in range(len(places)):
        if places[index]:
            _move_node(tree, places, index)
    renumber_entries(tree.table, places)
    tree.counters.used = kept


def keep_subtree(tree: Tree, new_root: int) -> None:
    """Make a node the root, and free all that isn't below it."""
    _compact(tree, _no_places(tree), new_root, 0)


def prune(tree: Tree) -> None:
    """Free about two thirds of a full arena: the children of its least visited unproven moves."""
    sample = tree.nodes[: tree.counters["used"] : max(len(tree.nodes) >> 16, 1)]
    sample = sample[np.argsort(sample["visits"])]
    freed = np.cumsum(sample["child_count"], dtype=np.int64)
    fewest_visits = int(sample["visits"][np.searchsorted(freed, freed[-1] * 2 // 3)]) + 1
    _compact(tree, _no_places(tree), ROOT_NODE, fewest_visits)


def _no_places(tree: Tree) -> Array:
    return np.zeros(min(tree.counters["used"], len(tree.nodes)), np.int32)
