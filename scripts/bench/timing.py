"""What the benchmarks share: alternating rounds, their table, and finding the peers."""

import shutil
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

import click
import psutil
from tqdm import tqdm

from ...engine.errors import InputError
from ...engine.player import Player
from ...engine.search.budget import Budget, plan
from ...engine.search.machine import available_cores
from ...engine.search.settings import Settings
from ...protocols.text import Row, shown, table

T = TypeVar("T")


@dataclass
class Entrant:
    """One row of a benchmark's table."""

    cells: Row  # the columns before its rate
    measure: Callable[[], float]  # one round's rate, or 0 if it has none
    after: Row = ()  # the columns after its rate
    versus: "tuple[str, Entrant] | None" = None  # what its ratio is to, by name
    rates: list[float] = field(default_factory=list)

    def ratio(self) -> str:
        """The median of the rounds' ratios is what a drifting machine disturbs least."""
        if not self.versus:
            return ""
        pairs = zip(self.rates, self.versus[1].rates, strict=True)
        return f"{median(own / other for own, other in pairs):.2f}x {self.versus[0]}"


def time_rounds(
    entrants: Sequence[Entrant], rounds: int, before_each: Callable[[], object] = lambda: None
) -> None:
    for _ in tqdm(range(rounds), unit=" rounds", leave=False, disable=None):
        before_each()
        for entrant in entrants:
            entrant.rates.append(entrant.measure())


def with_ratios(entrants: list[Entrant]) -> list[Entrant]:
    """Compare our one thread, the first, with the others. The cells end in engine and threads."""
    single, *others = entrants
    for other in others:
        if other.cells[-1] == 1:
            single.versus = str(other.cells[-2]), other
        else:
            other.versus = "one thread", single
    return entrants


def print_rates(title: str, heads: Row, entrants: Sequence[Entrant], after: Row = ()) -> None:
    rows = [(*heads, "simulations/s", *after, "ratio" * any(each.versus for each in entrants))]
    for each in entrants:
        rate = f"{median(each.rates):,.0f}" * any(each.rates)
        rows.append((*each.cells, rate, *each.after, each.ratio()))
    names = "".join("<" if isinstance(cell, str) else ">" for cell in entrants[0].cells)
    click.echo(f"{title}:\n{table(rows, names + '>' * (1 + len(after)) + '<')}")


def timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def search_rate(player: Player[Any], situation: Any, budget: Budget | None = None) -> float:
    """Return the simulations a second in a new search, by the virtual clock if there is one."""
    player.forget()
    _, seconds = timed(lambda: player.analyze(situation, budget or plan(player.settings, None, 1)))
    return player.stats().simulations / getattr(player.searcher, "seconds", seconds)


def rate_with(settings: Settings, player: Player[Any], situation: Any) -> float:
    player.configure(settings)  # this also empties a network's cache of evaluations
    return search_rate(player, situation)


def limited(settings: Settings, seconds: float) -> Settings:
    """Return the settings, with this time for a search unless they limit it already."""
    is_limited = settings["playouts"] or settings["seconds"]
    return settings if is_limited else settings.changed({"seconds": seconds})


def thread_counts(settings: Settings) -> list[int]:
    return sorted({1, settings["threads"] or available_cores()})


def megabytes(pid: int | None = None) -> str:
    return f"{psutil.Process(pid).memory_info().rss / 2**20:,.0f}"


def find_peer(name: str, given: str | None) -> str | None:
    path, flag = shutil.which(given or name.lower()), f"--{name.lower()}"
    if given and not path:
        raise InputError(f"{flag}: {shown(given)} is not a program")
    if not path:
        click.echo(f"{name} is not on PATH, so it is left out; {flag} says where it is.", err=True)
    return path and str(Path(path).absolute())


def has_package(name: str, module: str) -> bool:
    if not (found := find_spec(module)):
        click.echo(f"{name} is missing; pip install '.[bench]' in the clone adds it.", err=True)
    return bool(found)
