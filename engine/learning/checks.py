"""Checking learned arrays before a kernel sees them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError, quoted

DIVERGED = "the training diverged, and no weights were written; try a lower --rate"


def check_feature_set(found: str, known: str) -> None:
    if found != known:
        raise InputError(f"its feature set is {quoted(found)}; this release knows {known!r}")


def check_strengths(
    arrays: Mapping[str, Any], name: str, size: int, may_be_zero: bool = False
) -> None:
    """Raise InputError unless `name` holds `size` positive floats."""
    array = arrays.get(name)
    if array is None or array.shape != (size,) or array.dtype.kind != "f":
        raise InputError(f"it lacks {name}, an array of {size} floats")
    if not (np.isfinite(array) & (array >= 0 if may_be_zero else array > 0)).all():
        raise InputError(f"{name} holds a weight that is not a positive number")


def check_array(arrays: Mapping[str, Any], name: str, shape: tuple[int, ...], kind: str) -> None:
    """Raise InputError unless `name` has that shape and type, and no huge float."""
    array, is_float = arrays.get(name), np.dtype(kind).kind == "f"
    if array is None or array.shape != shape or array.dtype.name != kind:
        noun = f"{8 * np.dtype(kind).itemsize}-bit {'floats' if is_float else 'integers'}"
        raise InputError(f"it lacks {name}, {noun} of shape {shape}")
    if is_float and not (np.abs(array) <= 1000).all():
        raise InputError(f"{name} holds a weight that is not a number from -1,000 to 1,000")


def check_not_diverged(*arrays: Any, largest: float = 1e30) -> None:
    """Raise InputError if training has made a weight or a loss too large, or not a number."""
    if not all((np.abs(array) <= largest).all() for array in arrays):
        raise InputError(DIVERGED)
