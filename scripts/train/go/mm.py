"""`sakiyomi train go mm`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np

from ....engine.go.features import FEATURE_SET, MODELS
from ....engine.go.training import mm
from ....engine.go.training.examples import Replayer
from ....engine.learning.choices import Accuracy, Model, measure
from ....engine.learning.mm import MinorizationMaximization
from ..checkpoint import Checkpoint
from ..run import Trained
from .games import RecordTraining, count_choices, describe, report

MEASURED_POSITIONS = 50_000  # for each board size
PAPER_PRIOR = "pattern", "place"


@dataclass
class MmTraining(RecordTraining):
    method = "mm"
    positions: int
    iterations: int
    paper: bool

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        games = self.read(files, checkpoint)
        replayer, rng = Replayer(), np.random.default_rng(self.seed)
        data = describe(replayer, games.training, self.positions, rng)
        count, models = count_choices(data), dict[str, Model]()
        for name, groups in ({**MODELS, "prior": PAPER_PRIOR} if self.paper else MODELS).items():
            sizes = mm.class_counts(groups)
            fit = MinorizationMaximization(data, sizes, self.iterations, self.thread_count)
            checkpoint.run(fit, f"Fitting the {name} model")
            models[name] = fit.model
        click.echo(f"Games trained on: {len(games.training):,}, with {count:,} positions.")

        def rows() -> Iterator[tuple[int, str, Accuracy]]:
            for size, sized in games.held_out_by_size().items():
                if test := describe(replayer, sized, MEASURED_POSITIONS, rng):
                    yield from ((size, name, measure(each, test)) for name, each in models.items())

        return Trained(FEATURE_SET, mm.weight_arrays(models), lambda: report(games, rows()))
