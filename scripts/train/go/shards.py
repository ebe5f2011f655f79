"""The folder in which `distill` keeps its labels, so that a later run makes only those it lacks.

Each shard is a weights file of its own feature set, with the conditions as its command.
"""

import json
import queue
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from ....engine.errors import InputError
from ....engine.files import check_writable, write_atomically
from ....engine.go.training.distillation.labels import VALUES, label_type
from ....engine.go.training.distillation.positions import SHARD, Labeller
from ....engine.go.training.examples import Example
from ....engine.native.kernel import Array
from ....weights import Weights, WeightsError, load_weights
from ..checkpoint import differences

SHARD_SET = "distillation-labels-1"


class Shard(NamedTuple):
    name: str
    size: int
    games: Sequence[Example]
    seed: Sequence[int]


class ShardFolder:
    def __init__(self, folder: Path, conditions: Mapping[str, str]) -> None:
        self._folder, self._conditions = folder, conditions

    def labels(
        self, shards: Sequence[Shard], make_labeller: Callable[[], Labeller], threads: int
    ) -> dict[int, Array]:
        """Return the shards' positions by board size, after labelling those that are missing."""
        sizes = [shard.size for shard in shards]
        labels = {
            size: np.empty(SHARD * sizes.count(size), label_type(size)) for size in sorted({*sizes})
        }
        places = {size: iter(each.reshape(-1, SHARD)) for size, each in labels.items()}
        missing = list[tuple[Shard, Array]]()
        for shard in shards:
            if self._path(shard).exists():
                next(places[shard.size])[:] = self._read(shard)
            else:
                missing.append((shard, next(places[shard.size])))
        if missing:
            self._label(missing, [make_labeller() for _ in missing[:threads]], len(shards))
        return labels

    def _label(
        self, missing: Sequence[tuple[Shard, Array]], labellers: Sequence[Labeller], total: int
    ) -> None:
        self._folder.mkdir(exist_ok=True)
        check_writable(self._path(missing[0][0]))
        idle = queue.SimpleQueue[Labeller]()
        for labeller in labellers:
            idle.put(labeller)

        def make(shard: Shard, place: Array) -> None:
            labeller = idle.get()
            try:
                place[:] = labeller.shard(
                    shard.size, shard.games, np.random.default_rng(shard.seed)
                )
            finally:
                idle.put(labeller)
            stored = Weights("go", SHARD_SET, json.dumps(self._conditions), {"labels": place})
            write_atomically(self._path(shard), stored.to_bytes())

        done, pool = total - len(missing), ThreadPoolExecutor(len(labellers))
        with tqdm(
            desc="Labelling", total=total * SHARD, initial=done * SHARD, unit=" positions"
        ) as bar:
            try:
                for _ in pool.map(make, *zip(*missing, strict=True)):
                    bar.update(SHARD)
            finally:
                pool.shutdown(cancel_futures=True)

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
