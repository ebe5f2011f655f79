"""The steps of `sakiyomi train go frequency` and `maximum-likelihood`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np

from ....engine.go.features import POLICY_SET
from ....engine.go.training.examples import Example, Replayer
from ....engine.go.training.likelihood import OPTIONAL, group_sizes, paper_choices, policy_arrays
from ....engine.learning.choices import Choices, Model, match_rates, occupancy
from ....engine.learning.frequency import Frequencies
from ....engine.learning.interior_point import InteriorPoint
from ....engine.learning.likelihood import Likelihood
from ....engine.search.machine import available_cores
from ....protocols.outputs import Output
from ....weights import Weights
from ...cli.console import print_table
from ..run import Checkpoint
from .games import Games, count_choices, describe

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
class FrequencyTraining:
    positions: int
    held_out: float
    threads: int | None
    seed: int

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        games = Games.read(files, self.held_out)
        data = paper_data(games.training, self.positions, self.seed)
        count = count_choices(data)
        models, checkpoint = self.fit(games, data, output.path, output.force)
        arrays = policy_arrays([*models.values()][-1])
        output.write(Weights("go", POLICY_SET, command, arrays).to_bytes())
        checkpoint.discard()
        trained = len(games.training)
        click.echo(f"Games trained on: {trained:,}, with {count:,} positions. Wrote {output}.")
        del data
        print_accuracy(models, paper_data(games.held_out, TEST_POSITIONS, self.seed))
        print_weights(models)

    def fit(
        self, games: Games, data: Sequence[Choices], output: Path, force: bool = False
    ) -> tuple[dict[str, Model], Checkpoint]:
        """Return the models by name, the finished one last."""
        counts = Frequencies(data, group_sizes(), OPTIONAL, self.threads or available_cores())
        checkpoint = Checkpoint.of("go", "frequency", output, self, games=games.digest)
        checkpoint.run(counts, "Counting", force)
        return {"frequency": counts.model()}, checkpoint


@dataclass
class LikelihoodTraining(FrequencyTraining):
    iterations: int
    filtering: int
    threshold: float
    scaling: bool

    def fit(
        self, games: Games, data: Sequence[Choices], output: Path, force: bool = False
    ) -> tuple[dict[str, Model], Checkpoint]:
        problem = Likelihood(data, group_sizes(), self.threads or available_cores())
        options = self.iterations, self.filtering, self.threshold, self.scaling
        self.optimizer = InteriorPoint(problem, OPTIONAL, *options)
        checkpoint = Checkpoint.of("go", "maximum-likelihood", output, self, games=games.digest)
        checkpoint.run(self.optimizer, "Fitting", force)
        names = ["unfiltered", *(f"filtering {level + 1}" for level in range(self.filtering))]
        return {name: self.optimizer.model(level) for level, name in enumerate(names)}, checkpoint
