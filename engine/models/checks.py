"""Checking learned arrays before a kernel sees them.

Each game declares its arrays, by feature set. Only what is declared gets past `checked_arrays`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError, quoted

DIVERGED = "the training diverged, and no weights were written; try a lower --rate"
MAX_WEIGHT = 1000
ANY_FLOAT = "float"


@dataclass(frozen=True)
class Numbers:
    """An array of integers, or of floats within MAX_WEIGHT of 0. No value is used as an index."""

    shape: tuple[int, ...]
    dtype: str = ANY_FLOAT

    def checked(self, name: str, array: Any) -> Any:
        if not isinstance(array, np.ndarray | np.generic):
            raise InputError(f"{name} must be a numpy array, not {type(array).__name__}")
        array = np.asarray(array)
        if array.shape != self.shape or not array.dtype.name.startswith(self.dtype):
            wanted, found = f"{self.dtype} {self.shape}", f"{array.dtype.name} {array.shape}"
            raise InputError(f"it lacks {name} of type and shape {wanted}; it has {found}")
        if array.dtype.kind != "f":
            return array
        array = array.astype(np.promote_types(array.dtype, np.float32), copy=False)
        self._check_floats(name, array)
        return array

    def _check_floats(self, name: str, array: Any) -> None:
        if not (np.abs(array) <= MAX_WEIGHT).all():
            limits = f"from -{MAX_WEIGHT:,} to {MAX_WEIGHT:,}"
            raise InputError(f"{name} holds a weight that is not a number {limits}")


@dataclass(frozen=True)
class Strengths(Numbers):
    """Factors of a product, of any size: whoever uses them clips them."""

    may_be_zero: bool = False

    def _check_floats(self, name: str, array: Any) -> None:
        if not (np.isfinite(array) & (array >= 0 if self.may_be_zero else array > 0)).all():
            raise InputError(f"{name} holds a weight that is not a positive number")


class Chances(Numbers):
    """Rows that each sum to 1."""

    def _check_floats(self, name: str, array: Any) -> None:
        if not ((array >= 0).all() and np.allclose(array.sum(axis=-1), 1, atol=0.01)):
            raise InputError(f"a row of {name} is not a set of chances")


FeatureSets = Mapping[str, Mapping[str, Numbers]]


def checked_arrays(
    feature_sets: FeatureSets, feature_set: str, arrays: Mapping[str, Any]
) -> dict[str, Any]:
    """Return those of a file's arrays that its game uses, or raise InputError.

    The file must hold all of its own feature set, and may hold arrays of the game's others.
    """
    if feature_set not in feature_sets:
        known = ", ".join(map(repr, feature_sets))
        raise InputError(f"its feature set is {quoted(feature_set)}; this release knows {known}")
    for name in feature_sets[feature_set]:
        if name not in arrays:
            raise InputError(f"it lacks {name}")
    return {
        name: expected.checked(name, arrays[name])
        for declared in feature_sets.values()
        for name, expected in declared.items()
        if name in arrays
    }


def check_not_diverged(*arrays: Any, largest: float = 1e30) -> None:
    """Raise InputError if training has made a weight or a loss too large, or not a number."""
    if not all((np.abs(array) <= largest).all() for array in arrays):
        raise InputError(DIVERGED)
