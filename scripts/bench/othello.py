"""`sakiyomi bench othello`: timing the search and the solver, and the peers for each."""

import re
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from ...engine.errors import InputError
from ...engine.othello.player import ANALYSIS_EMPTIES, OthelloPlayer
from ...engine.othello.rules.position import PASS, SQUARES, Position, move_name
from ...engine.othello.rules.situation import Situation
from ...engine.search.budget import Budget
from ...engine.search.settings import Settings
from ...protocols.records.files import located, read_file
from ...protocols.records.othello.obf import Problem, read_problems
from ...protocols.text import shown
from ..cli.console import print_table
from ..cli.options import choose, load_game
from .timing import (
    Entrant,
    find_peer,
    has_package,
    megabytes,
    print_rates,
    rate_with,
    thread_counts,
    time_rounds,
    timed,
)

OPENSPIEL_PLAYOUTS = 5000
EDAX_SECONDS = 3600
_EDAX_ROW = re.compile(r"^\s*\d+\|\s*\d+\s+([+-]\d+)\s+(\d+):(\d+\.\d+)\s", re.MULTILINE)

OWN_PROBLEMS = 5


@dataclass(frozen=True)
class Solution:
    margin: int
    seconds: float
    move: int = PASS  # left out of a peer's


def openspiel_rate(seeds: Iterator[int]) -> float:
    """Time OpenSpiel's C++ MCTS from the start, with C = sqrt 2 and one random playout a leaf."""
    spiel, seed = import_module("pyspiel"), next(seeds)
    game = spiel.load_game("othello")
    evaluator = spiel.RandomRolloutEvaluator(1, seed)
    bot = spiel.MCTSBot(game, evaluator, 2**0.5, OPENSPIEL_PLAYOUTS, 1000, False, seed, False)
    root, seconds = timed(lambda: bot.mcts_search(game.new_initial_state()))
    return root.explore_count / seconds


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
    best, seconds = timed(lambda: player.analyze(Situation(position), Budget())[0])
    return Solution(round(player.margin(best)), seconds, best.move)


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
    rounds: int, edax: str | None, problems: Path | None, empties: tuple[int, int], **options: Any
) -> None:
    if not 1 <= empties[0] <= empties[1] <= ANALYSIS_EMPTIES:
        raise InputError(f"--empties takes the fewest and the most, from 1 to {ANALYSIS_EMPTIES}")
    edax, endgames = find_peer("Edax", edax), _read(problems, empties) if problems else []
    weights, best = load_game("othello", **options)
    plain = choose("othello", **options | {"preset": "plain"}).settings
    player, name = OthelloPlayer(weights, plain), options["preset"] or "best"
    rows = {"plain": plain.changed({"threads": 1})}
    for threads in thread_counts(best):
        rows[name + f", {threads} threads" * (threads > 1)] = best.changed({"threads": threads})
    _show_speeds(player, rows, rounds)

    player.configure(choose("othello", **options | {"threads": 1, "preset": "best"}).settings)
    own = (Problem(own_endgame(player, empties[0]), {}) for _ in range(OWN_PROBLEMS))
    _show_solving(player, endgames or list(own), edax)
    click.echo(f"\nMemory: {megabytes()} MB")


def _read(file: Path, empties: tuple[int, int]) -> list[Problem]:
    problems = located(file, lambda: read_problems(read_file(file)))
    fewest, most = empties
    problems = [p for p in problems if fewest <= p.position.empties <= most]
    if not (problems := [p for p in problems if not p.position.is_over()]):
        raise InputError(f"{shown(file)}: no position has {fewest} to {most} empty squares")
    return problems


def _show_speeds(player: OthelloPlayer, rows: dict[str, Settings], rounds: int) -> None:
    entrants = [
        Entrant([f"Sakiyomi {name}"], partial(rate_with, settings, player, Situation(Position())))
        for name, settings in rows.items()
    ]
    if has_package("OpenSpiel", "pyspiel"):
        entrants.append(Entrant(["OpenSpiel"], partial(openspiel_rate, count())))
        entrants[0].versus = "OpenSpiel", entrants[-1]
    time_rounds(entrants, rounds)
    print_rates(f"From the start, the median of {rounds} searches", ["engine"], entrants)


def _show_solving(player: OthelloPlayer, problems: list[Problem], edax: str | None) -> None:
    positions = [problem.position for problem in problems]
    bar = tqdm(positions, unit=" positions", leave=False, disable=None)
    ours = [solve(player, position) for position in bar]
    theirs = edax_solutions(edax, positions) if edax else [None] * len(ours)
    rows = []
    for problem, found, peer in zip(problems, ours, theirs, strict=True):
        answer = move_name(found.move), f"{found.margin:+}", _check(problem, found, peer)
        times = (f"{each.seconds:.3f}" if each else "" for each in (found, peer))
        rows.append((problem.position.empties, *answer, *times))
    heads = "empties", "move", "margin", "check", "seconds", "Edax seconds" * bool(edax)
    print_table("Exact solutions on one thread:", heads, rows, "><><>")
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
