"""The experiments of Kadowaki and Muramatsu's paper on maximum likelihood in Monte Carlo Go."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import click
import numpy as np

from ....engine.go.training.likelihood import policy_arrays
from ....engine.learning.choices import Choices, Model, match_rates, occupancy
from ....protocols.arena.statistics import Tally
from ...cli.console import print_table
from ...train.go.games import Games, count_choices
from ...train.go.likelihood import (
    TEST_POSITIONS,
    FrequencyTraining,
    LikelihoodTraining,
    paper_data,
    print_accuracy,
    print_weights,
)
from ...train.options import HELD_OUT
from ..claims import wins
from ..experiment import Experiment, rate_text
from ..plots import Panel
from . import self_play
from .players import Players

SHARES = (1 / 6, 1 / 3, 2 / 3)  # figure 3 also has these shares of the positions
TOPS = range(1, 21)
KOMI, SELF_PLAY_PLAYOUTS = 6.5, 30
TABLE_1 = {"filtering 1": 0.61, "filtering 2": 0.68, "filtering 3": 0.69}
# The two readings of the paper's baseline: counts of patterns alone, or of every feature.
PATTERNS, FREQUENCY = "patterns", "frequency"
BASELINES = {PATTERNS: "counts of patterns", FREQUENCY: "counts of all features"}
FINDINGS = """
The paper gives its figures as plots alone. It says that more positions hardly raise the match, that
the match stays below Coulom's 35% for the top 1 and 85% for the top 20, that each round of
filtering raises the occupancy, and that the third lowers the match beyond the top 5."""
DEPARTURES = """
- It trained on 300,000 positions and tested on 100,000, and played 200 games on 19x19 at 10,000
  playouts a move. Its frequency weights came from 10,000 games; here, from the same positions.
- It describes its baseline as counts of patterns, but its playouts as also weighing ataris and the
  last move. Both readings are played: counts of patterns, and counts of all features.
- It gives no barrier, line search, number of iterations, threshold, weight for a filtered feature
  or UCT constant. Here the barrier falls from 1 to 0.001, a filtered feature weighs 0.01, and
  UCB1's constant is 0.31.
- A pattern's weight meets --threshold as a ratio to the geometric mean of the patterns that are
  left, since the likelihood fixes only their ratios.
- Our barrier is x - log x. Under its -log x, the weight of a rare pattern may grow without end.
- Its formula for the conjugate direction has the same gradient above and below. We read it as
  Fletcher and Reeves's, add Powell's restarts, and scale each step unless --no-scaling is given.
- The distance from the edge is told apart up to the fourth line. The first line's weight stays 1,
  since the patterns already show the edge. Playouts never fill a true eye."""


def patterns_alone(model: Model) -> Model:
    return {group: np.ones_like(each) for group, each in model.items()} | {
        "pattern": model["pattern"]
    }


@dataclass
class MaximumLikelihood(Experiment):
    records: Path | None
    positions: int
    iterations: int
    threshold: float
    scaling: bool
    filtering: tuple[str, ...]
    baseline: tuple[str, ...]
    size: int
    playouts: int
    games: int
    threads: int | None
    parallel: int

    game, departures = "go", DEPARTURES

    def perform(self) -> None:
        players = Players(self, "maximum-likelihood", [*BASELINES, *TABLE_1])
        matches = {
            (name, baseline): self._plan(players, name, baseline)
            for name in TABLE_1
            for baseline in BASELINES
            if name[-1] in self.filtering and baseline in self.baseline
        }
        models = self._train(Games.read(self._records(), HELD_OUT))
        click.echo(FINDINGS)
        for name in (*BASELINES, *TABLE_1):
            players.keep(name, policy_arrays(models[name]))
        rows = []
        for (name, baseline), play in matches.items():
            tally, against = play(), BASELINES[baseline]
            rows.append((name, against, rate_text(tally, 1), f"{TABLE_1[name]:.1%}"))
            self.claims.append(wins(f"{name} beats {against}", tally, TABLE_1[name]))
        terms = f"{self.games} games on {self.size}x{self.size} at {self.playouts:,} playouts"
        heads = "weights", "against", "here (95%)", "paper"
        print_table(f"Table 1: wins against frequency weights, in {terms}", heads, rows, "<<>")

    def _plan(self, players: Players, name: str, baseline: str) -> Callable[[], Tally]:
        engines = {each: players.command(each, self.playouts) for each in (name, baseline)}
        terms = self.size, KOMI, self.games, self.parallel
        return players.plan_match(f"{name} v {baseline}", engines, *terms)

    def _records(self) -> list[Path]:
        if self.records:
            return [self.records]
        games = max(self.positions // self_play.MOVES, 2)
        return self_play.plan_games(self, games, SELF_PLAY_PLAYOUTS, self.parallel)()

    def _train(self, games: Games) -> dict[str, Model]:
        """Each checkpoint stays, at its last step, so that a second run fits nothing again."""

        def fit(training: FrequencyTraining, name: str, data: list[Choices]) -> dict[str, Model]:
            checkpoint = training.checkpoint(self.folder / name, self.force, games=games.digest)
            return training.fit(data, checkpoint)

        counting = FrequencyTraining(self.positions, threads=self.threads)
        fitting = LikelihoodTraining(
            self.positions, self.iterations, 3, self.threshold, self.scaling, threads=self.threads
        )
        by_size = dict[str, Model]()
        for share in SHARES:
            smaller = replace(fitting, positions=max(round(share * self.positions), 1), filtering=0)
            data = paper_data(games.training, smaller.positions, 0)
            name = f"{count_choices(data):,} positions"
            by_size[name] = fit(smaller, f"share-{share:.2f}", data)["unfiltered"]
        data = paper_data(games.training, self.positions, 0)
        name = f"{count_choices(data):,} positions"
        models = fit(counting, FREQUENCY, data) | fit(fitting, "likelihood", data)
        models = {PATTERNS: patterns_alone(models[FREQUENCY]), **models}
        by_size[name] = models["unfiltered"]
        del data
        self._print_curves(fitting)
        test = paper_data(games.held_out, min(TEST_POSITIONS, self.positions), 0)
        click.echo("\nFigure 3: by the positions trained on")
        print_accuracy(by_size, test)
        click.echo("\nFigures 4 and 5: by the rounds of filtering")
        print_accuracy(models, test)
        print_weights(models)
        if test:
            self._plot(by_size, models, test)
        return models

    def _plot(
        self, by_size: Mapping[str, Model], models: Mapping[str, Model], test: Sequence[Choices]
    ) -> None:
        figures = {
            "Figure 3: match by positions": (match_rates, by_size),
            "Figure 4: match by filtering": (match_rates, models),
            "Figure 5: occupancy": (occupancy, models),
        }
        panels = [
            Panel(title, "top N", TOPS, {name: measure(m, test, TOPS) for name, m in shown.items()})
            for title, (measure, shown) in figures.items()
        ]
        self.plot("go-likelihood", "On held-out positions", panels)

    def _print_curves(self, fitting: LikelihoodTraining) -> None:
        optimizer = fitting.optimizer
        shown = sorted({max(self.iterations >> shift, 1) for shift in range(5)})
        rows = [
            [level, optimizer.feature_count(level), *(f"{curve[at - 1]:.4f}" for at in shown)]
            for level, curve in enumerate(optimizer.curve)
        ]
        heads = ["filtering", "features", *shown]
        print_table("The mean log-likelihood in training, by iteration", heads, rows)
