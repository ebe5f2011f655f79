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
from .queues import QUEUES, QUICK_RUN, file_job, gather_batch, has_work, serve, should_stop
from .shard import Shard

NEVER = 1e300

STATION = layout(queues=QUEUES, inbox=QUEUE, now=np.float64, wakes=np.float64)
Station = Record
# Times are in microseconds.
LEDGER = layout(
    real_time=(np.int64, 2),  # a C timespec; first, so that its address is the record's
    handler_costs=(np.float64, PARKED),
    **dict.fromkeys(("message", "kilobyte", "latency", "deadline", "stopped"), np.float64),
    handled=(np.int64, PARKED),
    messages=np.int64,
    # To time the handlers: the address of C's `clock_gettime`, and its two arguments.
    **dict.fromkeys(("clock", "clock_id", "address"), np.int64),
    measured=(np.float64, PARKED),
)
Ledger = Record


class Network(NamedTuple):
    stations: Any  # an array of STATION, padded to a power of two with some that never wake
    earliest: Any  # a tournament of the stations by `wakes`, whose winner is at 1
    ledger: Ledger


def new_network(ranks: int, deadline: float) -> Network:
    """Return a network in which only the root's rank is awake."""
    size = 1 << math.ceil(math.log2(ranks))
    stations, earliest = np.zeros(size, STATION), np.zeros(2 * size, np.int64)
    stations["queues"]["rank"] = earliest[size:] = np.arange(size)
    stations["wakes"][1:] = NEVER
    for level in reversed(range(size.bit_length() - 1)):
        earliest[1 << level : 2 << level] = earliest[2 << level : 4 << level : 2]
    ledger = new_record(LEDGER)
    ledger["deadline"], ledger["stopped"] = min(deadline, NEVER), NEVER
    ledger["address"] = ledger["real_time"].ctypes.data
    return Network(stations, earliest, ledger)


@kernel
def _wake_at(network: Network, rank: int, time: float) -> None:
    stations, earliest = network.stations, network.earliest
    stations[rank].wakes = time
    place = (len(stations) + rank) >> 1
    while place:
        left, right = earliest[2 * place], earliest[2 * place + 1]
        earliest[place] = left if stations[left].wakes <= stations[right].wakes else right
        place >>= 1


@kernel
def _real_time(ledger: Ledger) -> int:
    """Return nanoseconds, or 0 if the handlers are not being timed."""
    if ledger.clock:
        call_c(ledger.clock, (ledger.clock_id, ledger.address))
    return ledger.real_time[0] * 10**9 + ledger.real_time[1]


@kernel
def _receive(shard: Shard, ledger: Ledger, station: Station) -> float:
    """Take in what has arrived, and return when more will."""
    index, began, coming = station.inbox.first, station.now, NEVER
    station.inbox.first = NO_JOB
    while index != NO_JOB:
        job, following = shard.jobs[index], shard.jobs[index].next
        if job.arrives <= began:
            station.now += job.opens_message * ledger.message
            station.now += sum(used_words(job)) / 128 * ledger.kilobyte
            file_job(shard, station.queues, index)
        else:
            push(shard.jobs, station.inbox, index)
            coming = min(coming, job.arrives)
        index = following
    return coming


@kernel
def _send(shard: Shard, network: Network, station: Station) -> None:
    ledger, batch = network.ledger, station.queues.batch
    station.now += ledger.message + gather_batch(shard, station.queues) / 128 * ledger.kilobyte
    ledger.messages += 1
    first, arrives = batch.first, station.now + ledger.latency
    rank = shard.jobs[first].to
    receiver = network.stations[rank]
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
    ledger: Ledger,
    station: Station,
    queue: Queue,
) -> None:
    began = _real_time(ledger)
    kind = serve(root, state, sim, shard, station.queues, queue)
    ledger.measured[kind] += (_real_time(ledger) - began) / 1000
    ledger.handled[kind] += 1
    station.now += ledger.handler_costs[kind]


@kernel(cached=True)
def run_network(root: Root, state: State, sim: Simulation, shard: Shard, network: Network) -> None:
    ledger = network.ledger
    while shard.books.jobs_out:
        rank = network.earliest[1]
        station = network.stations[rank]
        queues, station.now = station.queues, station.wakes
        if should_stop(sim, shard, station.now >= ledger.deadline):
            ledger.stopped = min(ledger.stopped, station.now)
        # The root's rank tells the others one after another.
        told = ledger.stopped + (rank * ledger.message + ledger.latency if rank else 0.0)
        queues.stopping = station.now >= told
        coming = _receive(shard, ledger, station)
        for _ in range(QUICK_RUN):
            if queues.quick.first == NO_JOB:
                break
            _work(root, state, sim, shard, ledger, station, queues.quick)
        while queues.outgoing.first != NO_JOB:
            _send(shard, network, station)
        if queues.slow.first != NO_JOB:
            _work(root, state, sim, shard, ledger, station, queues.slow)
        _wake_at(network, rank, station.now if has_work(queues) else max(station.now, coming))
