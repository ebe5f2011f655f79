"""Sending and receiving from a kernel, by calling the MPI library that mpi4py has loaded.

A message is a row of 64-bit words in `boxes`. No call here blocks.
"""

import ctypes

import numpy as np

from ...engine.errors import InputError
from ...engine.native.atomics import atomic_load
from ...engine.native.intrinsics import call_c, function_address
from ...engine.native.kernel import Record, kernel, layout, new_record
from ...engine.search.distributed.jobs import JOB
from ...engine.search.distributed.queues import BATCH_WORDS
from .world import JOBS_TAG, MPI, World

OUTBOXES = 16
INBOX = OUTBOXES  # the last of the boxes
NO_BOX = -1
BOX_WORDS = 8 + BATCH_WORDS + JOB.itemsize // 8  # a header, and a batch with its last job

FUNCTIONS = ("Isend", "Improbe", "Imrecv", "Test")
POINTED_TO = ("flag", "matched", "status", "requests", "boxes")
# Handles, requests and the status differ in size between libraries, so each has room to spare.
PORT = layout(
    flag=np.int32,
    matched=np.int64,
    status=(np.int64, 16),
    requests=(np.int64, OUTBOXES + 1),
    in_use=(np.int64, OUTBOXES + 1),
    **dict.fromkeys((*FUNCTIONS, "comm", "byte", "any_source"), np.int64),
    **dict.fromkeys((f"{name}_at" for name in POINTED_TO), np.int64),
    boxes=(np.int64, (OUTBOXES + 1, BOX_WORDS)),
)
Port = Record


def new_port(world: World) -> Port:
    port = new_record(PORT)
    try:
        library = ctypes.CDLL(MPI.__file__)  # its symbols include those of the library
        for name in FUNCTIONS:
            port[name] = function_address(library, f"MPI_{name}")
    except (OSError, AttributeError) as error:
        raise InputError(f"can't reach the MPI library behind mpi4py: {error}") from error
    port["comm"], port["byte"] = world.comm.handle, MPI.BYTE.handle
    port["any_source"] = MPI.ANY_SOURCE
    for name in POINTED_TO:
        port[f"{name}_at"] = port.base[name].ctypes.data
    return port


@kernel
def _is_free(port: Port, box: int) -> bool:
    if port.in_use[box]:
        call_c(port.Test, (port.requests_at + 8 * box, port.flag_at, port.status_at))
        port.in_use[box] = not atomic_load(port, "flag")
    return not port.in_use[box]


@kernel
def free_outbox(port: Port) -> int:
    for box in range(OUTBOXES):
        if _is_free(port, box):
            return box
    return NO_BOX


@kernel
def all_sent(port: Port) -> bool:
    box = 0
    while box < OUTBOXES and _is_free(port, box):
        box += 1
    return box == OUTBOXES


@kernel
def send(port: Port, box: int, words: int, rank: int) -> None:
    data, request = port.boxes_at + 8 * BOX_WORDS * box, port.requests_at + 8 * box
    call_c(port.Isend, (data, 8 * words, port.byte, rank, JOBS_TAG, port.comm, request))
    port.in_use[box] = True


@kernel
def receive(port: Port) -> bool:
    """Return whether INBOX now has a new message, from any rank."""
    if not port.in_use[INBOX]:
        # Between hosts, MPICH 5.0 on UCX may never end an Irecv from any source, so probe first.
        answers = port.flag_at, port.matched_at, port.status_at
        call_c(port.Improbe, (port.any_source, JOBS_TAG, port.comm, *answers))
        if not atomic_load(port, "flag"):
            return False
        data, request = port.boxes_at + 8 * BOX_WORDS * INBOX, port.requests_at + 8 * INBOX
        call_c(port.Imrecv, (data, 8 * BOX_WORDS, port.byte, port.matched_at, request))
        port.in_use[INBOX] = True
    return _is_free(port, INBOX)
