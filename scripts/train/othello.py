"""The steps of `sakiyomi train othello patterns`, with their progress bars and the report."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
from tqdm import tqdm

from ...engine.learning.choices import Model, measure
from ...engine.learning.holdout import hold_out
from ...engine.native.kernel import Array
from ...engine.othello.features import FEATURE_SET, STAGES
from ...engine.othello.training.fit import Trainer
from ...engine.search.machine import available_cores
from ...protocols.outputs import Output
from ...protocols.records.othello.examples import read_examples
from ...weights import Weights
from .run import collect_games
from .unfinished import writing_weights

MOST_CHOICES, MEASURED_CHOICES = 500_000, 50_000
HURRIED_CHOICES = 5000  # for the priors of an interrupted run
MEASURED_EMPTIES, MEASURED_BOARDS = (8, 12, 16), 1000


@dataclass
class Training:
    positions: int
    held_out: float
    threads: int | None
    seed: int

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        parts = hold_out(collect_games(read_examples(files)), lambda g: g.tobytes(), self.held_out)
        games, held_out = map(np.stack, parts)
        del parts
        trainer = Trainer(self.threads or available_cores(), self.seed)
        counts, priors = list[int](), Model()

        def weights() -> Weights | None:
            if not counts:
                return None
            # After an interrupt, the last stage fitted stands in for the rest.
            trainer.evaluation[len(counts) :] = trainer.evaluation[len(counts) - 1]
            arrays = trainer.weight_arrays(priors or trainer.fit_priors(games, HURRIED_CHOICES))
            return Weights("othello", FEATURE_SET, command, arrays)

        with writing_weights(output, weights):
            stages = tqdm(range(STAGES), "Labelling and fitting", unit=" stages")
            counts.extend(trainer.fit_stage(stage, games, self.positions) for stage in stages)
            priors = trainer.fit_priors(games, min(self.positions, MOST_CHOICES))
            trainer.calibrate(games)
        count = sum(counts)
        click.echo(f"Games trained on: {len(games):,}, with {count:,} positions. Wrote {output}.")
        _report(trainer, priors, held_out)


def _report(trainer: Trainer, priors: Model, games: Array) -> None:
    click.echo(f"\nGames held out: {len(games):,}. On those:")
    found = measure(priors, trainer.choices(games, MEASURED_CHOICES))
    click.echo(
        f"priors, {found.choices:,} moves: log-likelihood {found.log_likelihood:.3f}, "
        f"top 1 {found.top_1:.1%}, top 5 {found.top_5:.1%}"
    )
    for empties in MEASURED_EMPTIES:
        boards = trainer.sample(games, range(empties, empties + 1), MEASURED_BOARDS, [0])
        if len(boards):
            errors = trainer.labels(boards, empties) - trainer.labels(boards, 0)
            click.echo(
                f"evaluation, {len(boards):,} positions with {empties} empty squares: "
                f"{np.sqrt(np.mean(errors**2)):.2f} discs from the exact margin (root mean square)"
            )
