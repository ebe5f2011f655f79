"""The tree: a fixed arena of nodes that all threads share.

A node's children lie together, best prior first. With `branching`, the last may be REST: the same
position again, whose own children are the next best moves. A new root has no REST, but one that was
kept from an earlier search may. With `transpositions`, several nodes may have the same children.
"""

from typing import Any, NamedTuple

import numpy as np

from ..native.atomics import atomic_add, atomic_store
from ..native.intrinsics import float_bits
from ..native.kernel import Array, Record, kernel, layout, new_record
from ..native.rng import random_below
from .contract import MAX_MOVES, MAX_SEATS, REST, Simulation
from .restriction import RESTRICTION

ROOT_NODE = 0
LEAF, EXPANDING, EXPANDED = range(3)
PROOF_SCALE = 1 << 14  # a proven reward of 1
MOST_TABLE_WORDS = 1 << 20  # the table is cleared or renumbered at each move, on the clock

NODE = layout(
    visits=np.int64,
    reward=np.float64,  # summed, for `seat`
    move=np.int32,
    prior=np.float32,
    minimax=np.float32,  # for `seat`, what the best line in the tree ends in; 0 until visited
    win_rate=np.float32,  # these two are means for seat 0, if the game has a lead
    lead=np.float32,
    first_child=np.int32,
    pending=np.int32,  # simulations on their way through
    proof=(np.int16, MAX_SEATS),  # once proven, each seat's reward times PROOF_SCALE
    plies_left=np.int16,  # to the end of the proof
    child_count=np.int16,
    seat=np.int8,  # who chose `move`
    status=np.int8,  # LEAF, EXPANDING or EXPANDED
    proven=np.int8,  # UNPROVEN, EXACT or, only below the root, AT_MOST
    attempts=np.int8,  # how often the game has looked for a forced win here
    is_shared=np.int8,  # whether another node has had the same children
)
Node = Record
# RAVE's all-moves-as-first sums. Every simulation writes many, so they are kept out of the nodes.
AMAF = layout(weight=np.float32, reward=np.float32)
Amaf = Record
COUNTERS = layout(
    used=np.int64,  # nodes of the arena
    pauses_when_full=np.int64,
    has_lead=np.int64,
    padding=(np.int64, 13),  # keeps `playouts_left`, which every thread writes, apart
    playouts_left=np.int64,
    restriction=RESTRICTION,  # of the moves that the root has nodes for
)
Counters = Record


class Tree(NamedTuple):
    nodes: Any  # an array of NODE
    amaf: Any  # an array of AMAF
    counters: Counters
    table: Any  # words that find a position's node; none without `transpositions`


def new_tree(megabytes: int, transpositions: bool = False) -> Tree:
    words = min(2048 << megabytes.bit_length(), MOST_TABLE_WORDS) * transpositions
    table = np.zeros(words, np.int64)
    capacity = ((megabytes << 20) - table.nbytes) // (NODE.itemsize + AMAF.itemsize)
    tree = Tree(np.zeros(capacity, NODE), np.zeros(capacity, AMAF), new_record(COUNTERS), table)
    clear(tree)
    return tree


def clear(tree: Tree) -> None:
    tree.nodes[ROOT_NODE] = tree.table[:] = 0
    tree.counters["used"] = 1


def children(tree: Tree, node: int) -> range:
    """Return where a node's children are. This is safe during a search."""
    parent = tree.nodes[node]
    if parent["status"] != EXPANDED:
        return range(0)
    first = int(parent["first_child"])
    return range(first, first + int(parent["child_count"]))


def move_nodes(tree: Tree, node: int) -> Array:
    """Return the nodes of a position's moves, those under REST included."""
    span = children(tree, node)
    found = np.arange(span.start, span.stop)
    if span and tree.nodes[span[-1]]["move"] == REST:
        return np.append(found[:-1], move_nodes(tree, span[-1]))
    return found


@kernel
def has_room(tree: Tree) -> bool:
    return tree.counters.used + MAX_MOVES <= len(tree.nodes)


@kernel(inline=True)
def _highest_below(keys: Array, count: int, ceiling: int) -> int:
    # One pass for each child, but in vector code and without branches: it beats sorting here.
    highest = np.int32(0)
    for index in range(count):
        highest = max(highest, keys[index] if keys[index] < np.int32(ceiling) else np.int32(0))
    return highest  # pyright: ignore[reportReturnType]


@kernel(inline=True)
def new_leaf(tree: Tree, place: int, seat: int, move: int, prior: float) -> None:
    child = tree.nodes[place]
    child.visits = child.pending = child.child_count = 0
    child.proven = child.attempts = child.is_shared = 0
    child.reward = child.minimax = child.win_rate = child.lead = 0
    child.move, child.prior, child.seat, child.status = move, prior, seat, LEAF
    tree.amaf[place].weight = tree.amaf[place].reward = 0


@kernel
def add_children(
    tree: Tree, parent: Node, seat: int, sim: Simulation, count: int, most: int
) -> None:
    """Give `parent` the best `most` of the moves in `sim`, or leave it a leaf if they don't fit."""
    taken = count if count <= most + 1 else most
    size = taken + (taken < count)
    first = atomic_add(tree.counters, "used", size)
    if first + size > len(tree.nodes):
        atomic_store(parent, "status", LEAF)
        return
    total = 1e-30
    tie_break = random_below(sim.rng, MAX_MOVES)
    for index in range(count):
        total += sim.priors[index]
        sim.sort_keys[index] = float_bits(sim.priors[index]) & -MAX_MOVES | index ^ tie_break
    key, left = 2**31 - 1, total
    for place in range(first, first + taken):
        key = _highest_below(sim.sort_keys, count, key)
        index = key & MAX_MOVES - 1 ^ tie_break
        new_leaf(tree, place, seat, sim.moves[index], sim.priors[index] / total)
        left -= sim.priors[index]
    if taken < count:
        new_leaf(tree, first + taken, seat, REST, max(left / total, 1e-9))
    parent.first_child, parent.child_count = first, size
    atomic_store(parent, "status", EXPANDED)
