"""`sakiyomi train go frequency` and `maximum-likelihood`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np

from ....engine.go.features import POLICY_SET
from ....engine.go.training.examples import Example, Replayer
from ....engine.go.training.likelihood import (
    HELD,
    OPTIONAL,
    group_sizes,
    paper_choices,
    policy_arrays,
)
from ....engine.learning.choices import Choices, Model, match_rates, occupancy
from ....engine.learning.frequency import Frequencies
from ....engine.learning.interior_point import InteriorPoint
from ....engine.learning.likelihood import Likelihood
from ...cli.console import print_table
from ..checkpoint import Checkpoint
from ..run import Trained
from .games import RecordTraining, count_choices, describe

TOPS = (1, 2, 5, 10, 20)
TEST_POSITIONS = 100_000


def paper_data(games: Sequence[Example], positions: int, seed: int) -> list[Choices]:
    return describe(Replayer(), games, positions, np.random.default_rng(seed), paper_choices)


def print_accuracy(models: Mapping[str, Model], test: Sequence[Choices]) -> None:
    count = sum(map(len, test))
    titles = {
        match_rates: f"Match: how often the move played is in the top N, of {count:,} held out",
        occupancy: "Occupancy: the top N's share of all the moves' weight",
    }
    for measure, title in titles.items() if count else ():
        rows = [
            [name, *(f"{share:.1%}" for share in measure(model, test, TOPS))]
            for name, model in models.items()
        ]
        print_table(title, ["weights", *(f"top {top}" for top in TOPS)], rows)


def print_weights(models: Mapping[str, Model]) -> None:
    rows = [
        [name, *(f"{model[group][value]:.2f}" for model in models.values())]
        for group, names in OPTIONAL.items()
        for value, name in enumerate(names, 1)
    ]
    print_table("Weights, but for the patterns'", ["feature", *models], rows)


@dataclass
class FrequencyTraining(RecordTraining):
    method = "frequency"
    positions: int

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        games = self.read(files, checkpoint)
        data = paper_data(games.training, self.positions, self.seed)
        count, models = count_choices(data), self.fit(data, checkpoint)
        click.echo(f"Games trained on: {len(games.training):,}, with {count:,} positions.")

        def report() -> None:
            print_accuracy(models, paper_data(games.held_out, TEST_POSITIONS, self.seed))
            print_weights(models)

        return Trained(POLICY_SET, policy_arrays([*models.values()][-1]), report)

    def fit(self, data: Sequence[Choices], checkpoint: Checkpoint) -> dict[str, Model]:
        """Return the models by name, the finished one last."""
        counts = Frequencies(data, group_sizes(), OPTIONAL, self.thread_count)
        checkpoint.run(counts, "Counting")
        return {"frequency": counts.model()}


@dataclass
class LikelihoodTraining(FrequencyTraining):
    method = "maximum-likelihood"
    iterations: int
    filtering: int
    threshold: float
    scaling: bool

    def fit(self, data: Sequence[Choices], checkpoint: Checkpoint) -> dict[str, Model]:
        problem = Likelihood(data, group_sizes(), self.thread_count)
        options = self.iterations, self.filtering, self.threshold, self.scaling
        self.optimizer = InteriorPoint(problem, OPTIONAL, *options, HELD)
        checkpoint.run(self.optimizer, "Fitting")
        names = ["unfiltered", *(f"filtering {level + 1}" for level in range(self.filtering))]
        return {name: self.optimizer.model(level) for level, name in enumerate(names)}
