"""`sakiyomi train go network`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from ....engine.go.features import NETWORK_SET
from ....engine.go.training.ranker import RankerFit
from ..checkpoint import Checkpoint
from ..run import Trained, Training
from .games import Games, report


@dataclass
class NetworkTraining(Training):
    game, method = "go", "network"
    epochs: int
    rate: float
    held_out: float
    threads: int | None
    seed: int

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        games = Games.read(files, self.held_out)
        checkpoint.depends_on(games=games.digest)
        fit = RankerFit(games.training, self.epochs, self.rate, self.thread_count, self.seed)
        checkpoint.run(fit, "Fitting the network")
        count = sum(len(game.moves) for game in games.training)
        click.echo(f"Games trained on: {len(games.training):,}, with {count:,} moves.")
        arrays, sized = fit.arrays(), games.held_out_by_size().items()
        rows = ((size, "network", fit.measure(arrays, each)) for size, each in sized)
        return Trained(NETWORK_SET, arrays, lambda: report(games, rows))
