"""Giving a leaf its children: all of them, or with `branching` the best few and REST."""

from ..native.atomics import compare_and_set
from ..native.kernel import kernel
from . import contract as game
from .contract import MAX_MOVES, REST, Root, Simulation, State
from .restriction import keep_allowed
from .tree import EXPANDING, LEAF, Node, Tree, add_children, has_room

GROWTH = 4  # REST gets this many times as many moves as the node before it


@kernel
def _without_children(tree: Tree, parent: Node, sim: Simulation, count: int) -> int:
    """Take the moves that `parent` has nodes for off the list."""
    for index in range(parent.first_child, parent.first_child + parent.child_count - 1):
        for listed in range(count):
            if sim.moves[listed] == tree.nodes[index].move:
                count -= 1
                sim.moves[listed], sim.priors[listed] = sim.moves[count], sim.priors[count]
                break
    return count


@kernel
def expand(root: Root, state: State, sim: Simulation, tree: Tree, depth: int, most: int) -> bool:
    """List the moves of the path's last node, unless the arena is full or another thread does."""
    node = tree.nodes[sim.path[depth]]
    if not (has_room(tree) and compare_and_set(node, "status", LEAF, EXPANDING)):
        return False
    count = game.list_moves(root, state, sim)
    if not depth:
        count = keep_allowed(tree.counters.restriction, sim, count)
    while depth and tree.nodes[sim.path[depth]].move == REST:
        depth, most = depth - 1, most * GROWTH
        count = _without_children(tree, tree.nodes[sim.path[depth]], sim, count)
    most = most if depth and most else MAX_MOVES
    add_children(tree, node, game.seat_to_move(root, state), sim, count, most)
    return True
