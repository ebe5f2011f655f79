"""Files of packed shogi positions, read where they lie, since they may outgrow the memory."""

from collections.abc import Iterator, Sequence
from math import gcd
from pathlib import Path

import numpy as np

from ....engine.errors import InputError
from ....engine.native.kernel import Array
from ....engine.shogi.training.packed import PACKED
from ..files import located, open_regular

RUN = 8  # records that stay together, since a position costs little after the one before it


def map_positions(path: Path) -> Array:
    """Return a file's whole records. A teacher that was stopped may have left part of one more."""
    return located(path, _mapped, path)


def _mapped(path: Path) -> Array:
    with open_regular(path) as file:
        if not (count := path.stat().st_size // PACKED.itemsize):
            raise InputError(f"it holds no position: each takes {PACKED.itemsize} bytes")
        return np.asarray(np.memmap(file, PACKED, "r", shape=count))


def shuffled(parts: Sequence[Array], size: int, rng: np.random.Generator) -> Iterator[Array]:
    """Yield every record once, in batches of runs. Long strides mix them, and need no memory."""
    starts = np.cumsum([0, *map(len, parts)])
    runs, per_batch = -(-int(starts[-1]) // RUN), size // RUN
    while gcd(stride := int(rng.integers(runs // 4, runs + 1)), runs) != 1:
        pass
    for done in range(0, runs, per_batch):
        chosen = (done * stride % runs + np.arange(min(per_batch, runs - done)) * stride) % runs
        places = (chosen[:, None] * RUN + np.arange(RUN)).ravel()
        owners = np.searchsorted(starts, places, "right") - 1
        yield np.concatenate(
            [part.take(places[owners == n] - starts[n]) for n, part in enumerate(parts)]
        )
