"""`sakiyomi bench`."""

from __future__ import annotations

import shutil
import sys
from typing import TYPE_CHECKING, Any

import click

from ..engine.errors import InputError
from ..engine.search.settings import Settings
from .errors import Command
from .games import GAME, load_go
from .numbers import Count
from .options import search_options

if TYPE_CHECKING:
    from ..protocols.arena.bench import Entrant, Timing

SECONDS = 2.0


@click.command(cls=Command)
@click.argument("game", type=GAME, required=False)
@click.option(
    "--size",
    "sizes",
    type=Count(5, 19),
    metavar="N",
    multiple=True,
    default=(9, 19),
    show_default=True,
    help="A board size; may be repeated.",
)
@click.option(
    "--rounds",
    type=Count(1, 1000),
    metavar="N",
    default=5,
    show_default=True,
    help="Searches each.",
)
@click.option("--fuego", metavar="PROGRAM", help="Where Fuego is, if it is not on PATH.")
@search_options
def bench(
    game: str | None, sizes: tuple[int, ...], rounds: int, fuego: str | None, **options: Any
) -> None:
    """Measure speed and memory, beside the peers that are found.

    Runs on one thread and on --threads. Run it on an idle machine.

    Example: sakiyomi bench go --seconds 3
    """
    from tqdm import tqdm

    from ..protocols.arena.bench import time_searches

    _, settings = load_go(**options)
    if not settings["playouts"] and not settings["seconds"]:
        settings = settings.changed({"seconds": SECONDS})
    entrants = _ours(settings, options) + _peers(settings, fuego)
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
    from ..engine.search.machine import available_cores
    from ..protocols.arena.bench import Entrant

    command = [sys.executable, "-m", "sakiyomi.scripts", "gtp"]
    command += [f"--{name}={options[name]}" for name in ("config", "weights") if options[name]]
    fresh = settings.changed({"ponder": False, "reuse_tree": False})
    command += [f"--set={name}={value}" for name, value in fresh.items()]
    return [
        Entrant("Sakiyomi", threads, [*command, f"--threads={threads}"], "sakiyomi-stats", "rate")
        for threads in sorted({1, settings["threads"] or available_cores()})
    ]


def _peers(settings: Settings, program: str | None) -> list[Entrant]:
    from ..protocols.arena.bench import fuego

    path = shutil.which(program or "fuego")
    if path:
        return [fuego(path, settings["seconds"], settings["playouts"], settings["memory"])]
    if program:
        raise InputError(f"--fuego: {program} is not a program")
    click.echo("Fuego is not on PATH, so there is no peer; --fuego says where it is.", err=True)
    return []
