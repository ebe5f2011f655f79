"""The steps of `sakiyomi bench shogi`, and its tables."""

from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any

import click
import psutil
from tqdm import tqdm

from ..engine.search.budget import plan
from ..engine.search.machine import available_cores
from ..engine.shogi.player import ShogiPlayer
from ..engine.shogi.position import Position
from ..engine.shogi.settings import PRESETS
from ..protocols.arena import bench_shogi as timing
from ..protocols.arena.shogi_problems import read_mates
from .games import choose, load_game

PERFT_DEPTH = 5
SECONDS = 0.5


def run(rounds: int, mates: Path | None, go_mate: Path | None, **options: Any) -> None:
    problems, long_problems = (read_mates(file) if file else [] for file in (mates, go_mate))
    weights, settings = load_game("shogi", **options)
    if not settings["playouts"] and not settings["seconds"]:
        settings = settings.changed({"seconds": SECONDS})
    budget, player = plan(settings, None, 1), ShogiPlayer(weights, settings)
    _show_perft(rounds)

    entrants = [(preset, 1) for preset in ([options["preset"]] if options["preset"] else PRESETS)]
    if (threads := settings["threads"] or available_cores()) > 1:
        entrants.append((entrants[0][0], threads))
    click.echo(f"\nFrom the start, the median of {rounds} searches:")
    click.echo("preset          threads  simulations/s")
    for preset, threads in entrants:
        player.configure(
            choose("shogi", **options | {"preset": preset, "threads": threads}).settings
        )
        rate = median(timing.search_rate(player, budget) for _ in range(rounds))
        click.echo(f"{preset:<14}  {threads:>7}  {rate:>13,.0f}")

    if problems:
        player.configure(settings)
        bar = tqdm(problems, unit=" problems", leave=False, disable=None)
        found = sum(timing.mates(player, each.start, each.position.plies, budget) for each in bar)
        click.echo(f"\nMated in time against every defence: {found:,} of {len(problems):,}")
    if long_problems:
        _show_solver(player, [each.start for each in long_problems], settings["seconds"] or SECONDS)
    click.echo(f"\nMemory: {psutil.Process().memory_info().rss / 2**20:,.0f} MB")


def _show_solver(player: ShogiPlayer, starts: list[Position], seconds: float) -> None:
    bar = tqdm(starts, unit=" problems", leave=False, disable=None)
    solved, times = zip(*(timing.solves(player, start, seconds) for start in bar), strict=True)
    click.echo(
        f"\nSolved by `go mate` in {seconds:g} s: {sum(solved):,} of {len(starts):,}, "
        f"the median in {1000 * median(times):.1f} ms"
    )


def _show_perft(rounds: int) -> None:
    counters = {"Sakiyomi": timing.own_perft}
    if find_spec("cshogi"):
        counters["cshogi"] = timing.cshogi_perft
    else:
        click.echo("cshogi is missing; pip install '.[bench]' in the clone adds it.", err=True)
    runs = [{name: count(PERFT_DEPTH) for name, count in counters.items()} for _ in range(rounds)]
    click.echo(f"Perft {PERFT_DEPTH}, the last ply counted in bulk, the median of {rounds} runs:")
    for name in counters:
        row = f"{name:<8}  {runs[0][name][0]:,} in {median(run[name][1] for run in runs):.3f} s"
        if name == "Sakiyomi" and "cshogi" in counters:
            row += (
                f", {median(run['cshogi'][1] / run[name][1] for run in runs):.1f}x cshogi's speed"
            )
        click.echo(row)
