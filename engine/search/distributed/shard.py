"""A rank's part of the tree: the core's arena, and a hash table from a line of moves to its node.

A node's children in the arena are its edges: what it knows of each move. The node that an edge
leads to lives on the rank that its own key names. The root is always rank 0's ROOT_NODE.
"""

from typing import Any, NamedTuple

import numpy as np

from ...native.kernel import Array, Record, kernel, layout, new_record
from ...native.rng import scramble
from ..selection import TREE_POLICY_RECORD
from ..tree import AMAF, NODE, Tree, children, clear, has_room, new_leaf, new_tree
from .jobs import JOB, NO_JOB, ROW

# After the root come a node that stands in for any that has no room, and two for a row's pair.
SPARE, PAIR, FIRST_FREE = 1, 2, 4
NO_SLOT = -1
MAX_LOAD = 0.8  # of the hash table
RING_ROWS = 8192  # of history, for each rank

# What every rank is told before a search.
PLAN = layout(
    tree_policy=TREE_POLICY_RECORD,
    rival_policy=TREE_POLICY_RECORD,  # `history` finds a row's runner-up with this,
    pair_policy=TREE_POLICY_RECORD,  # and chooses between a row's two moves with this
    epoch=np.int64,  # a new one empties the table
    root_key=np.int64,
    **dict.fromkeys(("algorithm", "ranks", "jobs", "job_playouts", "ends_when_solved"), np.int64),
)
Plan = Record
USAGE = layout(
    epoch=np.int64,
    slots_used=np.int64,
    ring_end=np.int64,  # rows ever written
    jobs_used=np.int64,
    free_job=np.int64,  # the head of the list of freed jobs
    jobs_out=np.int64,  # on the root's rank: those that have not come back
)
Usage = Record
# An entry of the hash table. `rows_at` is where the node's history begins in the ring.
SLOT = layout(key=np.int64, rows_at=np.int64, node=np.int32, epoch=np.int32)
Slot = Record
ENTRY = layout(node=NODE, amaf=AMAF)  # an array of these is a node and then its edges


class Shard(NamedTuple):
    tree: Tree
    slots: Any  # an array of SLOT
    virtual_sums: Any  # for each edge, how much of its reward is virtual
    ring: Any  # an array of ROW: the nodes' histories, the oldest overwritten first
    jobs: Any  # an array of JOB
    plan: Plan
    usage: Usage


def new_shard(megabytes: int, ranks_held: int = 1) -> Shard:
    tree = new_tree(max(megabytes * 3 // 4, 1))
    capacity = len(tree.nodes)
    slots = np.empty(capacity // 3, SLOT)
    slots["epoch"] = 0  # takes its pages now, and not on the clock
    ring = np.zeros(min(capacity // 40, RING_ROWS * ranks_held), ROW)
    virtual_sums, jobs = np.zeros(capacity, np.float32), np.zeros(1, JOB)
    return Shard(tree, slots, virtual_sums, ring, jobs, new_record(PLAN), new_record(USAGE))


def with_jobs(shard: Shard, count: int) -> Shard:
    """Return the shard with room for all of a search's jobs, since all may meet on one rank."""
    return shard if len(shard.jobs) == count + 1 else shard._replace(jobs=np.zeros(count + 1, JOB))


def follow_plan(shard: Shard) -> None:
    """Get ready for a search, keeping the nodes if the plan's epoch is theirs."""
    tree, usage = shard.tree, shard.usage
    if usage["epoch"] != shard.plan["epoch"]:
        clear(tree)
        tree.nodes[SPARE] = 0
        tree.counters["used"], usage["slots_used"] = FIRST_FREE, 0
        usage["epoch"] = shard.plan["epoch"]
    usage["ring_end"] += len(shard.ring) + 1  # every history is now too old
    usage["jobs_used"], usage["free_job"] = 0, NO_JOB


def fullness(shard: Shard) -> float:
    nodes = shard.tree.counters["used"] / len(shard.tree.nodes)
    return min(float(max(nodes, shard.usage["slots_used"] / (MAX_LOAD * len(shard.slots)))), 1.0)


def entry(shard: Shard, key: int) -> Array:
    """Return a copy of a node and its edges, which is empty if the shard lacks it."""
    slot = shard.slots[probe(shard.slots, shard.plan["epoch"], key)]
    if slot["epoch"] != shard.plan["epoch"]:
        return np.zeros(0, ENTRY)
    places = [slot["node"], *children(shard.tree, slot["node"])]
    copy = np.zeros(len(places), ENTRY)
    copy["node"], copy["amaf"] = shard.tree.nodes[places], shard.tree.amaf[places]
    copy["node"]["first_child"][0] = 1
    return copy


@kernel(cached=True)
def child_key(key: int, move: int) -> int:
    return scramble(key + scramble(move + (1 << 32)))


@kernel(cached=True)
def home_rank(key: int, ranks: int) -> int:
    return (key >> 32 & 0xFFFFFFFF) % ranks


@kernel(cached=True)
def probe(slots: Array, epoch: int, key: int) -> int:
    """Return the slot that holds a key, or else the free one that would."""
    index = (key & 0x7FFFFFFF) * len(slots) >> 31
    while slots[index].epoch == epoch and slots[index].key != key:
        index = index + 1 if index + 1 < len(slots) else 0
    return index


@kernel
def find_or_add(shard: Shard, key: int, seat: int) -> int:
    """Return a node's slot, or NO_SLOT if it is new and there is no room."""
    tree, usage = shard.tree, shard.usage
    index = probe(shard.slots, usage.epoch, key)
    slot = shard.slots[index]
    if slot.epoch == usage.epoch:
        return index
    if usage.slots_used >= MAX_LOAD * len(shard.slots) or not has_room(tree):
        return NO_SLOT
    slot.key, slot.epoch, slot.node, slot.rows_at = key, usage.epoch, tree.counters.used, 0
    usage.slots_used += 1
    tree.counters.used += 1
    new_leaf(tree, slot.node, seat, 0, 0.0)
    return index


@kernel
def take_job(shard: Shard) -> int:
    """Return an unused job: the latest freed, which is still in the cache."""
    usage, index = shard.usage, shard.usage.free_job
    if index == NO_JOB:
        usage.jobs_used += 1
        return usage.jobs_used
    usage.free_job = shard.jobs[index].next
    return index


@kernel
def free_job(shard: Shard, index: int) -> None:
    shard.jobs[index].next, shard.usage.free_job = shard.usage.free_job, index
