"""The compiled message loop: a rank's rounds, over MPI.

A message is its length, a signal, and any number of jobs. Rank 0 signals STOP to bring the jobs
home, and END once they all are. END is the last message that a rank receives in a search, so none
is left for the next.
"""

from typing import NamedTuple

import numpy as np

from ...engine.native.kernel import Array, Record, kernel, layout, new_record
from ...engine.search.contract import Root, Simulation, State
from ...engine.search.distributed.jobs import (
    NO_JOB,
    ROWS_AT,
    STEPS_AT,
    TRACE_AT,
    Job,
    pop,
    used_words,
)
from ...engine.search.distributed.queues import (
    QUEUES,
    QUICK_RUN,
    Queues,
    gather_batch,
    route_job,
    serve,
    should_stop,
)
from ...engine.search.distributed.shard import Shard, free_job, take_job
from .port import INBOX, NO_BOX, Port, all_sent, free_outbox, new_port, receive, send
from .world import World

JOBS, STOP, END = range(3)
LENGTH, SIGNAL, BODY = range(3)

PROGRESS = layout(
    patience=np.int64,  # idle rounds before the loop returns, for a sleep
    told=(np.int64, END + 1),  # on rank 0, how many ranks have had each signal
    ended=np.int64,
)
Progress = Record


class Link(NamedTuple):
    port: Port
    queues: Queues
    progress: Progress


def new_link(world: World) -> Link:
    link = Link(new_port(world), new_record(QUEUES), new_record(PROGRESS))
    link.queues["rank"], link.progress["patience"] = world.rank, world.patience
    return link


@kernel(inline=True)
def _copy(target: Array, to: int, source: Array, start: int, count: int) -> int:
    for offset in range(count):
        target[to + offset] = source[start + offset]
    return count


@kernel
def _pack(message: Array, at: int, job: Job, words: Array) -> int:
    """Write a job, of which `words` is a view, and return where the next may go."""
    path, rows, trace = used_words(job)
    at += _copy(message, at, words, 0, path)
    at += _copy(message, at, words, ROWS_AT, rows)
    return at + _copy(message, at, words, TRACE_AT, trace)


@kernel
def _unpack(message: Array, at: int, job: Job, words: Array) -> int:
    at += _copy(words, 0, message, at, STEPS_AT)
    path, rows, trace = used_words(job)
    at += _copy(words, STEPS_AT, message, at, path - STEPS_AT)
    at += _copy(words, ROWS_AT, message, at, rows)
    return at + _copy(words, TRACE_AT, message, at, trace)


@kernel
def _receive(shard: Shard, job_words: Array, link: Link) -> None:
    message = link.port.boxes[INBOX]
    while not link.progress.ended and receive(link.port):
        link.queues.stopping |= message[SIGNAL] == STOP
        link.progress.ended = message[SIGNAL] == END
        at = BODY
        while at < message[LENGTH]:
            index = take_job(shard)
            at = _unpack(message, at, shard.jobs[index], job_words[index])
            route_job(shard, link.queues, index)


@kernel
def _send_jobs(shard: Shard, job_words: Array, link: Link) -> None:
    """Jobs wait while every outbox is on its way. Nothing blocks, so nothing can deadlock."""
    port, queues = link.port, link.queues
    while queues.outgoing.first != NO_JOB:
        box = free_outbox(port)
        if box == NO_BOX:
            return
        gather_batch(shard, queues)
        message, at, rank = port.boxes[box], BODY, shard.jobs[queues.batch.first].to
        while queues.batch.first != NO_JOB:
            index = pop(shard.jobs, queues.batch)
            at = _pack(message, at, shard.jobs[index], job_words[index])
            free_job(shard, index)
        message[LENGTH], message[SIGNAL] = at, JOBS
        send(port, box, at, rank)


@kernel
def _tell_all(link: Link, ranks: int, signal: int) -> None:
    """Rank 0 tells itself too, last, so that its loop ends as the others do."""
    port = link.port
    while link.progress.told[signal] < ranks:
        box = free_outbox(port)
        if box == NO_BOX:
            return
        link.progress.told[signal] += 1
        message = port.boxes[box]
        message[LENGTH], message[SIGNAL] = BODY, signal
        send(port, box, BODY, link.progress.told[signal] % ranks)


@kernel(cached=True)
def run_rounds(
    root: Root, state: State, sim: Simulation, shard: Shard, job_words: Array, link: Link
) -> bool:
    """Return True when the search has ended, and False when there is nothing to do for now."""
    port, queues, idle = link.port, link.queues, 0
    while idle <= link.progress.patience:
        _receive(shard, job_words, link)
        if link.progress.ended and all_sent(port):
            return True
        if queues.rank == 0 and not shard.usage.jobs_out:
            _tell_all(link, shard.plan.ranks, END)
        elif queues.rank == 0 and should_stop(sim, shard, False):
            queues.stopping = True
            _tell_all(link, shard.plan.ranks, STOP)
        was_idle = queues.quick.first == NO_JOB and queues.slow.first == NO_JOB
        for _ in range(QUICK_RUN):
            if queues.quick.first == NO_JOB:
                break
            serve(root, state, sim, shard, queues, queues.quick)
        _send_jobs(shard, job_words, link)
        if queues.slow.first != NO_JOB:
            serve(root, state, sim, shard, queues, queues.slow)
        idle = idle + 1 if was_idle else 0
    return False


def search(
    world: World, link: Link, shard: Shard, root: Root, state: State, sim: Simulation
) -> None:
    """Take this rank's part in a search, and return when every rank has left it."""
    link.progress["told"] = link.progress["ended"] = link.queues["stopping"] = 0
    job_words = _as_words(shard.jobs)
    naps = world.naps(longest=0)
    while not run_rounds(root, state, sim, shard, job_words, link):
        next(naps)
    world.wait(world.comm.Ibarrier())


def compile_rounds(link: Link, shard: Shard, root: Root, state: State, sim: Simulation) -> None:
    """Compile or load the loop, making no round and so no call to MPI."""
    patience, link.progress["patience"] = link.progress["patience"], -1
    run_rounds(root, state, sim, shard, _as_words(shard.jobs), link)
    link.progress["patience"] = patience


def _as_words(jobs: Array) -> Array:
    return jobs.view(np.int64).reshape(len(jobs), -1)
