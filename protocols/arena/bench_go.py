"""Measuring Go engines' speed and memory, side by side."""

import statistics
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

import psutil

from ...engine.errors import InputError
from .fuego import FLAGS, NO_EARLY_STOP, fair_setup
from .gtp_client import GtpClient, GtpError
from .process import EngineFailure


@dataclass(frozen=True)
class Entrant:
    name: str
    threads: int
    command: list[str]
    statistics: str  # the command that reports on the last search
    rate_label: str  # the word before its simulations a second in that report
    setup: Sequence[str] = ()


@dataclass
class Timing:
    entrant: Entrant
    rates: list[float] = field(default_factory=list)  # simulations a second, one for each round
    megabytes: float = 0.0  # resident, after a search; neither engine gives memory back

    @property
    def rate(self) -> float:
        return statistics.median(self.rates)

    def ratio(self, other: "Timing") -> float:
        """Return the median of the rounds' ratios, which a drifting machine disturbs least."""
        return statistics.median(a / b for a, b in zip(self.rates, other.rates, strict=True))


def fuego(path: str, seconds: float | None, playouts: int | None, megabytes: int) -> Entrant:
    """Return Fuego on one thread, with no book, no reuse and no early stop."""
    setup = [*fair_setup(seconds, playouts, megabytes), NO_EARLY_STOP]
    return Entrant("Fuego", 1, [path, *FLAGS], "uct_stat_search", "Games/s", setup)


def _search(client: GtpClient, timing: Timing, size: int) -> None:
    entrant = timing.entrant
    try:
        for command in (*entrant.setup, f"boardsize {size}", "clear_board", "komi 7.5"):
            client.ask(command)
        client.ask("genmove b", timeout=10**6)
        words = client.ask(entrant.statistics).split()
        rate = float(words[words.index(entrant.rate_label) + 1])
    except (GtpError, EngineFailure) as error:
        raise InputError(f"{entrant.name}: {error}") from error
    except (ValueError, IndexError):
        rate = 0
    if not rate > 0:
        raise InputError(f"{entrant.name} reported no speed; give it a longer search")
    timing.rates.append(rate)
    resident = psutil.Process(client.pid).memory_info().rss / 2**20
    timing.megabytes = max(timing.megabytes, resident)


def time_searches(
    entrants: Sequence[Entrant], size: int, rounds: int, progress: Callable[[], object]
) -> list[Timing]:
    """Search the empty board with each engine in turn, `rounds` times after one to warm up."""
    timings = [Timing(entrant) for entrant in entrants]
    with ExitStack() as stack:
        clients = list[GtpClient]()
        for timing in timings:
            # One at a time, so that the first fills the compile cache for the rest.
            clients.append(stack.enter_context(GtpClient(timing.entrant.command)))
            _search(clients[-1], timing, size)
            timing.rates.clear()
            progress()
        for _ in range(rounds):
            for client, timing in zip(clients, timings, strict=True):
                _search(client, timing, size)
                progress()
    return timings
