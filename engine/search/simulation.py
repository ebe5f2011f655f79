"""The search loop of every game: begin, select, expand, evaluate, back up."""

from ..native.atomics import atomic_add, atomic_load, compare_and_set
from ..native.kernel import kernel
from . import contract as game
from .backup import (
    back_up_amaf,
    back_up_minimax,
    back_up_proof,
    back_up_rewards,
    prove_leaf,
    recall_proof,
)
from .contract import EXACT, REST, Root, Simulation, State, trace_move
from .expansion import expand
from .restriction import is_allowed
from .selection import THOMPSON, TreePolicy, next_child
from .thompson import add_virtual_reward, remove_virtual_rewards
from .transpositions import catch_up, share_children
from .tree import EXPANDED, EXPANDING, LEAF, ROOT_NODE, Node, Tree, has_room


@kernel(inline=True)
def is_win_search_due(tree_policy: TreePolicy, visits: int, attempts: int) -> bool:
    return tree_policy.win_effort != 0 and visits >> 2 * attempts >= tree_policy.win_visits


@kernel(inline=True)
def has_win(root: Root, state: State, sim: Simulation, tree_policy: TreePolicy, node: Node) -> bool:
    """Each time a node's visits have grown fourfold, let the game look harder for a forced win."""
    attempts = node.attempts
    if not is_win_search_due(tree_policy, node.visits, attempts):
        return False
    if node.move == REST or not compare_and_set(node, "attempts", attempts, attempts + 1):
        return False
    return game.find_win(root, state, sim, int(tree_policy.win_effort * node.visits))


@kernel
def child_towards(tree: Tree, parent: Node, move: int) -> int:
    """Return a move's node. If it has none here, it is under the last, which is REST."""
    last = parent.first_child + parent.child_count - 1
    for index in range(parent.first_child, last):
        if tree.nodes[index].move == move:
            return index
    return last


@kernel(inline=True)
def _descend(root: Root, state: State, sim: Simulation, tree: Tree, tree_policy: TreePolicy) -> int:
    """Walk from the root to a leaf, a proof or a node that must catch up, and return its depth."""
    index, depth, winning = ROOT_NODE, 0, REST
    while True:
        node = tree.nodes[index]
        sim.path[depth] = index
        atomic_add(node, "pending", 1)
        if depth == tree_policy.depth_limit or (depth and atomic_load(node, "proven")):
            return depth
        is_move = depth > 0 and node.move != REST
        is_one_pass = tree_policy.expand_threshold == 0  # a network gives priors and value at once
        is_due = not is_move or node.visits >= tree_policy.expand_threshold
        if len(tree.table) and is_move and node.status == LEAF:
            share_children(tree, index, game.position_key(root, state), is_due)
        if node.status == LEAF and is_due:
            is_expanded = expand(root, state, sim, tree, depth, tree_policy.branching)
            if is_expanded and is_one_pass and is_move and not node.visits:
                return depth
        while (is_one_pass or not is_move) and atomic_load(node, "status") == EXPANDING:
            pass  # a simulation must count for a move, and must not repeat another thread's pass
        if atomic_load(node, "status") != EXPANDED or node.child_count == 0:
            return depth
        if depth and node.is_shared and catch_up(tree, node, sim):
            return depth
        if has_win(root, state, sim, tree_policy, node) and (
            depth or is_allowed(tree.counters.restriction, sim.moves[0])
        ):
            winning = sim.moves[0]
        if winning != REST:
            index = child_towards(tree, node, winning)
        else:
            index = next_child(tree, tree_policy, node, depth, sim.rng)
        child = tree.nodes[index]
        if child.move != REST:
            game.play(root, state, child.move)
            if winning != REST and not child.proven:
                prove_leaf(child, sim, EXACT)
        trace_move(sim, child.seat, child.move)
        depth += 1
        if tree_policy.virtual_reward == THOMPSON:
            add_virtual_reward(sim, child, depth)


@kernel(inline=True)
def _simulate(
    root: Root, state: State, sim: Simulation, tree: Tree, tree_policy: TreePolicy
) -> None:
    sim.trace_length = sim.plies_left = 0
    game.begin(root, state, sim)
    depth = _descend(root, state, sim, tree, tree_policy)
    leaf = tree.nodes[sim.path[depth]]
    if atomic_load(leaf, "proven"):
        recall_proof(leaf, sim)
    elif leaf.is_shared and catch_up(tree, leaf, sim):
        pass
    elif game.evaluate(root, state, sim) and tree_policy.solver and leaf.move != REST:
        prove_leaf(leaf, sim, EXACT)
    if tree_policy.virtual_reward == THOMPSON:
        remove_virtual_rewards(tree, sim, depth)
    if tree_policy.minimax:
        back_up_minimax(tree, sim, depth, tree_policy.minimax_doubt)
    back_up_rewards(tree, sim, depth)
    if tree_policy.rave:
        back_up_amaf(tree, sim, depth)
    if leaf.proven:
        back_up_proof(tree, sim, depth)


@kernel(cached=True)
def run_simulations(
    root: Root, state: State, sim: Simulation, tree: Tree, tree_policy: TreePolicy
) -> None:
    """One thread's search: at least one simulation, until it is stopped or the playouts run out."""
    while atomic_add(tree.counters, "playouts_left", -1) > 0:
        _simulate(root, state, sim, tree, tree_policy)
        sim.finished += 1
        if atomic_load(sim, "stop") or (tree.counters.pauses_when_full and not has_room(tree)):
            return
