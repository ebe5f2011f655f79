"""The experiments of "Evaluation Function Based Monte Carlo Tree Search in Shogi"."""

import hashlib
import shlex
import sys
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from ...engine.games import load_weights_of
from ...engine.search.budget import Budget
from ...engine.shogi.rules.sfen import write_position
from ...engine.shogi.rules.situation import Situation
from ...protocols.arena.games.shogi import ShogiMatch, read_openings
from ...protocols.arena.runner import Plan
from ...protocols.records.shogi.problems import Problem, read_problems
from ..cli.options import choose, make_player
from .matches import play_match
from .notebook import Notebook, weights_digest

BOOK_PROBLEMS = 432
BLOCK = 20  # problems; an interruption loses no more
TABLE_1 = {
    "plain": 136,
    "ef-leaf": 186,
    "ef-cutoff": 223,
    "qs-leaf-diff": 256,
    "qs-cutoff-diff": 274,
}
TABLE_2 = {
    ("ef-leaf", "plain"): "26-5-17",
    ("ef-cutoff", "plain"): "23-1-24",
    ("ef-cutoff", "ef-leaf"): "17-1-30",
    ("qs-leaf-diff", "ef-leaf"): "43-0-5",
    ("qs-cutoff-diff", "ef-cutoff"): "41-0-7",
    ("qs-cutoff-diff", "qs-leaf-diff"): "23-1-24",
}
# By base, each variant with its published gain. A variant is a preset and changes to it.
TABLE_4 = {
    "ef-leaf": {
        "ef-leaf root_difference=true": 52,
        "ef-leaf quiescence=true": 43,
        "qs-leaf-diff": 70,
    },
    "ef-cutoff": {
        "ef-cutoff root_difference=true": -5,
        "ef-cutoff quiescence=true": 17,
        "qs-cutoff-diff": 52,
    },
}
DEPARTURES = """
Departures from the paper:
- Its problem book is not public. The answers in next-move.tsv.xz are an engine's, YaneuraOu's.
- The evaluation and the move ratings are Sakiyomi's own, not GPS Shogi's.
- It used 10 s for a problem or a move on a 3 GHz Core 2, and 48 games from professional openings.
- Table 3, its rating on floodgate, is not rerun.
- It gives no exploration constant, no form for the bias, and no depths for table 4. Here they are
  the presets', and the variants of ef-leaf keep its depth of 6."""


@dataclass
class Experiment:
    seconds: float
    games: int
    problems: Path
    openings: Path
    parallel: int
    output: Path | None
    force: bool

    def run(self, tables: set[str]) -> None:
        # Both files are read first, so that a fault in either shows before hours of work.
        match = ShogiMatch(read_openings(self.openings)) if "2" in tables else None
        notebook = self._notebook() if tables - {"2"} else None
        if notebook and "1" in tables:
            self._table_1(notebook)
        if match:
            self._table_2(match)
        if notebook and "4" in tables:
            self._table_4(notebook)
        click.echo(DEPARTURES)

    @cached_property
    def _problems(self) -> list[Problem]:
        return read_problems(self.problems)

    @cached_property
    def _player(self) -> Any:
        return make_player("shogi", threads=1)

    def _notebook(self) -> Notebook:
        text = repr([(write_position(p.position), sorted(p.answers)) for p in self._problems])
        conditions = {
            "seconds": self.seconds,
            "problems": hashlib.sha256(text.encode()).hexdigest(),
            "weights": weights_digest(load_weights_of("shogi")),
        }
        return Notebook(self.output and self.output / "problems.json", conditions, self.force)

    def _solved(self, notebook: Notebook, variant: str) -> int:
        def solve(start: int) -> int:
            preset, *changes = variant.split()
            player, budget = self._player, Budget(seconds=self.seconds)
            player.configure(choose("shogi", preset=preset, changes=changes, threads=1).settings)
            return sum(
                player.analyze(Situation(problem.position), budget)[0].move in problem.answers
                for problem in self._problems[start : start + BLOCK]
            )

        def solve_all() -> int:
            starts = tqdm(range(0, len(self._problems), BLOCK), variant, leave=False, disable=None)
            return sum(notebook.count(f"{variant} {n}", partial(solve, n)) for n in starts)

        return notebook.count(variant, solve_all)

    def _table_1(self, notebook: Notebook) -> None:
        total, solved = (
            len(self._problems),
            {name: self._solved(notebook, name) for name in TABLE_1},
        )
        click.echo(f"\nTable 1: problems solved, at {self.seconds:g} s each")
        click.echo(f"{'preset':<14}  {f'of {total}':>12}  {f'paper, of {BOOK_PROBLEMS}':>14}")
        for name, published in TABLE_1.items():
            ours = f"{solved[name]} ({solved[name] / total:.0%})"
            click.echo(
                f"{name:<14}  {ours:>12}  {f'{published} ({published / BOOK_PROBLEMS:.0%})':>14}"
            )

    def _table_2(self, match: ShogiMatch) -> None:
        rows = []
        for (first, second), published in TABLE_2.items():
            engine = [sys.executable, "-m", "sakiyomi.scripts", "usi", "--threads=1"]
            commands = [
                shlex.join([*engine, f"--seconds={self.seconds}", f"--preset={preset}"])
                for preset in (first, second)
            ]
            folder = self.output and self.output / f"{first}-v-{second}"
            names = first, second
            plan = Plan(commands, self.games, names, self.parallel, folder, force=self.force)
            tally = play_match(match, plan)
            ours, (low, high) = f"{tally.wins}-{tally.draws}-{tally.losses}", tally.interval()
            rate = f"{tally.rate:.0%} ({low:.0%} to {high:.0%})"
            rows.append(f"{first:<14}  {second:<12}  {ours:>9}  {rate:<19}  {published:>7}")
        click.echo(f"\nTable 2: wins-draws-losses of the first, at {self.seconds:g} s a move")
        click.echo(f"{'first':<14}  {'second':<12}  {'here':>9}  {'score (95%)':<19}  {'paper':>7}")
        click.echo("\n".join(rows))

    def _table_4(self, notebook: Notebook) -> None:
        rows = []
        for base, variants in TABLE_4.items():
            solved = self._solved(notebook, base)
            cells = [f"{solved} ({TABLE_1[base]})"]
            cells += [
                f"{self._solved(notebook, v) - solved:+} ({gain:+})" for v, gain in variants.items()
            ]
            rows.append(f"{base:<9}" + "".join(f"{cell:>12}" for cell in cells))
        click.echo(
            "\nTable 4: what each proposal adds to the problems solved; the paper's in brackets"
        )
        click.echo(" " * 9 + "".join(f"{name:>12}" for name in ("EF", "+Diff", "+QS", "+QS-Diff")))
        click.echo("\n".join(rows))
