"""`sakiyomi bench othello`: timing the search and the solver, and the peers for each."""

import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any

import click
import psutil
from tqdm import tqdm

from ...engine.errors import InputError
from ...engine.othello.player import ANALYSIS_EMPTIES, OthelloPlayer
from ...engine.othello.rules.position import PASS, SQUARES, Position, move_name
from ...engine.othello.rules.situation import Situation
from ...engine.search.budget import Budget, plan
from ...engine.search.machine import available_cores
from ...engine.search.settings import Settings
from ...protocols.records.files import located, read_file
from ...protocols.records.othello.obf import Problem, read_problems
from ...protocols.text import shown
from ..cli.options import choose, load_game

OPENSPIEL_PLAYOUTS = 5000
EDAX_SECONDS = 3600
_EDAX_ROW = re.compile(r"^\s*\d+\|\s*\d+\s+([+-]\d+)\s+(\d+):(\d+\.\d+)\s", re.MULTILINE)

OWN_PROBLEMS = 5


@dataclass(frozen=True)
class Solution:
    margin: int
    seconds: float
    move: int = PASS  # left out of a peer's


def search_rate(player: OthelloPlayer, budget: Budget) -> float:
    """Return the simulations a second in a new search of the start."""
    player.searcher.forget()
    started = time.perf_counter()
    player.analyze(Situation(Position()), budget)
    return player.searcher.simulations / (time.perf_counter() - started)


def openspiel_rate(seed: int) -> float:
    """Return the same for OpenSpiel's C++ MCTS, with C = sqrt 2 and one random playout a leaf."""
    spiel = import_module("pyspiel")
    game = spiel.load_game("othello")
    evaluator = spiel.RandomRolloutEvaluator(1, seed)
    bot = spiel.MCTSBot(game, evaluator, 2**0.5, OPENSPIEL_PLAYOUTS, 1000, False, seed, False)
    started = time.perf_counter()
    root = bot.mcts_search(game.new_initial_state())
    return root.explore_count / (time.perf_counter() - started)


def own_endgame(player: OthelloPlayer, empties: int) -> Position:
    """Play loosely, and so differently each time, until `empties` squares are left."""
    while True:
        position = Position()
        while position.empties > empties and not position.is_over():
            player.load(Situation(position))
            moves = player.searcher.search(Budget(playouts=3), changes={"root_spread": 0.5})
            position = position.play(moves[0].move)
        if len(position.legal_moves()) > 1:
            return position


def solve(player: OthelloPlayer, position: Position) -> Solution:
    """Solve as a hint would: the time includes the search that orders the moves."""
    started = time.perf_counter()
    best = player.analyze(Situation(position), Budget())[0]
    return Solution(round(player.margin(best)), time.perf_counter() - started, best.move)


def edax_solutions(program: str, positions: Sequence[Position]) -> list[Solution]:
    """Solve on one thread. The times are Edax's own, which leave out its start."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problems.obf")
        file.write_text("".join(map(_obf_line, positions)))
        command = [program, "-l", "60", "-n", "1", "-book-usage", "off", "-solve", str(file)]
        try:
            run = subprocess.run(
                command,
                cwd=Path(program).resolve().parent,  # where it looks for its weights
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=EDAX_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"Edax did not finish in {EDAX_SECONDS} s") from None
    rows = _EDAX_ROW.findall(run.stdout.decode(errors="replace"))
    if len(rows) != len(positions):
        said = " ".join(run.stderr.decode(errors="replace").split())[-200:]
        raise InputError(f"Edax solved {len(rows)} of {len(positions)} positions: {said!r}")
    return [Solution(int(score), 60 * int(minutes) + float(rest)) for score, minutes, rest in rows]


def _obf_line(position: Position) -> str:
    cells = "".join("-XO"[position.color_at(square)] for square in range(SQUARES))
    return f"{cells} {'-XO'[position.to_move]};\n"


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
        Problem(own_endgame(player, empties[0]), {}) for _ in range(OWN_PROBLEMS)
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
        peer += [openspiel_rate(number)] if has_peer else []
        for name, settings in entrants.items():
            player.configure(settings)
            rates[name].append(search_rate(player, plan(settings, None, 1)))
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
    ours = [solve(player, position) for position in bar]
    theirs = edax_solutions(edax, positions) if edax else [None] * len(ours)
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
