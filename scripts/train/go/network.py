"""`sakiyomi train go network`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from ....engine.go.features import NETWORK_SET
from ....engine.go.training.ranker import RankerFit
from ..checkpoint import Checkpoint
from ..run import Trained
from .games import RecordTraining, report


@dataclass
class NetworkTraining(RecordTraining):
    method = "network"
    epochs: int
    rate: float

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        games = self.read(files, checkpoint)
        fit = RankerFit(games.training, self.epochs, self.rate, self.thread_count, self.seed)
        checkpoint.run(fit, "Fitting the network")
        count = sum(len(game.moves) for game in games.training)
        click.echo(f"Games trained on: {len(games.training):,}, with {count:,} moves.")
        arrays, sized = fit.arrays(), games.held_out_by_size().items()
        rows = ((size, "network", fit.measure(arrays, each)) for size, each in sized)
        return Trained(NETWORK_SET, arrays, lambda: report(games, rows))
