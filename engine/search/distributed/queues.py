"""A rank's queues. On any network, a rank works in rounds:

1. take in the jobs that have arrived;
2. serve up to QUICK_RUN that only pass through, since other ranks may be waiting for them;
3. send those that must leave, in one batch for each rank;
4. serve one that needs the position: an expansion or a playout.
"""

import numpy as np

from ...native.atomics import atomic_load
from ...native.kernel import Record, kernel, layout
from ..contract import Root, Simulation, State
from ..tree import ROOT_NODE
from .handlers import handle, start_trip
from .jobs import EXPAND, NO_JOB, PARKED, QUEUE, Queue, pop, push, used_words
from .shard import Shard, free_job, take_job

QUICK_RUN = 64
BATCH_WORDS = 1024  # a batch takes no further job once it is this long

QUEUES = layout(
    rank=np.int64, stopping=np.int64, quick=QUEUE, slow=QUEUE, outgoing=QUEUE, batch=QUEUE
)
Queues = Record


@kernel
def route_job(shard: Shard, queues: Queues, index: int) -> None:
    """Put a job in the queue that its kind and its rank call for."""
    job = shard.jobs[index]
    if job.kind == PARKED:
        free_job(shard, index)
    elif job.to != queues.rank:
        push(shard.jobs, queues.outgoing, index)
    else:
        push(shard.jobs, queues.quick if job.kind < EXPAND else queues.slow, index)


@kernel(cached=True)
def launch_jobs(shard: Shard, queues: Queues) -> None:
    """On the root's rank, begin a search. It is over when `jobs_out` is back to 0."""
    while shard.usage.jobs_out < shard.plan.jobs and shard.tree.counters.playouts_left:
        index = take_job(shard)
        # No search stops before a result is home, and below a forced move every history holds.
        start_trip(shard, shard.jobs[index], 1)
        route_job(shard, queues, index)
        shard.usage.jobs_out += 1


@kernel
def serve(
    root: Root, state: State, sim: Simulation, shard: Shard, queues: Queues, queue: Queue
) -> int:
    """Handle a queue's oldest job, and return the kind of work that it took."""
    index = pop(shard.jobs, queue)
    done = handle(root, state, sim, shard, shard.jobs[index], queues.stopping != 0)
    route_job(shard, queues, index)
    return done


@kernel
def gather_batch(shard: Shard, queues: Queues) -> int:
    """Move the outgoing jobs for one rank into `batch`, and return how many words they fill."""
    jobs, index = shard.jobs, queues.outgoing.first
    to, words, queues.outgoing.first = jobs[index].to, 0, NO_JOB
    while index != NO_JOB:
        job, following = jobs[index], jobs[index].next
        if job.to == to and words < BATCH_WORDS:
            words += sum(used_words(job))
            push(jobs, queues.batch, index)
        else:
            push(jobs, queues.outgoing, index)
        index = following
    return words


@kernel(inline=True)
def has_work(queues: Queues) -> bool:
    return (queues.quick.first | queues.slow.first | queues.outgoing.first) != NO_JOB


@kernel
def should_stop(sim: Simulation, shard: Shard, is_late: bool) -> bool:
    """For the root's rank. Every search makes at least one simulation."""
    is_solved = shard.plan.ends_when_solved != 0 and shard.tree.nodes[ROOT_NODE].proven != 0
    return sim.finished > 0 and (is_late or is_solved or atomic_load(sim, "stop") != 0)
