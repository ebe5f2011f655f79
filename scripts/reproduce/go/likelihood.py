"""The experiments of Kadowaki and Muramatsu's paper on maximum likelihood in Monte Carlo Go."""

from dataclasses import dataclass, replace
from pathlib import Path

import click

from ....engine.go.training.likelihood import policy_arrays
from ....engine.learning.choices import Choices, Model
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
from ..experiment import Experiment, rate_text
from .players import Players

SHARES = (1 / 6, 1 / 3, 2 / 3)  # figure 3 also has these shares of the positions
TABLE_1 = {
    "filtering 1": "61.0% (54% to 68%)",
    "filtering 2": "68.0% (61% to 74%)",
    "filtering 3": "69.0% (62% to 75%)",
}
PLAYERS = ("frequency", *TABLE_1)
FINDINGS = """
The paper gives its figures as plots alone. It says that more positions hardly raise the match, that
the match stays below Coulom's 35% for the top 1 and 85% for the top 20, and that each round of
filtering raises the occupancy."""
DEPARTURES = """
- It trained on 300,000 positions and tested on 100,000, and played 200 games on 19x19 at 10,000
  playouts a move. Its frequency weights came from 10,000 games; here, from the same positions.
- It gives no barrier, line search, number of iterations, threshold, weight for a filtered feature
  or UCT constant. Here the barrier falls from 1 to 0.001, the threshold is 0.1, a filtered feature
  weighs 0.01, and UCB1's constant is 0.31.
- Our barrier is x - log x. Under its -log x, the weight of a rare pattern may grow without end.
- Its formula for the conjugate direction has the same gradient above and below. We read it as
  Fletcher and Reeves's, and scale each weight's step unless --no-scaling is given.
- The distance from the edge is told apart up to the fourth line. Playouts never fill a true eye."""


@dataclass
class MaximumLikelihood(Experiment):
    records: Path
    positions: int
    iterations: int
    scaling: bool
    size: int
    playouts: int
    games: int
    threads: int | None

    departures = DEPARTURES

    def perform(self) -> None:
        players = Players(self, "maximum-likelihood", PLAYERS)
        commands = {name: players.command(name, self.playouts) for name in PLAYERS}
        pairings = ({each: commands[each] for each in (name, "frequency")} for name in TABLE_1)
        matches = [players.plan_match(each, self.size, 6.5, self.games) for each in pairings]
        models = self._train(Games.read([self.records], HELD_OUT))
        click.echo(FINDINGS)
        for name in PLAYERS:
            players.keep(name, policy_arrays(models[name]))
        rates = [rate_text(play(), 1) for play in matches]
        terms = f"{self.games} games on {self.size}x{self.size} at {self.playouts:,} playouts"
        title = f"Table 1: wins against frequency weights, in {terms}"
        rows = zip(TABLE_1, rates, TABLE_1.values(), strict=True)
        print_table(title, ["weights", "here (95%)", "paper"], rows)

    def _train(self, games: Games) -> dict[str, Model]:
        """Each checkpoint stays, at its last step, so that a second run fits nothing again."""

        def fit(training: FrequencyTraining, name: str, data: list[Choices]) -> dict[str, Model]:
            checkpoint = training.checkpoint(self.folder / name, self.force, games=games.digest)
            return training.fit(data, checkpoint)

        counting = FrequencyTraining(self.positions, threads=self.threads)
        fitting = LikelihoodTraining(
            self.positions, self.iterations, 3, 0.1, self.scaling, threads=self.threads
        )
        by_size = dict[str, Model]()
        for share in SHARES:
            smaller = replace(fitting, positions=max(round(share * self.positions), 1), filtering=0)
            data = paper_data(games.training, smaller.positions, 0)
            name = f"{count_choices(data):,} positions"
            by_size[name] = fit(smaller, f"share-{share:.2f}", data)["unfiltered"]
        data = paper_data(games.training, self.positions, 0)
        name = f"{count_choices(data):,} positions"
        models = fit(counting, "frequency", data) | fit(fitting, "likelihood", data)
        del data
        self._print_curves(fitting)
        test = paper_data(games.held_out, min(TEST_POSITIONS, self.positions), 0)
        click.echo("\nFigure 3: by the positions trained on")
        print_accuracy({**by_size, name: models["unfiltered"]}, test)
        click.echo("\nFigures 4 and 5: by the rounds of filtering")
        print_accuracy(models, test)
        print_weights(models)
        return models

    def _print_curves(self, fitting: LikelihoodTraining) -> None:
        optimizer = fitting.optimizer
        shown = sorted({max(self.iterations >> shift, 1) for shift in range(5)})
        rows = [
            [level, optimizer.feature_count(level), *(f"{curve[at - 1]:.4f}" for at in shown)]
            for level, curve in enumerate(optimizer.curve)
        ]
        heads = ["filtering", "features", *shown]
        print_table("The mean log-likelihood in training, by iteration", heads, rows)
