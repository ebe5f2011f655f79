"""The steps of `sakiyomi train go mm`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np

from ....engine.go.features import FEATURE_SET, MODELS
from ....engine.go.training import mm
from ....engine.go.training.examples import Replayer
from ....engine.learning.choices import Accuracy, Choices, Model, measure
from ....engine.search.machine import available_cores
from ....protocols.outputs import Output
from ....weights import Weights
from ..run import fit_with_progress
from ..unfinished import writing_weights
from .games import Games, count_choices, describe, report

MEASURED_POSITIONS = 50_000  # for each board size


@dataclass
class Training:
    positions: int
    iterations: int
    paper: bool
    held_out: float
    threads: int | None
    seed: int

    def __post_init__(self) -> None:
        self._replayer, self._rng = Replayer(), np.random.default_rng(self.seed)

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        games = Games.read(files, self.held_out)
        data = describe(self._replayer, games.training, self.positions, self._rng)
        count = count_choices(data)
        groups = {**MODELS, "prior": ("pattern", "place")} if self.paper else MODELS
        models = {name: Model() for name in MODELS}

        def weights() -> Weights:
            return Weights("go", FEATURE_SET, command, mm.weight_arrays(models))

        with writing_weights(output, weights):
            for name, model in models.items():
                self._fit(name, groups[name], data, model)
        trained = len(games.training)
        click.echo(f"Games trained on: {trained:,}, with {count:,} positions. Wrote {output}.")
        del data
        report(games, self._measure(models, games))

    def _fit(self, name: str, groups: Sequence[str], data: Sequence[Choices], model: Model) -> None:
        with fit_with_progress(f"Fitting the {name} model", self.iterations) as progress:
            threads = self.threads or available_cores()
            mm.fit_model(groups, data, self.iterations, threads, progress, model)

    def _measure(
        self, models: dict[str, Model], games: Games
    ) -> Iterator[tuple[int, str, Accuracy]]:
        for size, sized in games.held_out_by_size().items():
            if data := describe(self._replayer, sized, MEASURED_POSITIONS, self._rng):
                yield from ((size, name, measure(model, data)) for name, model in models.items())
