"""The compiled message loop: a rank's rounds, calling the MPI library directly.

A message is 64-bit words: its length, a signal, and any number of jobs. Rank 0 signals STOP to
bring the jobs home, and END once they all are. END is the last message that a rank receives in a
search, so none is left for the next.
"""

import ctypes
from typing import Any, NamedTuple

import numpy as np

from ...engine.errors import InputError
from ...engine.native.atomics import atomic_load
from ...engine.native.foreign import call_c, function_address
from ...engine.native.kernel import Array, Record, cached_outside, kernel, layout, new_record
from ...engine.search.distributed.desk import (
    BATCH_WORDS,
    DESK,
    QUICK_RUN,
    file_job,
    gather_batch,
    serve,
    should_stop,
)
from ...engine.search.distributed.jobs import (
    JOB,
    NO_JOB,
    ROWS_AT,
    STEPS_AT,
    TRACE_AT,
    pop,
    used_words,
)
from ...engine.search.distributed.shard import Shard, free_job, take_job
from .world import MPI, World

JOBS_TAG = 0  # `world` has the others
JOBS, STOP, END = range(3)
LENGTH, SIGNAL, BODY = range(3)
OUTBOXES = 16
INBOX = OUTBOXES  # the last of the boxes
BOX_WORDS = BODY + BATCH_WORDS + JOB.itemsize // 8
NO_BOX = -1
FUNCTIONS = ("Isend", "Improbe", "Imrecv", "Test")
POINTED_TO = ("flag", "matched", "status", "requests")

# Handles, requests and the status differ in size between libraries, so each has room to spare.
PORT = layout(
    flag=np.int32,
    matched=np.int64,
    status=(np.int64, 16),
    requests=(np.int64, OUTBOXES + 1),
    in_use=(np.int64, OUTBOXES + 1),
    **dict.fromkeys(FUNCTIONS, np.int64),
    **dict.fromkeys(("comm", "byte", "any_source"), np.int64),
    **dict.fromkeys((*(f"{name}_at" for name in POINTED_TO), "boxes_at"), np.int64),
    patience=np.int64,  # idle rounds before the loop returns, for a sleep
    told=(np.int64, END + 1),  # on rank 0, how many ranks have had each signal
    ended=np.int64,
)


class Link(NamedTuple):
    port: Record
    desk: Record
    boxes: Any  # a row of words for each message


def new_link(world: World) -> Link:
    port, boxes = new_record(PORT), np.zeros((OUTBOXES + 1, BOX_WORDS), np.int64)
    try:
        library = ctypes.CDLL(MPI.__file__)  # it leads to whichever library mpi4py has loaded
        for name in FUNCTIONS:
            port[name] = function_address(library, f"MPI_{name}")
    except (OSError, AttributeError) as error:
        raise InputError(f"can't reach the MPI library behind mpi4py: {error}") from error
    port["comm"], port["byte"] = world.comm.handle, MPI.BYTE.handle
    port["any_source"], port["patience"] = MPI.ANY_SOURCE, world.patience
    port["boxes_at"] = boxes.ctypes.data
    for name in POINTED_TO:
        port[f"{name}_at"] = port.base[name].ctypes.data
    desk = new_record(DESK)
    desk["rank"] = world.rank
    return Link(port, desk, boxes)


@kernel
def _begin_sending(port: Record, box: int, words: int, rank: int) -> None:
    data, request = port.boxes_at + 8 * BOX_WORDS * box, port.requests_at + 8 * box
    call_c(port.Isend, (data, 8 * words, port.byte, rank, JOBS_TAG, port.comm, request))
    port.in_use[box] = True


@kernel
def _begin_receiving(port: Record) -> None:
    """Probe first: between hosts, MPICH 5.0 on UCX may never end an Irecv from any source."""
    answers = port.flag_at, port.matched_at, port.status_at
    call_c(port.Improbe, (port.any_source, JOBS_TAG, port.comm, *answers))
    if atomic_load(port, "flag"):
        data, request = port.boxes_at + 8 * BOX_WORDS * INBOX, port.requests_at + 8 * INBOX
        call_c(port.Imrecv, (data, 8 * BOX_WORDS, port.byte, port.matched_at, request))
        port.in_use[INBOX] = True


@kernel
def _is_done(port: Record, box: int) -> bool:
    if port.in_use[box]:
        call_c(port.Test, (port.requests_at + 8 * box, port.flag_at, port.status_at))
        port.in_use[box] = not atomic_load(port, "flag")
    return not port.in_use[box]


@kernel
def _free_outbox(port: Record) -> int:
    for box in range(OUTBOXES):
        if _is_done(port, box):
            return box
    return NO_BOX


@kernel
def _all_sent(port: Record) -> bool:
    box = 0
    while box < OUTBOXES and _is_done(port, box):
        box += 1
    return box == OUTBOXES


