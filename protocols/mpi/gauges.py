"""Measuring what a message costs, for the simulated network."""

import statistics
import time

import numpy as np

from ...engine.search.distributed.costs import Costs
from .world import ECHO_TAG, Order, World

SMALL, LARGE = 64, 64 + 4096  # bytes
BURST, REPEATS = 16, 300
TRIALS = ((SMALL, 1), (SMALL, BURST), (LARGE, 1))  # a size, and how many go before the answer


def _exchange(world: World, size: int, count: int) -> float:
    """Return the microseconds that `count` messages and one in return take, between 0 and 1."""
    comm, data, other, times = world.comm, np.zeros(size, np.uint8), 1 - world.rank, []
    there, back = (comm.Recv, comm.Send) if world.rank else (comm.Send, comm.Recv)
    for _ in range(REPEATS):
        began = time.perf_counter()
        for _ in range(count):
            there(data, other, ECHO_TAG)
        back(data, other, ECHO_TAG)
        times.append(time.perf_counter() - began)
    return statistics.median(times) * 1e6


def echo(world: World) -> None:
    for trial in TRIALS if world.rank == 1 else ():
        _exchange(world, *trial)


def network_costs(world: World) -> Costs:
    """Return the costs between ranks 0 and 1, or the usual ones if they can't be measured."""
    if world.size < 2 or not world.patience:  # on a shared core this would time the scheduler
        return Costs()
    world.order(Order.ECHO)
    small, burst, large = (_exchange(world, *trial) for trial in TRIALS)
    message = min(max(burst - small, 0) / (BURST - 1), small / 4)
    kilobyte = max(large - small, 0) / 4 / ((LARGE - SMALL) / 1024)
    return Costs(message=message, kilobyte=kilobyte, latency=small / 2 - 2 * message)
