"""The ranks of this run, and rank 0's orders to the others. Importing this needs mpi4py.

MPI's own waits spin, so every wait here is a poll with a sleep.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import NoReturn

import mpi4py
import numpy as np

from ...engine.search.machine import usable_cores

mpi4py.rc.thread_level = "serialized"  # threads take turns, which spares the library its locks
mpi4py.rc.finalize = False  # it would wait for the other ranks, even after an error

from mpi4py import MPI  # noqa: E402

JOBS_TAG, REPLY_TAG = range(2)
SHORTEST_NAP, LONGEST_NAP = 50e-6, 2e-3  # seconds
PATIENCE = 5000  # polls, of a rank with a core to itself, before it sleeps
MOST_CORES = 4096


class Order(IntEnum):
    QUIT, CONFIGURE, ROOT, BUFFER, SEARCH, ENTRIES, ECHO = range(7)


def _complain(message: str) -> None:
    if message:
        print(f"Error: {message}", file=sys.stderr, flush=True)


class World:
    def __init__(self) -> None:
        self.comm = MPI.COMM_WORLD
        self.comm.Set_errhandler(MPI.ERRORS_ARE_FATAL)  # the compiled loop checks no result
        self.rank, self.size = self.comm.Get_rank(), self.comm.Get_size()
        self.patience = 0 if self._is_crowded() else PATIENCE
        self._launcher = os.getppid()
        self._turn = threading.Lock()  # rank 0 may quit while another thread waits for a reply

    def _is_crowded(self) -> bool:
        """Say whether this host's ranks outnumber the cores that they may use between them."""
        host = self.comm.Split_type(MPI.COMM_TYPE_SHARED)
        cores = np.zeros(MOST_CORES, np.uint8)
        cores[[core % MOST_CORES for core in usable_cores()]] = 1
        host.Allreduce(MPI.IN_PLACE, cores, MPI.BOR)  # pyright: ignore[reportAttributeAccessIssue]
        ranks = host.Get_size()
        host.Free()
        return ranks > int(cores.sum())

    def naps(self, longest: float = LONGEST_NAP) -> Iterator[None]:
        """Sleep at each step, for a small share of the wait so far."""
        began = time.perf_counter()
        while True:
            time.sleep(max(min((time.perf_counter() - began) / 20, longest), SHORTEST_NAP))
            if self.size > 1 and os.getppid() != self._launcher:
                os._exit(1)  # the launcher was killed, so nobody else would end this rank
            yield

    def wait(self, request: MPI.Request, longest_nap: float = LONGEST_NAP) -> None:
        naps = self.naps(longest_nap)
        while not request.Test():
            next(naps)

    def order(self, order: Order, payload: bytes = b"") -> None:
        with self._turn:
            self._broadcast(order, payload)

    def _broadcast(self, order: Order, payload: bytes) -> None:
        header = np.array([order, len(payload)], np.int64)
        self.wait(self.comm.Ibcast(header))
        if payload:
            self.wait(self.comm.Ibcast(np.frombuffer(payload, np.uint8).copy()), 0)

    def next_order(self, meanwhile: Callable[[], None]) -> tuple[Order, bytes]:
        header, naps = np.zeros(2, np.int64), self.naps()
        request = self.comm.Ibcast(header)
        while not request.Test():
            meanwhile()
            next(naps)
        payload = np.empty(header[1], np.uint8)
        if len(payload):
            self.wait(self.comm.Ibcast(payload), 0)
        return Order(header[0]), payload.tobytes()

    def reply(self, payload: bytes = b"") -> None:
        self.wait(self.comm.Isend(payload, 0, REPLY_TAG), 0)

    def reply_of(self, rank: int) -> bytes:
        status, naps = MPI.Status(), self.naps()
        while True:
            with self._turn:
                if self.comm.Iprobe(rank, REPLY_TAG, status):
                    payload = bytearray(status.Get_count(MPI.BYTE))
                    self.wait(self.comm.Irecv(payload, rank, REPLY_TAG), 0)
                    return bytes(payload)
            next(naps)

    def leave(self, status: int = 0, message: str = "") -> NoReturn:
        """End this rank, between searches. On rank 0, that dismisses the others."""
        _complain(message)
        self._turn.acquire()  # for good
        if self.rank == 0:
            self._broadcast(Order.QUIT, b"")
        try:
            MPI.Finalize()
        finally:  # gforker may interrupt the last rank to leave
            os._exit(status)  # a launcher may take Python's slow shutdown for a hang

    def abort(self, status: int, message: str = "") -> NoReturn:
        """End every rank at once, whatever it is doing."""
        _complain(message)
        self.comm.Abort(status)
        os._exit(status)
