"""Files of packed shogi positions, read where they lie, since they may outgrow the memory."""

from pathlib import Path

import numpy as np

from ....engine.errors import InputError
from ....engine.native.kernel import Array
from ....engine.shogi.training.packed import PACKED
from ..files import located, open_regular


def map_positions(path: Path) -> Array:
    """Return a file's whole records. A teacher that was stopped may have left part of one more."""
    return located(path, _mapped, path)


def _mapped(path: Path) -> Array:
    with open_regular(path) as file:
        if not (count := path.stat().st_size // PACKED.itemsize):
            raise InputError(f"it holds no position: each takes {PACKED.itemsize} bytes")
        return np.asarray(np.memmap(file, PACKED, "r", shape=count))
