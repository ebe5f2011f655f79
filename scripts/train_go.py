"""The steps of `sakiyomi train go mm`, with their progress bars and the report."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
from tqdm import tqdm

from ..engine.errors import InputError
from ..engine.go import training
from ..engine.go.examples import Example, Replayer
from ..engine.go.features import FEATURE_SET, MODELS
from ..engine.learning.choices import Choices, Model, measure
from ..engine.learning.holdout import hold_out
from ..engine.native.files import write_atomically
from ..engine.search.machine import available_cores
from ..protocols.records.go_examples import read_examples
from ..weights import Weights
from .train_progress import collect_games, fit_with_progress

MEASURED_POSITIONS = 50_000  # for each board size


@dataclass
class Training:
    positions: int
    iterations: int
    held_out: float
    threads: int | None
    seed: int

    def __post_init__(self) -> None:
        self._replayer, self._rng = Replayer(), np.random.default_rng(self.seed)

    def run(self, files: Sequence[Path], output: Path, command: str) -> None:
        games = collect_games(read_examples(files, self._replayer))
        games, held_out = hold_out(games, lambda game: game.moves.tobytes(), self.held_out)
        data = self._sample(games)
        count = sum(map(len, data))
        if not count:
            raise InputError("there are no moves to train on")
        models = {name: self._fit(name, data) for name in MODELS}
        weights = Weights("go", FEATURE_SET, command, training.weight_arrays(models))
        write_atomically(output, weights.to_bytes())
        click.echo(f"Games trained on: {len(games):,}, with {count:,} positions. Wrote {output}.")
        del data
        self._report(models, held_out)

    def _sample(self, games: Sequence[Example]) -> list[Choices]:
        total = min(self.positions, sum(len(game.moves) for game in games))
        data = list[Choices]()
        with tqdm(desc="Describing", total=total, unit=" positions") as bar:
            for batch in training.sample_choices(self._replayer, games, self.positions, self._rng):
                data.append(batch)
                bar.update(min(len(batch), total - bar.n))
        return data

    def _fit(self, name: str, data: Sequence[Choices]) -> Model:
        with fit_with_progress(f"Fitting the {name} model", self.iterations) as report:
            threads = self.threads or available_cores()
            return training.fit_model(name, data, self.iterations, threads, report)

    def _report(self, models: dict[str, Model], games: Sequence[Example]) -> None:
        click.echo(f"\nGames held out: {len(games):,}. On those:")
        click.echo("board  model    positions  log-likelihood  top 1  top 5  top 20")
        for size in sorted({game.start.size for game in games}):
            sized = [game for game in games if game.start.size == size]
            sample = training.sample_choices(self._replayer, sized, MEASURED_POSITIONS, self._rng)
            data = [batch for batch in sample if len(batch)]
            for name, model in models.items() if data else ():
                found = measure(model, data)
                click.echo(
                    f"{f'{size}x{size}':<5}  {name:<7}  {found.choices:>9,}  "
                    f"{found.log_likelihood:>14.3f}  {found.top_1:>5.1%}  {found.top_5:>5.1%}  "
                    f"{found.top_20:>6.1%}"
                )
