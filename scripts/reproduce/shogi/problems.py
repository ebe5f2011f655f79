"""Solving next-move problems, and picking those that need a search."""

import hashlib
from collections.abc import Sequence
from functools import cached_property, partial

from tqdm import tqdm

from ....engine.search.budget import Budget
from ....engine.shogi.player import ShogiPlayer
from ....engine.shogi.rules.pieces import split_move
from ....engine.shogi.rules.sfen import write_position
from ....engine.shogi.rules.situation import Situation
from ....protocols.records.shogi.problems import Problem
from ...cli.options import choose, load_game
from ..experiment import Experiment

BLOCK = 20  # problems; an interruption loses no more
RATINGS = "the ratings alone"


def digest_of(problems: Sequence[Problem]) -> str:
    text = repr([(write_position(each.position), sorted(each.answers)) for each in problems])
    return hashlib.sha256(text.encode()).hexdigest()


def is_quiet(problem: Problem) -> bool:
    """Say whether no answer is a capture."""
    return not any(problem.position.cells[split_move(move)[1]] for move in problem.answers)


class Solver:
    """A variant is RATINGS, or a preset and changes to it. The experiment keeps the results."""

    def __init__(self, experiment: Experiment, problems: Sequence[Problem], budget: Budget) -> None:
        self._experiment, self.problems, self._budget = experiment, problems, budget

    def solved(self, variant: str) -> int:
        """Return how many of all the problems a variant solves."""

        def solve(start: int) -> int:
            return sum(self._solve(variant, self.problems[start : start + BLOCK]))

        def solve_all() -> int:
            starts = tqdm(range(0, len(self.problems), BLOCK), variant, leave=False, disable=None)
            return sum(count(f"{variant} {start}", partial(solve, start)) for start in starts)

        count = self._experiment.count
        return count(variant, solve_all)

    @cached_property
    def hard(self) -> list[Problem]:
        """The problems with quiet answers that the ratings miss."""
        quiet = list(filter(is_quiet, self.problems))
        found = self._solve(RATINGS, quiet)
        return [problem for problem, is_solved in zip(quiet, found, strict=True) if not is_solved]

    def solved_hard(self, variant: str) -> set[int]:
        """Return which of the hard problems a variant solves. A block is stored as bits."""

        def solve(start: int) -> int:
            found = self._solve(variant, self.hard[start : start + BLOCK])
            return sum(is_solved << index for index, is_solved in enumerate(found))

        solved = set[int]()
        for start in tqdm(range(0, len(self.hard), BLOCK), variant, leave=False, disable=None):
            bits = self._experiment.count(f"hard: {variant} {start}", partial(solve, start))
            solved |= {start + index for index in range(BLOCK) if bits >> index & 1}
        return solved

    @cached_property
    def _player(self) -> ShogiPlayer:
        return ShogiPlayer(*load_game("shogi", threads=1))

    def _solve(self, variant: str, problems: Sequence[Problem]) -> list[bool]:
        # A mate at the root would take the prior from the best rated move.
        preset, *changes = ["plain", "mate_plies=0"] if variant == RATINGS else variant.split()
        changes = [*self._experiment.changes, *changes]
        self._player.configure(choose("shogi", preset=preset, changes=changes, threads=1).settings)
        self._player.reseed(1)
        return [self._answer(variant, problem) in problem.answers for problem in problems]

    def _answer(self, variant: str, problem: Problem) -> int:
        situation = Situation(problem.position)
        if variant == RATINGS:
            return max(self._player.analyze(situation, Budget(1)), key=lambda m: m.prior).move
        return self._player.analyze(situation, self._budget)[0].move
