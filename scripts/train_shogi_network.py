"""The steps of `sakiyomi train shogi network`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
from tqdm import tqdm

from ..engine.errors import InputError
from ..engine.learning.adam import scheduled
from ..engine.learning.network_trainer import Fit, NetworkTrainer
from ..engine.native.kernel import Array
from ..engine.search.machine import available_cores
from ..engine.shogi.features import NETWORK_SET, NETWORK_SHAPES
from ..engine.shogi.network_training import count_damaged, new_learner
from ..protocols.outputs import Output
from ..protocols.records.files import shown
from ..protocols.records.packed import RUN, map_positions, shuffled
from ..weights import Weights
from .games import read_weights
from .unfinished import writing_weights

BATCH = 8192
MIRRORED = 0.4  # the rules are the same either way round, but the usual openings are not
SAMPLE = 10_000  # of each file's records, to tell whether it is one of positions
MOST_DAMAGED = 0.01


def _positions(file: Path) -> Array:
    records = map_positions(file)
    sample = records[:: -(-len(records) // SAMPLE)].copy()
    damaged = count_damaged(sample)
    finding = f"{shown(file)}: {damaged:,} of {len(sample):,} sampled records are not positions"
    if damaged > MOST_DAMAGED * len(sample):
        raise InputError(f"{finding}; it must hold uncompressed PackedSfenValue records")
    if damaged:
        click.echo(f"{finding}, and such are skipped.", err=True)
    return records


def _described(fit: Fit) -> str:
    return (
        f"win rate error {fit.error:.4f}, log-likelihood {fit.log_likelihood:.3f}, "
        f"top 1 {fit.top_1:.1%}"
    )


@dataclass
class NetworkTraining:
    epochs: int
    rate: float
    weights: Path | None
    held_out: float
    threads: int | None
    seed: int

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        # A game's positions lie together, so a file's tail is other games than the rest.
        cut = [np.split(p, [int(len(p) * (1 - self.held_out))]) for p in map(_positions, files)]
        training, held_out = [head for head, _ in cut], [tail for _, tail in cut]
        count, rng = sum(map(len, training)), np.random.default_rng(self.seed)
        if not count:
            raise InputError("no position is left to train on once some are held out")
        click.echo(f"Positions to train on: {count:,}; held out: {sum(map(len, held_out)):,}.")
        trainer = self._trainer(rng)
        with (
            writing_weights(
                output, lambda: Weights("shogi", NETWORK_SET, command, trainer.arrays())
            ) as keep,
            tqdm(desc="Training", total=count * self.epochs, unit_scale=True, unit="") as bar,
        ):
            for epoch in range(1, self.epochs + 1):
                for batch in shuffled(training, BATCH, rng):
                    bar.update(len(batch))
                    batch["mirrored"] = np.repeat(rng.random(BATCH // RUN) < MIRRORED, RUN)[
                        : len(batch)
                    ]
                    trainer.step(batch, scheduled(self.rate, (bar.n - len(batch) / 2) / bar.total))
                bar.write(f"Epoch {epoch}: {_described(trainer.take_fit())}")
                keep()
                for batch in shuffled(held_out, BATCH, rng):
                    batch["mirrored"] = False
                    trainer.try_on(batch)
                bar.write(f"Held out: {_described(trainer.take_fit())}")
        click.echo(f"Wrote {output}.")

    def _trainer(self, rng: np.random.Generator) -> NetworkTrainer:
        trainer = NetworkTrainer(
            NETWORK_SHAPES, new_learner, self.threads or available_cores(), rng
        )
        if self.weights:
            weights = read_weights("shogi", self.weights)
            if weights.feature_set != NETWORK_SET:
                raise InputError(f"{shown(self.weights)}: these weights are not a network's")
            trainer.start_from(weights.arrays)
        return trainer
