"""A job: one simulation's place in the tree and what it has found, as it travels between ranks."""

from typing import Any

import numpy as np

from ...native.kernel import Record, kernel, layout
from ..backup import average_lead
from ..contract import MAX_SEATS
from ..tree import AMAF, NODE, Node

DEPTH = 64  # of the tree; every job has room for a path this long
TRACE = 1024  # moves of a simulation that count for all-moves-as-first

# What a job needs next. The first two need no board, so a rank does them first.
SEARCH, REPORT, EXPAND, EVALUATE, PARKED = range(5)

TALLY = layout(count=np.int64, rewards=(np.float64, MAX_SEATS))
Tally = Record

# A node on the path, and the move chosen there. The indices are those of its own rank.
STEP = layout(
    held=TALLY,  # results that this node has counted and its parent has not
    key=np.int64,  # of the line of moves that leads here
    virtual_reward=np.float32,  # given to `edge`
    **dict.fromkeys(("rank", "slot", "node", "edge", "move", "seat"), np.int32),
)

# An ancestor as a job saw it. Its children are the pair: the chosen one and the runner-up.
ROW = layout(parent=NODE, pair=(NODE, 2), amaf=(AMAF, 2), chosen=np.int64)
Row = Record

JOB = layout(
    next=np.int64,  # in its queue
    arrives=np.float64,  # on the simulated network, when
    opens_message=np.int32,  # and whether it is the first of its batch
    kind=np.int32,  # what it needs next
    to=np.int32,  # the rank that must handle it
    depth=np.int32,
    credit=np.int32,  # playouts that it may still make
    row_count=np.int32,  # how many of `rows` travel with it
    trace_length=np.int64,
    carried=TALLY,  # in a REPORT: the results,
    child=NODE,  # the node that it comes from,
    traced_rewards=(np.float64, MAX_SEATS),  # and how the playout in `trace` ended
    steps=(STEP, DEPTH + 1),
    rows=(ROW, DEPTH),  # its history: see `history`
    trace=(np.int16, TRACE),
)
Job = Record
STEPS_AT, ROWS_AT, TRACE_AT = (JOB.fields[name][1] // 8 for name in ("steps", "rows", "trace"))  # pyright: ignore[reportOptionalSubscript]
STEP_WORDS, ROW_WORDS = STEP.itemsize // 8, ROW.itemsize // 8

NO_JOB = 0  # the pool's first job is never used, so a zeroed queue is empty
QUEUE = layout(first=np.int64, last=np.int64)
Queue = Record


@kernel(inline=True)
def used_words(job: Job) -> tuple[int, int, int]:
    """Return how much is worth sending: from the start, from ROWS_AT and from TRACE_AT."""
    path = STEPS_AT + (job.depth + 1) * STEP_WORDS
    return path, job.row_count * ROW_WORDS, (job.trace_length + 3) // 4


@kernel
def push(jobs: Any, queue: Queue, index: int) -> None:
    jobs[index].next = NO_JOB
    if queue.first == NO_JOB:
        queue.first = index
    else:
        jobs[queue.last].next = index
    queue.last = index


@kernel
def pop(jobs: Any, queue: Queue) -> int:
    """Return the oldest job, or NO_JOB."""
    index = queue.first
    queue.first = jobs[index].next
    return index


@kernel
def clear_tally(tally: Tally) -> None:
    tally.count = 0
    for seat in range(MAX_SEATS):
        tally.rewards[seat] = 0


@kernel
def add_tally(tally: Tally, more: Tally) -> None:
    tally.count += more.count
    for seat in range(MAX_SEATS):
        tally.rewards[seat] += more.rewards[seat]


@kernel(inline=True)
def count_results(node: Node, tally: Tally) -> None:
    node.visits += tally.count
    node.reward += tally.rewards[node.seat]
    if tally.count:
        average_lead(node, tally.rewards, tally.count)
