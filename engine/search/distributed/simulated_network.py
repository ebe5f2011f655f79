"""A simulated network: each rank's rounds, in the order of a virtual clock.

A round sees every message that arrived before it began, since those were sent in rounds that
began earlier still. The ranks share one shard, in which each touches only its own nodes.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...native.intrinsics import call_c
from ...native.kernel import Record, kernel, layout, new_record
from ..contract import Root, Simulation, State
from .jobs import NO_JOB, PARKED, QUEUE, Queue, pop, push, used_words
from .queues import QUEUES, QUICK_RUN, gather_batch, has_work, route_job, serve, should_stop
from .shard import Shard

NEVER = 1e300

# One simulated rank: its own virtual time, and when its next round begins.
PROCESS = layout(queues=QUEUES, inbox=QUEUE, now=np.float64, wakes=np.float64)
Process = Record
# Times are in microseconds.
TIMING = layout(
    real_time=(np.int64, 2),  # a C timespec; first, so that its address is the record's
    handler_costs=(np.float64, PARKED),
    **dict.fromkeys(("message", "kilobyte", "latency", "deadline", "stopped"), np.float64),
    handled=(np.int64, PARKED),  # jobs, by kind
    messages=np.int64,
    # To time the handlers: the address of C's `clock_gettime`, and its two arguments.
    **dict.fromkeys(("clock", "clock_id", "address"), np.int64),
    measured=(np.float64, PARKED),  # real time, by kind
)
Timing = Record


class Network(NamedTuple):
    processes: Any  # an array of PROCESS, padded to a power of two with some that never wake
    earliest: Any  # a tournament tree of the processes by `wakes`, whose winner is at 1
    timing: Timing


def new_network(ranks: int, deadline: float) -> Network:
    """Return a network in which only the root's rank is awake."""
    size = 1 << math.ceil(math.log2(ranks))
    processes, earliest = np.zeros(size, PROCESS), np.zeros(2 * size, np.int64)
    processes["queues"]["rank"] = earliest[size:] = np.arange(size)
    processes["wakes"][1:] = NEVER
    for level in reversed(range(size.bit_length() - 1)):
        earliest[1 << level : 2 << level] = earliest[2 << level : 4 << level : 2]
    timing = new_record(TIMING)
    timing["deadline"], timing["stopped"] = min(deadline, NEVER), NEVER
    timing["address"] = timing["real_time"].ctypes.data
    return Network(processes, earliest, timing)


@kernel
def _wake_at(network: Network, rank: int, time: float) -> None:
    processes, earliest = network.processes, network.earliest
    processes[rank].wakes = time
    place = (len(processes) + rank) >> 1
    while place:
        left, right = earliest[2 * place], earliest[2 * place + 1]
        earliest[place] = left if processes[left].wakes <= processes[right].wakes else right
        place >>= 1


@kernel
def _real_time(timing: Timing) -> int:
    """Return nanoseconds, or 0 if the handlers are not being timed."""
    if timing.clock:
        call_c(timing.clock, (timing.clock_id, timing.address))
    return timing.real_time[0] * 10**9 + timing.real_time[1]


@kernel
def _receive(shard: Shard, timing: Timing, process: Process) -> float:
    """Take in what has arrived, and return when more will."""
    index, began, next_due = process.inbox.first, process.now, NEVER
    process.inbox.first = NO_JOB
    while index != NO_JOB:
        job, following = shard.jobs[index], shard.jobs[index].next
        if job.arrives <= began:
            process.now += job.opens_message * timing.message
            process.now += sum(used_words(job)) / 128 * timing.kilobyte
            route_job(shard, process.queues, index)
        else:
            push(shard.jobs, process.inbox, index)
            next_due = min(next_due, job.arrives)
        index = following
    return next_due


@kernel
def _send(shard: Shard, network: Network, process: Process) -> None:
    timing, batch = network.timing, process.queues.batch
    process.now += timing.message + gather_batch(shard, process.queues) / 128 * timing.kilobyte
    timing.messages += 1
    first, arrives = batch.first, process.now + timing.latency
    rank = shard.jobs[first].to
    receiver = network.processes[rank]
    while batch.first != NO_JOB:
        index = pop(shard.jobs, batch)
        shard.jobs[index].arrives, shard.jobs[index].opens_message = arrives, index == first
        push(shard.jobs, receiver.inbox, index)
    if arrives < receiver.wakes:
        _wake_at(network, rank, max(arrives, receiver.now))


@kernel
def _work(
    root: Root,
    state: State,
    sim: Simulation,
    shard: Shard,
    timing: Timing,
    process: Process,
    queue: Queue,
) -> None:
    began = _real_time(timing)
    kind = serve(root, state, sim, shard, process.queues, queue)
    timing.measured[kind] += (_real_time(timing) - began) / 1000
    timing.handled[kind] += 1
    process.now += timing.handler_costs[kind]


@kernel(cached=True)
def run_network(root: Root, state: State, sim: Simulation, shard: Shard, network: Network) -> None:
    timing = network.timing
    while shard.usage.jobs_out:
        rank = network.earliest[1]
        process = network.processes[rank]
        queues, process.now = process.queues, process.wakes
        if should_stop(sim, shard, process.now >= timing.deadline):
            timing.stopped = min(timing.stopped, process.now)
        # The root's rank tells the others one after another.
        told = timing.stopped + (rank * timing.message + timing.latency if rank else 0.0)
        queues.stopping = process.now >= told
        next_due = _receive(shard, timing, process)
        for _ in range(QUICK_RUN):
            if queues.quick.first == NO_JOB:
                break
            _work(root, state, sim, shard, timing, process, queues.quick)
        while queues.outgoing.first != NO_JOB:
            _send(shard, network, process)
        if queues.slow.first != NO_JOB:
            _work(root, state, sim, shard, timing, process, queues.slow)
        _wake_at(network, rank, process.now if has_work(queues) else max(process.now, next_due))
