"""Whether a job may stay deep in the tree: would its ancestors still send it this way?

A history has one row for each ancestor. TDS-df-UCT keeps it in the job. MP-MCTS keeps it in the
node, where each job that comes down replaces it with a fresher one. A row holds only the chosen
move and the runner-up, so its size doesn't grow with the number of moves.
"""

from ...native.kernel import kernel
from ..selection import pack_tree_policy, select_child
from ..settings import Settings
from ..tree import Node
from .jobs import Job, Row, Tally, count_results
from .shard import PAIR, Plan, Shard, Slot

EXCLUDED = 1 << 30  # this many virtual losses take a move out of the running


def set_policies(plan: Plan, settings: Settings) -> None:
    plan["tree_policy"] = pack_tree_policy(settings)
    plan["rival_policy"] = pack_tree_policy(settings.changed({"virtual_reward": "loss"}))
    plan["pair_policy"] = pack_tree_policy(settings.changed({"widening": 0}))  # both were admitted


@kernel
def write_row(shard: Shard, row: Row, node: Node, edge: int) -> None:
    """Note a choice, before the job counts as pending on it."""
    tree = shard.tree
    tree.nodes[edge].pending += EXCLUDED
    runner_up = select_child(tree, shard.plan.rival_policy, node)
    tree.nodes[edge].pending -= EXCLUDED
    row.parent, row.chosen = node, edge > runner_up
    row.parent.first_child, row.parent.child_count = PAIR, 1 + (runner_up != edge)
    for side in range(2):
        index = max(edge, runner_up) if side else min(edge, runner_up)
        row.pair[side], row.amaf[side] = tree.nodes[index], tree.amaf[index]


@kernel
def add_to_row(row: Row, tally: Tally) -> None:
    chosen = row.pair[row.chosen]
    if tally.count and not chosen.visits:
        chosen.minimax = tally.rewards[chosen.seat] / tally.count
    count_results(chosen, tally)
    count_results(row.parent, tally)


@kernel
def _still_chosen(shard: Shard, row: Row) -> bool:
    tree = shard.tree
    for side in range(2):
        tree.nodes[PAIR + side], tree.amaf[PAIR + side] = row.pair[side], row.amaf[side]
    return select_child(tree, shard.plan.pair_policy, row.parent) == PAIR + row.chosen


@kernel
def job_history_holds(shard: Shard, job: Job) -> bool:
    """Say whether every ancestor would still choose the job's path."""
    level = 0
    while level < job.depth and _still_chosen(shard, job.rows[level]):
        level += 1
    return level == job.depth


@kernel
def leave_history(shard: Shard, slot: Slot, job: Job) -> None:
    """Make an arriving job's history the node's."""
    usage, size = shard.usage, len(shard.ring)
    if usage.ring_end - slot.rows_at > size // 2:
        if usage.ring_end % size + job.depth > size:  # keep it in one piece
            usage.ring_end += size - usage.ring_end % size
        slot.rows_at = usage.ring_end
        usage.ring_end += job.depth
    first = slot.rows_at % size
    for level in range(job.depth):
        shard.ring[first + level] = job.rows[level]


@kernel
def node_history_holds(shard: Shard, slot: Slot, job: Job) -> bool:
    """Add a report to the node's history and test that. If it holds, the job takes it along."""
    if shard.usage.ring_end - slot.rows_at > len(shard.ring):
        return False  # overwritten, and climbing is always safe
    first, holds = slot.rows_at % len(shard.ring), True
    for level in range(job.depth):
        add_to_row(shard.ring[first + level], job.carried)
        holds = holds and _still_chosen(shard, shard.ring[first + level])
    for level in range(job.depth if holds else 0):
        job.rows[level] = shard.ring[first + level]
    return holds
