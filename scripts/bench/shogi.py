"""`sakiyomi bench shogi`: timing the move generator and the search, and trying them on mates."""

import time
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from itertools import accumulate
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

import click
import psutil
from tqdm import tqdm

from ...engine.search.budget import Budget, plan
from ...engine.search.machine import available_cores
from ...engine.shogi.board.perft import perft
from ...engine.shogi.player import ShogiPlayer
from ...engine.shogi.rules.position import Position
from ...engine.shogi.rules.sfen import START
from ...engine.shogi.rules.situation import Situation
from ...engine.shogi.settings import PRESETS
from ...protocols.records.shogi.problems import read_mates
from ..cli.options import choose, load_game

PERFT_DEPTH = 5
SECONDS = 0.5

Result = TypeVar("Result")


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
        rate = median(search_rate(player, budget) for _ in range(rounds))
        click.echo(f"{preset:<14}  {threads:>7}  {rate:>13,.0f}")

    if problems:
        player.configure(settings)
        bar = tqdm(problems, unit=" problems", leave=False, disable=None)
        found = sum(mates_within(player, each.start, each.position.plies, budget) for each in bar)
        click.echo(f"\nMated in time against every defence: {found:,} of {len(problems):,}")
    if long_problems:
        _show_solver(player, [each.start for each in long_problems], settings["seconds"] or SECONDS)
    click.echo(f"\nMemory: {psutil.Process().memory_info().rss / 2**20:,.0f} MB")


def _show_solver(player: ShogiPlayer, starts: list[Position], seconds: float) -> None:
    bar = tqdm(starts, unit=" problems", leave=False, disable=None)
    solved, times = zip(*(solves(player, start, seconds) for start in bar), strict=True)
    click.echo(
        f"\nSolved by `go mate` in {seconds:g} s: {sum(solved):,} of {len(starts):,}, "
        f"the median in {1000 * median(times):.1f} ms"
    )


def _show_perft(rounds: int) -> None:
    counters = {"Sakiyomi": own_perft}
    if find_spec("cshogi"):
        counters["cshogi"] = cshogi_perft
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


def _timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def own_perft(depth: int) -> tuple[int, float]:
    """Return the count and the seconds."""
    perft(START, 1)  # compiles
    return _timed(lambda: perft(START, depth))


def cshogi_perft(depth: int) -> tuple[int, float]:
    def count(board: Any, depth: int) -> int:
        if depth == 1:
            return len(board.legal_moves)
        total = 0
        for move in board.legal_moves:
            board.push(move)
            total += count(board, depth - 1)
            board.pop()
        return total

    board = import_module("cshogi").Board()
    return _timed(lambda: count(board, depth))


def search_rate(player: ShogiPlayer, budget: Budget) -> float:
    """Return the simulations a second in a new search of the start."""
    player.searcher.forget()
    _, seconds = _timed(lambda: len(player.analyze(Situation(START), budget)))
    return player.searcher.simulations / seconds


def mates_within(player: ShogiPlayer, position: Position, plies: int, budget: Budget) -> bool:
    """Say whether the player mates within `plies`, against every defence."""
    moves = player.analyze(Situation(position), budget)
    if not moves:
        return False
    after = position.play(moves[0].move)
    replies = after.legal_moves()
    if not replies or plies < 3:
        return not replies
    return all(mates_within(player, after.play(reply), plies - 2, budget) for reply in replies)


def solves(player: ShogiPlayer, position: Position, seconds: float) -> tuple[bool, float]:
    """Say whether the mate solver gives checks that end in mate, and how long it takes."""
    line, took = _timed(lambda: player.find_mate(position, seconds))
    if not isinstance(line, list) or len(line) % 2 == 0:
        return False, took
    played = list(accumulate(line, Position.play, initial=position))
    return all(at.in_check for at in played[1::2]) and not played[-1].has_move(), took
