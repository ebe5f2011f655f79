"""The steps of `sakiyomi bench go`, and its table."""

import sys
from typing import Any

import click
from tqdm import tqdm

from ..engine.search.machine import available_cores
from ..engine.search.settings import Settings
from ..protocols.arena.bench_go import Entrant, Timing, fuego, time_searches
from .games import load_game

SECONDS = 2.0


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
