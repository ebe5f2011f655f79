"""Carrying a result up the path: visits and rewards, all-moves-as-first, and proofs."""

from ..native.atomics import atomic_add, atomic_load, atomic_store
from ..native.kernel import Record, kernel
from .contract import MAX_SEATS, MOVE_KEYS
from .tree import PROOF_SCALE, Tree

# A float32 sum stops growing at 2**24, so all-moves-as-first is halved well before.
AMAF_CEILING = 2.0**18


@kernel
def back_up_rewards(tree: Tree, sim: Record, depth: int) -> None:
    for level in range(depth + 1):
        node = tree.nodes[sim.path[level]]
        atomic_add(node, "reward", sim.rewards[node.seat])
        atomic_add(node, "visits", 1)
        atomic_add(node, "pending", -1)


@kernel(inline=True)
def _credit_children(tree: Tree, sim: Record, parent: Record, level: int) -> None:
    """Credit each child whose move its seat was first to play. Earlier counts up to double."""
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
def back_up_amaf(tree: Tree, sim: Record, depth: int) -> None:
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
def prove_leaf(node: Record, sim: Record) -> None:
    for seat in range(MAX_SEATS):
        node.proof[seat] = int(sim.rewards[seat] * PROOF_SCALE + 0.5)
    atomic_store(node, "proven", 1)


@kernel
def recall_proof(node: Record, sim: Record) -> None:
    for seat in range(MAX_SEATS):
        sim.rewards[seat] = node.proof[seat] / PROOF_SCALE


@kernel
def _prove_from_children(tree: Tree, parent: Record) -> bool:
    """Prove a node if a child is a full win for the seat that chooses, or if all are proven."""
    best, best_reward, all_proven = parent.first_child, -1, True
    for index in range(parent.first_child, parent.first_child + parent.child_count):
        child = tree.nodes[index]
        if not atomic_load(child, "proven"):
            all_proven = False
        elif child.proof[child.seat] > best_reward:
            best, best_reward = index, child.proof[child.seat]
    if not all_proven and best_reward < PROOF_SCALE:
        return False
    for seat in range(MAX_SEATS):
        parent.proof[seat] = tree.nodes[best].proof[seat]
    atomic_store(parent, "proven", 1)
    return True


@kernel
def back_up_proof(tree: Tree, sim: Record, depth: int) -> None:
    for level in range(depth - 1, -1, -1):
        parent = tree.nodes[sim.path[level]]
        if parent.proven or not _prove_from_children(tree, parent):
            return
