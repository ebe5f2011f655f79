"""Carrying a result up the path: rewards, minimax values, all-moves-as-first and proofs."""

from ..native.atomics import atomic_add, atomic_load, atomic_store
from ..native.kernel import Array, kernel
from .contract import AT_MOST, EXACT, LEAD, MAX_SEATS, MOVE_KEYS, REST, WIN_RATE, Simulation
from .tree import PROOF_SCALE, ROOT_NODE, Node, Tree

# A float32 sum stops growing at 2**24, so all-moves-as-first is halved well before.
AMAF_CEILING = 2.0**18


@kernel(inline=True)
def average_lead(node: Node, sums: Array, count: int) -> None:
    """Add `count` results, already in `node.visits`, to its means. A data race only loses one."""
    node.win_rate += (sums[WIN_RATE] - count * node.win_rate) / node.visits
    node.lead += (sums[LEAD] - count * node.lead) / node.visits


@kernel
def back_up_rewards(tree: Tree, sim: Simulation, depth: int) -> None:
    for level in range(depth + 1):
        node = tree.nodes[sim.path[level]]
        atomic_add(node, "reward", sim.rewards[node.seat])
        atomic_add(node, "visits", 1)
        atomic_add(node, "pending", -1)
    for level in range((depth + 1) * tree.counters.has_lead):
        average_lead(tree.nodes[sim.path[level]], sim.rewards, 1)


@kernel(inline=True)
def _best_minimax(tree: Tree, parent: Node) -> float:
    best = 0.0
    for index in range(parent.first_child, parent.first_child + parent.child_count):
        best = max(best, tree.nodes[index].minimax)
    return best if tree.nodes[parent.first_child].seat == parent.seat else 1 - best


@kernel(inline=True)
def update_minimax(tree: Tree, node: Node, reward: float, shrink_visits: float) -> None:
    """Revalue a node from its children, before `reward` is added to it."""
    node.minimax = _best_minimax(tree, node)
    if shrink_visits:
        mean = (node.reward + reward) / (node.visits + 1)
        node.minimax += (mean - node.minimax) * shrink_visits / (shrink_visits + node.visits)


@kernel
def back_up_minimax(tree: Tree, sim: Simulation, depth: int, shrink_visits: float) -> None:
    """For two seats whose rewards sum to 1.

    The best of a few tried moves is noisy, so `shrink_visits` shrinks it towards the mean. Without
    that, the backup can stop at the first node whose value is unchanged.
    """
    leaf = tree.nodes[sim.path[depth]]
    leaf.minimax = sim.rewards[leaf.seat]
    if leaf.is_shared and not leaf.proven:  # it is catching up, and its children know better
        update_minimax(tree, leaf, sim.rewards[leaf.seat], shrink_visits)
    for level in range(depth - 1, 0, -1):
        node = tree.nodes[sim.path[level]]
        before = node.minimax
        update_minimax(tree, node, sim.rewards[node.seat], shrink_visits)
        if not shrink_visits and node.minimax == before:
            return


@kernel(inline=True)
def _credit_children(tree: Tree, sim: Simulation, parent: Node, level: int) -> None:
    """Update RAVE for each move that the seat played first. Earlier counts up to double."""
    seat = tree.nodes[parent.first_child].seat
    reward, now = sim.rewards[seat], sim.trace_start + level
    fade = 1 / (sim.trace_length - level)
    for index in range(parent.first_child, parent.first_child + parent.child_count):
        first = sim.first_play[tree.nodes[index].move & (MOVE_KEYS - 1)]
        delay = (first >> 3) - now
        weight = ((delay >= 0) & (first & 7 == seat)) * (2 - delay * fade)
        # Not atomic: an update lost between threads costs less than preventing it would.
        amaf = tree.amaf[index]
        keep = 0.5 if amaf.weight > AMAF_CEILING else 1.0
        amaf.weight = amaf.weight * keep + weight
        amaf.reward = amaf.reward * keep + weight * reward


@kernel
def back_up_amaf(tree: Tree, sim: Simulation, depth: int) -> None:
    """Walk the moves backwards, so that `first_play` always holds the first from there on.

    Times run on from one simulation to the next, so the table never needs clearing.
    """
    sim.trace_start += 1
    for time in range(sim.trace_length - 1, -1, -1):
        traced = sim.trace[time]
        sim.first_play[traced >> 3] = (sim.trace_start + time) << 3 | traced & 7
        if time < depth:
            _credit_children(tree, sim, tree.nodes[sim.path[time]], time)
    sim.trace_start += sim.trace_length


@kernel
def prove_leaf(node: Node, sim: Simulation, kind: int) -> None:
    for seat in range(MAX_SEATS):
        node.proof[seat] = int(sim.rewards[seat] * PROOF_SCALE + 0.5)
    node.minimax, node.plies_left = sim.rewards[node.seat], sim.plies_left
    atomic_store(node, "proven", kind)


@kernel
def recall_proof(node: Node, sim: Simulation) -> None:
    for seat in range(MAX_SEATS):
        sim.rewards[seat] = node.proof[seat] / PROOF_SCALE


@kernel(inline=True)
def _proof_rank(node: Node) -> int:
    """Order proofs by reward. Then a full win is better soon, and anything else late."""
    reward = node.proof[node.seat]
    return (reward << 16) + (-node.plies_left if reward == PROOF_SCALE else node.plies_left)


@kernel
def prove_from_children(tree: Tree, parent: Node) -> bool:
    """Prove a node if a child is a full win for the seat that chooses, or if all are proven."""
    best, best_rank, all_proven = ROOT_NODE, -1, True
    for index in range(parent.first_child, parent.first_child + parent.child_count):
        child = tree.nodes[index]
        if not atomic_load(child, "proven"):
            all_proven = False
        elif child.proven != AT_MOST and _proof_rank(child) > best_rank:
            best, best_rank = index, _proof_rank(child)
    chosen = tree.nodes[best]
    if best == ROOT_NODE or not (all_proven or chosen.proof[chosen.seat] == PROOF_SCALE):
        return False
    parent.plies_left = chosen.plies_left + (chosen.move != REST)
    for seat in range(MAX_SEATS):
        parent.proof[seat] = chosen.proof[seat]
    atomic_store(parent, "proven", EXACT)
    return True


@kernel
def back_up_proof(tree: Tree, sim: Simulation, depth: int) -> None:
    for level in range(depth - 1, -1, -1):
        parent = tree.nodes[sim.path[level]]
        if parent.proven or not prove_from_children(tree, parent):
            return
