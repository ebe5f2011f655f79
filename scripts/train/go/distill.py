"""`sakiyomi train go distill`."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click
import psutil

from ....engine.errors import InputError
from ....engine.go.convnet.download import DOWNLOAD
from ....engine.go.convnet.model_file import Model, read_model
from ....engine.go.training.distillation.labels import CPU_INSTEAD, Network, label_type
from ....engine.go.training.distillation.positions import SHARD, Labeller, shard_size
from ....engine.go.training.distillation.teachers.cpu import KernelNetwork
from ....engine.native.kernel import Array
from ...cli.console import print_table
from ..checkpoint import Checkpoint, digest_of
from ..run import Trained
from .games import Games, RecordTraining
from .shards import Shard, ShardFolder

if TYPE_CHECKING:
    from ....engine.go.training.distillation.loss import Agreement
    from ....engine.go.training.distillation.student import Student

BLOCKS, CHANNELS = 6, 64
GPU_BATCH = 512  # of the teacher
HELD_OUT_SIZES = (9, 9, 13, 19, 19, 19)  # a shard for each


def _digest(model: Model | None) -> str:
    return digest_of([model["packed"].tobytes()] if model else [])


@dataclass
class Distillation(RecordTraining):
    method = "distill"
    teacher: Path | None
    positions: int
    epochs: float
    labels: Path | None
    weights: Path | None
    blocks: int | None
    channels: int | None
    batch: int
    rate: float

    def run(self, files: Sequence[Path], path: Path, force: bool = False) -> None:
        if not find_spec("torch"):
            raise InputError("this needs PyTorch: pip install -e '.[train]' in the clone")
        if not path.name.lower().endswith(".bin.gz"):
            raise InputError("--output must end in .bin.gz, by which the engines know a network")
        if self.weights and (self.blocks or self.channels):
            raise InputError("--weights has its own size, so leave out --blocks and --channels")
        if self.teacher is None and not DOWNLOAD.path.exists():
            raise InputError("there is no teacher: give --teacher, or `sakiyomi download go`")
        self._teacher = self.teacher or DOWNLOAD.path
        if path.exists() and path.samefile(self._teacher):
            raise InputError(f"--output would overwrite {path}, which is the teacher")
        if self.positions * label_type(15).itemsize > psutil.virtual_memory().available:
            raise InputError(
                f"{self.positions:,} positions are too many for the memory that is free"
            )
        self._folder = self.labels or path.with_name(f"{path.name}.labels")
        import torch

        try:
            super().run(files, path, force)
        except torch.OutOfMemoryError as error:
            advice = f"try a smaller --batch or --teacher, or {CPU_INSTEAD}"
            raise InputError(f"the GPU has too little memory; {advice}") from error

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        from ....engine.go.training.distillation.fit import StudentFit

        teacher, start = read_model(self._teacher), self.weights and read_model(self.weights)
        self._student = student = self._first_student()
        games = Games.read(files, self.held_out) if files else Games([], [])
        conditions = {"teacher": _digest(teacher), "games": games.digest}
        checkpoint.depends_on(**conditions, weights=_digest(start))
        held_out, labels = self._labels(games, conditions, teacher, start)
        samples = self.epochs * self.positions
        fit = StudentFit(
            student,
            [*labels.values()],
            samples,
            self.batch,
            self.rate,
            self.seed,
            self.thread_count,
        )
        before = {size: fit.measure(each) for size, each in held_out.items()}
        checkpoint.run(
            fit, f"Fitting {student.shape} on the {'CPU' if fit.device.type == 'cpu' else 'GPU'}"
        )
        after = {size: fit.measure(each) for size, each in held_out.items()}
        rows = {"before": before, "after": after} if start else {"after": after}

        def report() -> None:
            _report(str(teacher["name"]), held_out, rows)
            click.echo(f"The labels are kept in {self._folder}, for another run to reuse.")

        if not sum(after[size].loss - before[size].loss for size in held_out) < 0:
            report()
            checkpoint.discard()
            advice = "try a lower --rate, or a new --seed for new positions"
            raise InputError(f"the network got no better, and was not written; {advice}")
        student.samples += fit.samples
        return Trained("", fit.state, report)

    def encode(self, feature_set: str, arrays: Mapping[str, Array]) -> bytes:
        return self._student.to_bytes(arrays)

    def _first_student(self) -> Student:
        from ....engine.go.training.distillation.student import Student

        if self.weights:
            return Student.read(self.weights)
        return Student(self.blocks or BLOCKS, self.channels or CHANNELS, self.seed)

    def _labels(
        self, games: Games, conditions: Mapping[str, str], teacher: Model, start: Model | None
    ) -> tuple[dict[int, Array], dict[int, Array]]:
        """Return those held out, which are the same whatever the seed, and those to train on."""
        from ....engine.go.training.distillation.fit import best_device
        from ....engine.go.training.distillation.teachers.gpu import TorchNetwork

        device = best_device()
        together = 1 if device.type == "cpu" else GPU_BATCH
        folder = ShardFolder(self._folder, conditions, self.thread_count, together)

        def networks(path: Path, model: Model) -> Callable[[], Network]:
            if device.type == "cpu":
                return lambda: KernelNetwork(model)
            shared = TorchNetwork(path, device)
            return lambda: shared

        teachers = networks(self._teacher, teacher)
        students = networks(self.weights, start) if self.weights and start else lambda: None
        held_out = [Shard(f"held-out-{n}", size, [1, n]) for n, size in enumerate(HELD_OUT_SIZES)]
        shards = [
            Shard(f"{self.seed}-{number}", shard_size(number), [0, number, self.seed])
            for number in range(math.ceil(self.positions / SHARD))
        ]
        return (
            folder.labels(held_out, games.held_out, lambda: Labeller(teachers(), None), "held-out"),
            folder.labels(
                shards, games.training, lambda: Labeller(teachers(), students()), "training"
            ),
        )


def _report(
    teacher: str, held_out: Mapping[int, Array], rows: Mapping[str, Mapping[int, Agreement]]
) -> None:
    figures = "{:.3f} {:.1%} {:.3f} {:.1%} {:.2f} {:.3f}"
    cells = [
        [f"{size}x{size}", when, f"{len(labels):,}", *figures.format(*sized[size]).split()]
        for size, labels in held_out.items()
        for when, sized in rows.items()
    ]
    errors = ["policy", "win rate", "lead", "ownership"]
    heads = ["board", "", "positions", "loss", "same move", *errors]
    print_table(f"Errors against {teacher}, on positions held out:", heads, cells)
