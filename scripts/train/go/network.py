"""The steps of `sakiyomi train go network`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from ....engine.go.features import NETWORK_SET
from ....engine.go.training.ranker import NetworkTraining
from ....engine.search.machine import available_cores
from ....protocols.outputs import Output
from ....weights import Weights
from ..run import Checkpoint
from .games import Games, report


@dataclass
class Training:
    epochs: int
    rate: float
    held_out: float
    threads: int | None
    seed: int

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        games, threads = Games.read(files, self.held_out), self.threads or available_cores()
        training = NetworkTraining(games.training, self.epochs, self.rate, threads, self.seed)
        checkpoint = Checkpoint.of("go", "network", output.path, self, games=games.digest)
        checkpoint.run(training, "Fitting the network", output.force)
        arrays = training.arrays()
        output.write(Weights("go", NETWORK_SET, command, arrays).to_bytes())
        checkpoint.discard()
        count = sum(len(game.moves) for game in games.training)
        click.echo(f"Games trained on: {len(games.training):,}, with {count:,} moves.")
        click.echo(f"Wrote {output}.")
        sized = games.held_out_by_size().items()
        report(games, ((size, "network", training.measure(arrays, each)) for size, each in sized))
