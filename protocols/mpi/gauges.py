"""Measuring what a message costs, for the simulated network."""

import time
from statistics import median

from ...engine.native.kernel import kernel
from ...engine.search.distributed.costs import Costs
from .port import NO_BOX, Port, all_sent, free_outbox, new_port, receive, send
from .world import Order, World

SMALL, LARGE = 8, 8 + 256  # words
BURST, TRIPS, SAMPLES = 16, 100, 30
TRIALS = ((SMALL, 1), (SMALL, BURST), (LARGE, 1))  # a size, and how many go before the answer


@kernel
def _send_surely(port: Port, words: int, rank: int) -> None:
    box = NO_BOX
    while box == NO_BOX:
        box = free_outbox(port)
    send(port, box, words, rank)


@kernel
def _exchange(port: Port, rank: int, words: int, count: int, trips: int) -> None:
    """In each trip, rank 0 sends `count` messages and rank 1 answers with one."""
    for _ in range(trips):
        for message in range(count + 1):
            if (message == count) == (rank == 1):
                _send_surely(port, words, 1 - rank)
            else:
                while not receive(port):
                    pass
    while not all_sent(port):
        pass


def round_trips(world: World) -> list[float]:
    """Return each trial's microseconds, on ranks 0 and 1."""
    port = new_port(world)

    def sample(words: int, count: int) -> float:
        began = time.perf_counter()
        _exchange(port, world.rank, words, count, TRIPS)
        return (time.perf_counter() - began) / TRIPS * 1e6

    return [median(sample(*trial) for _ in range(SAMPLES)) for trial in TRIALS if world.rank < 2]


def network_costs(world: World) -> Costs:
    """Return the costs between ranks 0 and 1, or the usual ones if they can't be measured."""
    if world.size < 2 or not world.patience:  # on a shared core this would time the scheduler
        return Costs()
    world.order(Order.ECHO)
    small, burst, large = round_trips(world)  # a trip has two sends and two receives
    message = min(max(burst - small, 0) / (BURST - 1), small / 4)
    kilobyte = max(large - small, 0) / 4 / ((LARGE - SMALL) / 128)
    return Costs(message=message, kilobyte=kilobyte, latency=small / 2 - 2 * message)