@kernel(inline=True)
def _copy(target: Array, to: int, source: Array, start: int, count: int) -> int:
    for offset in range(count):
        target[to + offset] = source[start + offset]
    return count


@kernel
def _pack(message: Array, at: int, job: Record, words: Array) -> int:
    """Write a job, of which `words` is a view, and return where the next may go."""
    path, rows, trace = used_words(job)
    at += _copy(message, at, words, 0, path)
    at += _copy(message, at, words, ROWS_AT, rows)
    return at + _copy(message, at, words, TRACE_AT, trace)


@kernel
def _unpack(message: Array, at: int, job: Record, words: Array) -> int:
    at += _copy(words, 0, message, at, STEPS_AT)
    path, rows, trace = used_words(job)
    at += _copy(words, STEPS_AT, message, at, path - STEPS_AT)
    at += _copy(words, ROWS_AT, message, at, rows)
    return at + _copy(words, TRACE_AT, message, at, trace)


@kernel
def _receive(shard: Shard, job_words: Array, link: Link) -> None:
    port, message = link.port, link.boxes[INBOX]
    while not port.ended:
        if not port.in_use[INBOX]:
            _begin_receiving(port)
        if not port.in_use[INBOX] or not _is_done(port, INBOX):
            return
        link.desk.stopping |= message[SIGNAL] == STOP
        port.ended = message[SIGNAL] == END
        at = BODY
        while at < message[LENGTH]:
            index = take_job(shard)
            at = _unpack(message, at, shard.jobs[index], job_words[index])
            file_job(shard, link.desk, index)


@kernel
def _send_jobs(shard: Shard, job_words: Array, link: Link) -> None:
    """Jobs wait while every outbox is on its way. Nothing blocks, so nothing can deadlock."""
    port, desk = link.port, link.desk
    while desk.outgoing.first != NO_JOB:
        box = _free_outbox(port)
        if box == NO_BOX:
            return
        gather_batch(shard, desk)
        message, at, rank = link.boxes[box], BODY, shard.jobs[desk.batch.first].to
        while desk.batch.first != NO_JOB:
            index = pop(shard.jobs, desk.batch)
            at = _pack(message, at, shard.jobs[index], job_words[index])
            free_job(shard, index)
        message[LENGTH], message[SIGNAL] = at, JOBS
        _begin_sending(port, box, at, rank)


@kernel
def _tell_all(link: Link, ranks: int, signal: int) -> None:
    """Rank 0 tells itself too, last, so that its loop ends as the others do."""
    port = link.port
    while port.told[signal] < ranks:
        box = _free_outbox(port)
        if box == NO_BOX:
            return
        port.told[signal] += 1
        message = link.boxes[box]
        message[LENGTH], message[SIGNAL] = BODY, signal
        _begin_sending(port, box, BODY, port.told[signal] % ranks)


@cached_outside
def run_rounds(
    root: Record, state: Record, sim: Record, shard: Shard, job_words: Array, link: Link
) -> bool:
    """Return True when the search has ended, and False when there is nothing to do for now."""
    port, desk, idle = link.port, link.desk, 0
    while idle <= port.patience:
        _receive(shard, job_words, link)
        if port.ended and _all_sent(port):
            return True
        if desk.rank == 0 and not shard.books.jobs_out:
            _tell_all(link, shard.plan.ranks, END)
        elif desk.rank == 0 and should_stop(sim, shard, False):
            desk.stopping = True
            _tell_all(link, shard.plan.ranks, STOP)
        was_idle = desk.quick.first == NO_JOB and desk.slow.first == NO_JOB
        for _ in range(QUICK_RUN):
            if desk.quick.first == NO_JOB:
                break
            serve(root, state, sim, shard, desk, desk.quick)
        _send_jobs(shard, job_words, link)
        if desk.slow.first != NO_JOB:
            serve(root, state, sim, shard, desk, desk.slow)
        idle = idle + 1 if was_idle else 0
    return False


def search(
    world: World, link: Link, shard: Shard, root: Record, state: Record, sim: Record
) -> None:
    """Take this rank's part in a search, and return when every rank has left it."""
    link.port["told"] = link.port["ended"] = link.desk["stopping"] = 0
    job_words = _as_words(shard.jobs)
    naps = world.naps(longest=0)
    while not run_rounds(root, state, sim, shard, job_words, link):
        next(naps)
    world.wait(world.comm.Ibarrier())


def compile_rounds(link: Link, shard: Shard, root: Record, state: Record, sim: Record) -> None:
    """Compile or load the loop, making no round and so no call to MPI."""
    patience, link.port["patience"] = link.port["patience"], -1
    run_rounds(root, state, sim, shard, _as_words(shard.jobs), link)
    link.port["patience"] = patience


def _as_words(jobs: Array) -> Array:
    return jobs.view(np.int64).reshape(len(jobs), -1)
