"""The steps of `sakiyomi bench othello`, and its tables."""

from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any

import click
import psutil
from tqdm import tqdm

from ..engine.errors import InputError
from ..engine.othello.player import ANALYSIS_EMPTIES, OthelloPlayer
from ..engine.othello.position import move_name
from ..engine.search.budget import plan
from ..engine.search.machine import available_cores
from ..engine.search.settings import Settings
from ..protocols.arena import bench_othello as timing
from ..protocols.arena.bench_othello import Solution
from ..protocols.records.files import read_file, shown
from ..protocols.records.obf import Problem, read_problems
from ..protocols.records.places import located
from .games import choose, load_game

OWN_PROBLEMS = 5


def run(
    rounds: int, edax: str | None, file: Path | None, empties: tuple[int, int], **options: Any
) -> None:
    if not 1 <= empties[0] <= empties[1] <= ANALYSIS_EMPTIES:
        raise InputError(f"--empties takes the fewest and the most, from 1 to {ANALYSIS_EMPTIES}")
    problems = _read(file, empties) if file else []
    weights, best = load_game("othello", **options)
    plain = choose("othello", **options | {"preset": "plain"}).settings
    single = {"threads": 1}
    entrants = {"plain": plain.changed(single), options["preset"] or "best": best.changed(single)}
    if (threads := best["threads"] or available_cores()) > 1:
        entrants[f"{options['preset'] or 'best'}, {threads} threads"] = best
    player = OthelloPlayer(weights, plain)
    _show_speeds(player, entrants, rounds)

    player.configure(choose("othello", **options | single | {"preset": "best"}).settings)
    problems = problems or [
        Problem(timing.own_endgame(player, empties[0]), {}) for _ in range(OWN_PROBLEMS)
    ]
    _show_solving(player, problems, edax)
    click.echo(f"\nMemory: {psutil.Process().memory_info().rss / 2**20:,.0f} MB")


def _read(file: Path, empties: tuple[int, int]) -> list[Problem]:
    problems = located(shown(file), lambda: read_problems(read_file(file)))
    fewest, most = empties
    problems = [p for p in problems if fewest <= p.position.empties <= most]
    if not (problems := [p for p in problems if not p.position.is_over()]):
        raise InputError(f"{shown(file)}: no position has {fewest} to {most} empty squares")
    return problems


def _show_speeds(player: OthelloPlayer, entrants: dict[str, Settings], rounds: int) -> None:
    has_peer = find_spec("pyspiel") is not None
    if not has_peer:
        click.echo("OpenSpiel is missing; pip install '.[bench]' in the clone adds it.", err=True)
    rates, peer = {name: list[float]() for name in entrants}, list[float]()
    for number in tqdm(range(rounds), unit=" rounds", leave=False, disable=None):
        peer += [timing.openspiel_rate(number)] if has_peer else []
        for name, settings in entrants.items():
            player.configure(settings)
            rates[name].append(timing.search_rate(player, plan(settings, None, 1)))
    click.echo(f"From the start, the median of {rounds} searches:")
    click.echo(f"{'engine':<27}  simulations/s  ratio")
    for name, found in rates.items():
        row = f"{'Sakiyomi ' + name:<27}  {median(found):>13,.0f}"
        if peer and name == "plain":
            row += f"  {median(a / b for a, b in zip(found, peer, strict=True)):.0f}x OpenSpiel"
        click.echo(row)
    if peer:
        click.echo(f"{'OpenSpiel':<27}  {median(peer):>13,.0f}")


def _show_solving(player: OthelloPlayer, problems: list[Problem], edax: str | None) -> None:
    positions = [problem.position for problem in problems]
    bar = tqdm(positions, unit=" positions", leave=False, disable=None)
    ours = [timing.solve(player, position) for position in bar]
    theirs = timing.edax_solutions(edax, positions) if edax else [None] * len(ours)
    click.echo("\nExact solutions on one thread:")
    click.echo("empties  move  margin  check      seconds" + "  Edax seconds" * bool(edax))
    for problem, found, peer in zip(problems, ours, theirs, strict=True):
        click.echo(
            f"{problem.position.empties:>7}  {move_name(found.move):<4}  {found.margin:>+6}  "
            f"{_check(problem, found, peer):<9}  {found.seconds:>7.3f}"
            + (f"  {peer.seconds:>12.3f}" if peer else "")
        )
    total = sum(found.seconds for found in ours)
    peer_total = sum(peer.seconds for peer in theirs if peer)
    ratio = f", {total / peer_total:.2f}x Edax's {peer_total:.2f} s" if peer_total else ""
    click.echo(f"In all {total:.2f} s{ratio}")


def _check(problem: Problem, found: Solution, peer: Solution | None) -> str:
    """Compare the answer with the file's and Edax's."""
    margins = [peer.margin] if peer else []
    if problem.scores:
        margins += [max(problem.scores.values()), problem.scores.get(found.move, found.margin)]
    return "unchecked" if not margins else "right" if set(margins) == {found.margin} else "WRONG"
