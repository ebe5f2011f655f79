"""A match's openings from a file, in any game. The nth depends on the seed alone."""

import hashlib
from collections.abc import Callable, Iterable
from itertools import islice
from random import Random
from typing import Any, Generic, TypeVar

from ...engine.errors import InputError

MAX_OPENINGS = 50_000

Opening = TypeVar("Opening")


class ListedOpenings(Generic[Opening]):
    """Openings, shuffled because lists are often sorted. They repeat once used up."""

    def __init__(
        self, openings: Iterable[Opening], seed: int, write: Callable[[Opening], str] = str
    ) -> None:
        listed = list(islice(openings, MAX_OPENINGS + 1))
        if not 0 < len(listed) <= MAX_OPENINGS:
            raise InputError(f"--openings needs a file of 1 to {MAX_OPENINGS} openings")
        self._digest = hashlib.sha256("\n".join(map(write, listed)).encode()).hexdigest()[:16]
        self._seed, random = seed, Random(seed)
        # Of Random's methods, only `random` is promised to repeat in later versions of Python.
        self._openings = sorted(listed, key=lambda _: random.random())

    def settings(self) -> dict[str, Any]:
        return {"openings": self._digest, "seed": self._seed}

    def opening(self, number: int) -> Opening:
        return self._openings[number % len(self._openings)]
