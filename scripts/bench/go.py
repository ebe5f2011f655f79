"""`sakiyomi bench go`: engines' speed and memory, side by side."""

import statistics
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

import click
import psutil
from tqdm import tqdm

from ...engine.errors import InputError
from ...engine.search.machine import available_cores
from ...engine.search.settings import Settings
from ...protocols.gtp.client import GtpClient, GtpError
from ...protocols.gtp.fuego import FLAGS, NO_EARLY_STOP, fair_setup
from ...protocols.process.process import EngineFailure
from ..cli.options import load_game

SECONDS = 2.0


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


def run(rounds: int, peer: str | None, sizes: tuple[int, ...], **options: Any) -> None:
    _, settings = load_game("go", **options)
    if not settings["playouts"] and not settings["seconds"]:
        settings = settings.changed({"seconds": SECONDS})
    entrants = _ours(settings, options)
    if peer:
        entrants.append(fuego(peer, settings["seconds"], settings["playouts"], settings["memory"]))
    total = len(sizes) * len(entrants) * (rounds + 1)
    with tqdm(total=total, unit=" searches", leave=False, disable=None) as bar:
        tables = {size: time_searches(entrants, size, rounds, bar.update) for size in sizes}
    click.echo(f"From the empty board, the median of {rounds} searches:")
    click.echo("board  engine    threads  simulations/s  memory MB  ratio")
    for size, timings in tables.items():
        for timing in timings:
            row = (
                f"{f'{size}x{size}':<5}  {timing.entrant.name:<8}  {timing.entrant.threads:>7}  "
                f"{timing.rate:>13,.0f}  {timing.megabytes:>9,.0f}  "
            )
            click.echo((row + _ratio(timing, timings)).rstrip())


def _ratio(timing: Timing, timings: list[Timing]) -> str:
    single, last = timings[0], timings[-1]
    if timing.entrant.threads > 1:
        return f"{timing.ratio(single):.2f}x one thread"
    if timing is single and last.entrant.name != single.entrant.name:
        return f"{timing.ratio(last):.2f}x {last.entrant.name}"
    return ""


def _ours(settings: Settings, options: dict[str, Any]) -> list[Entrant]:
    command = [sys.executable, "-m", "sakiyomi.scripts", "gtp"]
    command += [
        f"--{name}={options[name]}" for name in ("config", "preset", "weights") if options[name]
    ]
    fresh = settings.changed({"ponder": False, "reuse_tree": False})
    command += [f"--set={name}={value}" for name, value in fresh.items()]
    return [
        Entrant("Sakiyomi", threads, [*command, f"--threads={threads}"], "sakiyomi-stats", "rate")
        for threads in sorted({1, settings["threads"] or available_cores()})
    ]
