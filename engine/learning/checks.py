"""Checking learned arrays before a kernel sees them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError, quoted


def check_feature_set(found: str, known: str) -> None:
    if found != known:
        raise InputError(f"its feature set is {quoted(found)}; this release knows {known!r}")


def check_strengths(arrays: Mapping[str, Any], name: str, size: int) -> None:
    """Raise InputError unless `name` holds `size` positive floats."""
    array = arrays.get(name)
    if array is None or array.shape != (size,) or array.dtype.kind != "f":
        raise InputError(f"it lacks {name}, an array of {size} floats")
    if not (np.isfinite(array) & (array > 0)).all():
        raise InputError(f"{name} holds a weight that is not a positive number")
