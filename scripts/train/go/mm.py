"""`sakiyomi train go mm`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import click
import numpy as np

from ....engine.go.features import FEATURE_SET, MODELS
from ....engine.go.training import mm
from ....engine.go.training.examples import Replayer
from ....engine.learning.choices import Accuracy, Choices, Model, measure
from ....engine.learning.mm import MinorizationMaximization
from ..checkpoint import Checkpoint
from ..run import Trained
from .games import Games, RecordTraining, count_choices, describe, report

MEASURED_POSITIONS = 50_000  # for each board size


@dataclass
class MmTraining(RecordTraining):
    method = "mm"
    positions: int
    iterations: int
    paper: bool

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        games = self.read(files, checkpoint)
        replayer, rng = Replayer(), np.random.default_rng(self.seed)
        models = self.fit(games, checkpoint, rng)

        def rows() -> Iterator[tuple[int, str, Accuracy]]:
            for size, sized in games.held_out_by_size().items():
                if test := describe(replayer, sized, MEASURED_POSITIONS, rng):
                    yield from ((size, name, measure(each, test)) for name, each in models.items())

        return Trained(FEATURE_SET, mm.weight_arrays(models), lambda: report(games, rows()))

    def fit(
        self, games: Games, checkpoint: Checkpoint, rng: np.random.Generator
    ) -> dict[str, Model]:
        def fitted(name: str, data: Sequence[Choices], groups: Sequence[str]) -> Model:
            sizes = mm.class_counts(groups)
            fit = MinorizationMaximization(data, sizes, self.iterations, self.thread_count)
            checkpoint.run(fit, f"Fitting the {name} model")
            return fit.model

        data = describe(Replayer(), games.training, self.positions, rng)
        count, playout = count_choices(data), fitted("playout", data, MODELS["playout"])
        if self.paper:
            classes = mm.paper_order_classes()
            coarse = [
                replace(
                    batch, values={group: classes[group][batch.values[group]] for group in classes}
                )
                for batch in data
            ]
            order = fitted("prior", coarse, [*classes])
            prior = {group: weights[classes[group]] for group, weights in order.items()}
        else:
            prior = fitted("prior", data, MODELS["prior"])
        click.echo(f"Games trained on: {len(games.training):,}, with {count:,} positions.")
        return {"playout": playout, "prior": prior}
