"""The folder in which `distill` keeps its labels, so that a later run makes only those it lacks.

Each shard is a weights file of its own feature set, with the conditions as its command.
"""

import json
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from ....engine.errors import InputError
from ....engine.files import check_writable, write_atomically
from ....engine.go.training.distillation.labels import VALUES, label_type, size_of
from ....engine.go.training.distillation.positions import SHARD, Labeller
from ....engine.go.training.examples import Example
from ....engine.native.kernel import Array
from ....weights import Weights, WeightsError, load_weights
from ..checkpoint import differences

SHARD_SET = "distillation-labels-1"


class Shard(NamedTuple):
    name: str
    size: int
    seed: Sequence[int]


class Job(NamedTuple):
    table: Array  # a row for each shard of one board size
    shards: Mapping[int, Shard]  # by row


class ShardFolder:
    """A thread labels up to `together` shards at once."""

    def __init__(
        self, folder: Path, conditions: Mapping[str, str], threads: int, together: int = 1
    ) -> None:
        self._folder, self._conditions = folder, conditions
        self._threads, self._together = threads, together

    def labels(
        self,
        shards: Sequence[Shard],
        games: Sequence[Example],
        labeller: Callable[[], Labeller],
        kind: str,
    ) -> dict[int, Array]:
        """Return the shards' positions by board size, after labelling those that are missing."""
        labels, found, missing = dict[int, Array](), list[Job](), list[Job]()
        for size in sorted({shard.size for shard in shards}):
            sized = [shard for shard in shards if shard.size == size]
            table = np.empty((len(sized), SHARD), label_type(size))
            labels[size], lacking = table.reshape(-1), list[tuple[int, Shard]]()
            for row, shard in enumerate(sized):
                if self._path(shard).exists():
                    found.append(Job(table, {row: shard}))
                else:
                    lacking.append((row, shard))
            count = math.ceil(len(lacking) / self._together)
            missing += [Job(table, dict(lacking[first::count])) for first in range(count)]
        self._run(self._load, found)
        if missing:
            self._folder.mkdir(exist_ok=True)
            check_writable(self._path(next(iter(missing[0].shards.values()))))
            total, done = len(shards) * SHARD, len(found) * SHARD
            with tqdm(
                desc=f"Labelling {kind} positions",
                total=total,
                initial=done,
                unit=" positions",
                mininterval=1,
            ) as bar:
                # The largest boards go first, so that the threads end together.
                self._run(
                    lambda job: self._label(job, games, labeller(), bar.update), missing[::-1]
                )
        return labels

    def _run(self, work: Callable[[Job], None], jobs: Sequence[Job]) -> None:
        pool = ThreadPoolExecutor(self._threads)
        try:
            list(pool.map(work, jobs))
        except KeyboardInterrupt:
            tqdm.write("Keeping the labels in hand. The same command resumes.", sys.stderr)
            raise
        finally:
            pool.shutdown(cancel_futures=True)

    def _load(self, job: Job) -> None:
        for row, shard in job.shards.items():
            job.table[row] = self._read(shard)

    def _label(
        self, job: Job, games: Sequence[Example], labeller: Labeller, count: Callable[[int], object]
    ) -> None:
        rows, seeds = list(job.shards), [shard.seed for shard in job.shards.values()]
        for column, labels in enumerate(labeller.rows(size_of(job.table), games, seeds)):
            job.table[rows, column] = labels
            count(len(rows))
        for row, shard in job.shards.items():
            arrays = {"labels": job.table[row]}
            stored = Weights("go", SHARD_SET, json.dumps(self._conditions), arrays)
            write_atomically(self._path(shard), stored.to_bytes())

    def _path(self, shard: Shard) -> Path:
        return self._folder / f"{shard.name}.npz"

    def _read(self, shard: Shard) -> Array:
        path, theirs = self._path(shard), dict[str, str]()
        try:
            stored = load_weights("go", path)
        except WeightsError as error:
            raise InputError(f"{error}; delete it, or give other --labels") from error
        with suppress(ValueError, TypeError, RecursionError):
            theirs = dict(json.loads(stored.command))
        labels = stored.arrays.get("labels", np.zeros(0))
        if not (
            (stored.feature_set, theirs.keys()) == (SHARD_SET, self._conditions.keys())
            and (labels.dtype, labels.shape) == (label_type(shard.size), (SHARD,))
            and all(np.isfinite(labels[name]).all() for name in ("numbers", *VALUES))
        ):
            raise InputError(f"{path}: not labels that `distill` wrote; give other --labels")
        if found := differences(theirs, self._conditions):
            raise InputError(f"{path}: it was made with {found}; give other --labels")
        return labels
