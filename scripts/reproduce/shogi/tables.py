"""The tables of "Evaluation Function Based Monte Carlo Tree Search in Shogi"."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import click

from ....engine.games import load_weights_of
from ....engine.search.budget import Budget
from ....protocols.arena.games.shogi import ShogiMatch, read_openings
from ....protocols.arena.statistics import Tally
from ....protocols.records.shogi.problems import read_problems
from ....protocols.text import Row
from ...cli.console import print_table
from ...cli.options import choose
from ..claims import Claim, paired_gain, wins
from ..experiment import Experiment, own_engine, rate_text, score_text
from ..plots import Panel
from . import self_play
from .problems import RATINGS, Solver, digest_of

BOOK_PROBLEMS = 432
TABLE_1 = {
    "plain": 136,
    "ef-leaf": 186,
    "ef-cutoff": 223,
    "qs-leaf-diff": 256,
    "qs-cutoff-diff": 274,
}
TABLE_2 = {
    ("ef-leaf", "plain"): Tally(26, 5, 17),
    ("ef-cutoff", "plain"): Tally(23, 1, 24),
    ("ef-cutoff", "ef-leaf"): Tally(17, 1, 30),
    ("qs-leaf-diff", "ef-leaf"): Tally(43, 0, 5),
    ("qs-cutoff-diff", "ef-cutoff"): Tally(41, 0, 7),
    ("qs-cutoff-diff", "qs-leaf-diff"): Tally(23, 1, 24),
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
# By base, the parameter that its variants have, and the values to try.
SWEEPS = {
    "ef-leaf": ("leaf_depth", (0, 2, 4, 6, 10)),
    "ef-cutoff": ("cutoff", (100, 200, 400, 800)),
}
# What the paper finds better than what. It finds no gain from the difference with a cutoff.
BETTER = [
    *((base, "plain") for base in TABLE_4),
    *((each, base) for base, gains in TABLE_4.items() for each, gain in gains.items() if gain > 0),
    ("qs-cutoff-diff", "qs-leaf-diff"),
]
DEPARTURES = """
- Its problems are from a book. The answers in --problems may be an engine's, and often are captures
  that need no search. So the hard problems are those with quiet answers that the ratings miss.
- The evaluation and the move ratings are Sakiyomi's own, not GPS Shogi's.
- It used 10 s for a problem or a move on a 3 GHz Core 2, and 48 games from professional openings.
- Table 3, its rating on floodgate, is not rerun.
- It gives no exploration constant and no form for the bias. Here they are the presets'.
- It reports each method's best parameter, without the values that it tried. The best of several is
  too high by luck, so claims are judged at its table 1's, which the variants of table 4 keep."""


def _published(variant: str) -> int:
    gains = (TABLE_1[base] + each[variant] for base, each in TABLE_4.items() if variant in each)
    return TABLE_1.get(variant) or next(gains)


def _share(solved: int, total: int) -> str:
    return f"{solved}, {rate_text(Tally(solved, 0, total - solved))}"


