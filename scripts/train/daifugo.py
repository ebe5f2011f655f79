"""The methods of `sakiyomi train daifugo`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
import numpy as np

from ...engine.daifugo.evaluation.imitation import GIFTS, PLAYS, measure
from ...engine.daifugo.evaluation.rewards import class_changes
from ...engine.daifugo.features import FEATURE_SET
from ...engine.daifugo.player import DaifugoPlayer
from ...engine.daifugo.rules.position import Example
from ...engine.daifugo.training.reinforcement import Reinforcement
from ...engine.daifugo.training.supervised import RecordFit, SelfPlayFit
from ...engine.learning.holdout import hold_out
from ...engine.native.kernel import Array
from ...protocols.records.daifugo import read_examples
from ..cli.options import load_game
from .checkpoint import Checkpoint, digest_of
from .run import Trained, Training, collect_games


def split_games(files: Sequence[Path], held_out: float) -> tuple[list[Example], list[Example]]:
    return hold_out(collect_games(read_examples(files)), lambda g: g.moves.tobytes(), held_out)


def _report(policy: Array, games: Sequence[Example]) -> None:
    click.echo(f"\nGames held out: {len(games):,}. On their turns with a choice:")
    for name, tally in zip(("plays", "gifts"), measure(policy, games)[[PLAYS, GIFTS]], strict=True):
        if count := tally["choices"]:
            click.echo(
                f"{name}, {count:,}: log-likelihood {tally['log_likelihood'] / count:.3f}, "
                f"top 1 {tally['top'] / count:.1%}"
            )


@dataclass
class RecordTraining(Training):
    game, method = "daifugo", "records"
    epochs: int
    rate: float
    held_out: float
    seed: int

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        games, held_out = split_games(files, self.held_out)
        parts = (part for game in games for part in (game.start["hands"], game.moves))
        checkpoint.depends_on(games=digest_of(part.tobytes() for part in parts))
        fit = RecordFit(games, self.epochs, self.rate, self.seed)
        checkpoint.run(fit, "Fitting")
        arrays = {"policy": fit.policy, "model": fit.policy, "class_changes": class_changes(games)}
        return Trained(FEATURE_SET, arrays, lambda: _report(arrays["policy"], held_out))


@dataclass
class GradientTraining(Training):
    """Trains the player's own policy, and leaves its model of the others as it is."""

    game, method = "daifugo", "gradient"
    games: int
    rate: float
    seed: int
    weights: str | None

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        arrays, player = self._player(checkpoint)
        fit = Reinforcement(player, self.games, self.rate, self.seed)
        checkpoint.run(fit, "Playing")
        fifths = ", ".join(f"{points:.3f}" for points in fit.mean_points())
        report = f"Points a game among four of the model, as it went: {fifths}"
        return Trained(FEATURE_SET, arrays | {"policy": fit.policy}, lambda: click.echo(report))

    def _player(self, checkpoint: Checkpoint, **options: Any) -> tuple[Any, DaifugoPlayer]:
        arrays, settings = load_game("daifugo", seed=self.seed, weights=self.weights, **options)
        checkpoint.depends_on(weights=digest_of(map(np.ndarray.tobytes, arrays.values())))
        return arrays, DaifugoPlayer(arrays, settings)


@dataclass
class SelfPlayTraining(GradientTraining):
    method = "self-play"
    playouts: int

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        arrays, player = self._player(checkpoint, playouts=self.playouts, threads=self.thread_count)
        fit = SelfPlayFit(player, self.games, self.rate, self.seed)
        checkpoint.run(fit, "Playing")
        return Trained(FEATURE_SET, arrays | {"policy": fit.policy})
