"""`sakiyomi train othello patterns`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np

from ...engine.learning.choices import Model, measure
from ...engine.learning.holdout import hold_out
from ...engine.learning.mm import MinorizationMaximization
from ...engine.native.kernel import Array
from ...engine.othello.features import FEATURE_SET, PRIOR_GROUPS
from ...engine.othello.training.fit import ITERATIONS, EvaluationFit
from ...protocols.records.othello.examples import read_examples
from .checkpoint import Checkpoint, digest_of
from .run import Trained, Training, collect_games

MOST_CHOICES, MEASURED_CHOICES = 500_000, 50_000
MEASURED_EMPTIES, MEASURED_BOARDS = (8, 12, 16), 1000


@dataclass
class PatternTraining(Training):
    game, method = "othello", "patterns"
    positions: int
    held_out: float
    seed: int

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        parts = hold_out(collect_games(read_examples(files)), lambda g: g.tobytes(), self.held_out)
        games, held_out = map(np.stack, parts)
        del parts
        checkpoint.depends_on(games=digest_of(game.tobytes() for game in games))
        fit = EvaluationFit(games, self.positions, self.thread_count, self.seed)
        checkpoint.run(fit, "Labelling and fitting the stages")
        choices = fit.choices(games, min(self.positions, MOST_CHOICES))
        priors = MinorizationMaximization(choices, PRIOR_GROUPS, ITERATIONS, self.thread_count)
        checkpoint.run(priors, "Fitting the priors")
        fit.calibrate()
        click.echo(f"Games trained on: {len(games):,}, with {fit.boards.sum():,} positions.")
        arrays = {f"prior.{name}": each.astype(np.float32) for name, each in priors.model.items()}
        arrays["evaluation"] = fit.evaluation
        return Trained(FEATURE_SET, arrays, lambda: _report(fit, priors.model, held_out))


def _report(fit: EvaluationFit, priors: Model, games: Array) -> None:
    click.echo(f"\nGames held out: {len(games):,}. On those:")
    found = measure(priors, fit.choices(games, MEASURED_CHOICES))
    click.echo(
        f"priors, {found.choices:,} moves: log-likelihood {found.log_likelihood:.3f}, "
        f"top 1 {found.top_1:.1%}, top 5 {found.top_5:.1%}"
    )
    for empties in MEASURED_EMPTIES:
        boards = fit.sample(games, range(empties, empties + 1), MEASURED_BOARDS, [0])
        if len(boards):
            errors = fit.labels(boards, empties) - fit.labels(boards, 0)
            click.echo(
                f"evaluation, {len(boards):,} positions with {empties} empty squares: "
                f"{np.sqrt(np.mean(errors**2)):.2f} discs from the exact margin (root mean square)"
            )