@dataclass
class EvaluationPlayouts(Experiment):
    table: tuple[str, ...]
    seconds: float
    playouts: int | None
    games: int
    problems: Path | None
    openings: Path | None
    parallel: int

    game, departures = "shogi", DEPARTURES
    varied = ("judge", "leaf_depth", "cutoff", "quiescence", "root_difference")

    def perform(self) -> None:
        self._effort = f"{self.playouts:,} playouts" if self.playouts else f"{self.seconds:g} s"
        if self.playouts:
            self.depart("Its methods had equal time. Equal playouts favour the slow ones.")
        solver = self._solver() if {*self.table} - {"2"} else None
        matches = self._matches() if "2" in self.table else []
        if solver and "1" in self.table:
            self._table_1(solver)
        if matches:
            self._table_2(matches)
        if solver and "4" in self.table:
            self._table_4(solver)
        if solver and "hard" in self.table:
            self._hard_tables(solver)

    def _solver(self) -> Solver:
        if not self.problems:
            what = f"{self_play.PROBLEMS} positions of self-play, with the answers of `best`"
            self.make_own_data(what, "--problems")
        problems = read_problems(self.problems or self_play.own_problems(self.folder))
        limits = {"playouts": self.playouts, "seconds": None if self.playouts else self.seconds}
        weights = load_weights_of("shogi")
        self.open_counts("problems.json", weights, **limits, problems=digest_of(problems))
        budget = Budget(self.playouts) if self.playouts else Budget(seconds=self.seconds)
        return Solver(self, problems, budget)

    def _matches(self) -> list[Callable[[], Tally]]:
        if not self.openings:
            self.make_own_data(f"{self_play.OPENINGS} openings of self-play", "--openings")
        game = ShogiMatch(read_openings(self.openings or self_play.own_openings(self.folder)))
        limit = f"--playouts={self.playouts}" if self.playouts else f"--seconds={self.seconds}"
        commands = {
            preset: own_engine("usi", [limit, f"--preset={preset}"], self.changes)
            for preset in TABLE_1
        }
        pairings = ({each: commands[each] for each in pairing} for pairing in TABLE_2)
        return [
            self.plan_match("-v-".join(engines), game, engines, self.games, self.parallel)
            for engines in pairings
        ]

    def _table_1(self, solver: Solver) -> None:
        total = len(solver.problems)
        rows: list[Row] = [(RATINGS, _share(solver.solved(RATINGS), total), "")]
        rows += [
            (name, _share(solver.solved(name), total), f"{theirs}, {theirs / BOOK_PROBLEMS:.0%}")
            for name, theirs in TABLE_1.items()
        ]
        heads = "preset", f"of {total} (95%)", f"paper, of {BOOK_PROBLEMS}"
        print_table(f"Table 1: problems solved, at {self._effort} each", heads, rows)

    def _table_2(self, matches: list[Callable[[], Tally]]) -> None:
        rows: list[Row] = []
        for ((first, second), theirs), play in zip(TABLE_2.items(), matches, strict=True):
            tally = play()
            rows.append((first, second, score_text(tally), rate_text(tally), score_text(theirs)))
            if theirs.interval()[0] > 0.5:
                self.claims.append(wins(f"{first} beats {second}", tally, theirs.rate))
        title = f"Table 2: wins-draws-losses of the first, at {self._effort} a move"
        print_table(title, ("first", "second", "here", "score (95%)", "paper"), rows, "<<>")

    def _table_4(self, solver: Solver) -> None:
        rows = []
        for base, variants in TABLE_4.items():
            solved = solver.solved(base)
            gains = [f"{solver.solved(v) - solved:+} ({gain:+})" for v, gain in variants.items()]
            rows.append((base, f"{solved} ({TABLE_1[base]})", *gains))
        title = "Table 4: what each proposal adds to the problems solved; the paper's in brackets"
        print_table(title, ("", "EF", "+Diff", "+QS", "+QS-Diff"), rows)

    def _hard_tables(self, solver: Solver) -> None:
        """Tables 1 and 4 on the hard problems, with a sweep of each method's parameter."""
        if not (total := len(solver.hard)):
            return click.echo(
                "\nNo problem is hard: none has a quiet answer that the ratings miss."
            )
        solved, best, panels = {"plain": solver.solved_hard("plain")}, {"plain": ""}, []
        for base, (parameter, values) in SWEEPS.items():
            counts = dict[str, list[int]]()
            for variant in (base, *TABLE_4[base]):
                found = {at: solver.solved_hard(f"{variant} {parameter}={at}") for at in values}
                counts[variant] = [len(each) for each in found.values()]
                papers = choose("shogi", preset=variant.split()[0]).settings[parameter]
                most, at = max(zip(counts[variant], values, strict=True))
                solved[variant], best[variant] = found[papers], f"{most} at {at}"
            title = f"Hard problems solved, of {total}, by {parameter}"
            print_table(title, ("", *values), [(name, *each) for name, each in counts.items()])
            panels.append(Panel(base, parameter, values, counts))
        self.plot("shogi-sweeps", f"Hard problems solved, of {total}", panels)
        rows = [
            (name, _share(len(each), total), best[name], f"{_published(name) / BOOK_PROBLEMS:.0%}")
            for name, each in solved.items()
        ]
        heads = "", "the paper's parameter (95%)", "the best", "paper, on its book"
        print_table(f"Tables 1 and 4 on {total} hard problems, at {self._effort} each", heads, rows)
        for first, second in BETTER:
            ours, other = solved[first], solved[second]
            gain = paired_gain(len(ours - other), len(other - ours), total)
            theirs = (_published(first) - _published(second)) / BOOK_PROBLEMS
            text = f"{first} solves more hard problems than {second}"
            self.claims.append(Claim(text, gain, theirs, "+.0%"))
