"""A rank's queues. On any network, a rank works in rounds:

1. take in the jobs that have arrived;
2. serve up to QUICK_RUN that only pass through, since other ranks may be waiting for them;
3. send those that must leave, in one batch for each rank;
4. serve one that needs the position: an expansion or a playout.
"""

import numpy as np

from ...native.atomics import atomic_load
from ...native.kernel import Record, kernel, layout
from ..tree import ROOT
from .handlers import handle, start_trip
from .jobs import EXPAND, NO_JOB, PARKED, QUEUE, pop, push, used_words
from .shard import Shard, free_job, take_job

QUICK_RUN = 64
BATCH_WORDS = 1024  # a batch takes no further job once it is this long

DESK = layout(
    rank=np.int64, stopping=np.int64, quick=QUEUE, slow=QUEUE, outgoing=QUEUE, batch=QUEUE
)


@kernel
def file_job(shard: Shard, desk: Record, index: int) -> None:
    job = shard.jobs[index]
    if job.kind == PARKED:
        free_job(shard, index)
    elif job.to != desk.rank:
        push(shard.jobs, desk.outgoing, index)
    else:
        push(shard.jobs, desk.quick if job.kind < EXPAND else desk.slow, index)


@kernel(cached=True)
def launch_jobs(shard: Shard, desk: Record) -> None:
    """On the root's rank, begin a search. It is over when `jobs_out` is back to 0."""
    while shard.books.jobs_out < shard.plan.jobs and shard.tree.counters.playouts_left:
        index = take_job(shard)
        # No search stops before a result is home, and below a forced move every history holds.
        start_trip(shard, shard.jobs[index], 1)
        file_job(shard, desk, index)
        shard.books.jobs_out += 1


@kernel
def serve(
    root: Record, state: Record, sim: Record, shard: Shard, desk: Record, queue: Record
) -> int:
    """Handle a queue's oldest job, and return the kind of work that it took."""
    index = pop(shard.jobs, queue)
    done = handle(root, state, sim, shard, shard.jobs[index], desk.stopping != 0)
    file_job(shard, desk, index)
    return done


@kernel
def gather_batch(shard: Shard, desk: Record) -> int:
    """Move the outgoing jobs for one rank into `batch`, and return how many words they fill."""
    jobs, index = shard.jobs, desk.outgoing.first
    to, words, desk.outgoing.first = jobs[index].to, 0, NO_JOB
    while index != NO_JOB:
        job, following = jobs[index], jobs[index].next
        if job.to == to and words < BATCH_WORDS:
            words += sum(used_words(job))
            push(jobs, desk.batch, index)
        else:
            push(jobs, desk.outgoing, index)
        index = following
    return words


@kernel(inline=True)
def has_work(desk: Record) -> bool:
    return (desk.quick.first | desk.slow.first | desk.outgoing.first) != NO_JOB


@kernel
def should_stop(sim: Record, shard: Shard, is_late: bool) -> bool:
    """For the root's rank. Every search makes at least one simulation."""
    is_solved = shard.plan.ends_when_solved != 0 and shard.tree.nodes[ROOT].proven != 0
    return sim.finished > 0 and (is_late or is_solved or atomic_load(sim, "stop") != 0)
