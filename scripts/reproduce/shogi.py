"""The experiments of "Evaluation Function Based Monte Carlo Tree Search in Shogi"."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ...engine.games import load_weights_of
from ...engine.search.budget import Budget
from ...engine.shogi.rules.sfen import write_position
from ...engine.shogi.rules.situation import Situation
from ...protocols.arena.games.shogi import ShogiMatch, read_openings
from ...protocols.arena.statistics import Tally
from ...protocols.records.shogi.problems import read_problems
from ..cli.console import print_table
from ..cli.options import choose, make_player
from .experiment import Experiment, own_engine, rate_text, score_text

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
- Its problem book is not public. The answers in --problems may be an engine's.
- The evaluation and the move ratings are Sakiyomi's own, not GPS Shogi's.
- It used 10 s for a problem or a move on a 3 GHz Core 2, and 48 games from professional openings.
- Table 3, its rating on floodgate, is not rerun.
- It gives no exploration constant, no form for the bias, and no depths for table 4. Here they are
  the presets', and the variants of ef-leaf keep its depth of 6."""


@dataclass
class EvaluationPlayouts(Experiment):
    tables: set[str]
    seconds: float
    games: int
    problems: Path | None
    openings: Path | None
    parallel: int

    departures = DEPARTURES

    def perform(self) -> None:
        if self.problems and self.tables - {"2"}:
            self._problems = read_problems(self.problems)
            text = repr([(write_position(p.position), sorted(p.answers)) for p in self._problems])
            digest, weights = hashlib.sha256(text.encode()).hexdigest(), load_weights_of("shogi")
            self.open_counts("problems.json", weights, seconds=self.seconds, problems=digest)
        matches = self._matches(self.openings) if self.openings and "2" in self.tables else []
        if "1" in self.tables:
            self._table_1()
        if matches:
            self._table_2(matches)
        if "4" in self.tables:
            self._table_4()

    def _matches(self, openings: Path) -> list[Callable[[], Tally]]:
        game, matches = ShogiMatch(read_openings(openings)), []
        for pairing in TABLE_2:
            seconds, name = f"--seconds={self.seconds}", "-v-".join(pairing)
            engines = {each: own_engine("usi", [seconds, f"--preset={each}"]) for each in pairing}
            matches.append(self.plan_match(name, game, engines, self.games, self.parallel))
        return matches

    @cached_property
    def _player(self) -> Any:
        return make_player("shogi", threads=1)

    def _solved(self, variant: str) -> int:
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
            return sum(self.count(f"{variant} {n}", partial(solve, n)) for n in starts)

        return self.count(variant, solve_all)

    def _table_1(self) -> None:
        def share(solved: int, total: int) -> str:
            return f"{solved} ({solved / total:.0%})"

        total = len(self._problems)
        rows = [
            (name, share(self._solved(name), total), share(published, BOOK_PROBLEMS))
            for name, published in TABLE_1.items()
        ]
        heads = "preset", f"of {total}", f"paper, of {BOOK_PROBLEMS}"
        print_table(f"Table 1: problems solved, at {self.seconds:g} s each", heads, rows)

    def _table_2(self, matches: list[Callable[[], Tally]]) -> None:
        rows = [
            (*pairing, score_text(tally := play()), rate_text(tally), published)
            for (pairing, published), play in zip(TABLE_2.items(), matches, strict=True)
        ]
        title = f"Table 2: wins-draws-losses of the first, at {self.seconds:g} s a move"
        print_table(title, ("first", "second", "here", "score (95%)", "paper"), rows, "<<>")

    def _table_4(self) -> None:
        rows = []
        for base, variants in TABLE_4.items():
            solved = self._solved(base)
            gains = [f"{self._solved(v) - solved:+} ({gain:+})" for v, gain in variants.items()]
            rows.append((base, f"{solved} ({TABLE_1[base]})", *gains))
        title = "Table 4: what each proposal adds to the problems solved; the paper's in brackets"
        print_table(title, ("", "EF", "+Diff", "+QS", "+QS-Diff"), rows)
