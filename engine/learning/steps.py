"""What a training supplies so that it can be shown, interrupted and resumed."""

from collections.abc import Mapping
from typing import Protocol

from ..native.kernel import Array


class Steps(Protocol):
    steps: int

    @property
    def state(self) -> Mapping[str, Array]:
        """All that steps change, as arrays that a checkpoint is copied from and into."""
        ...

    def step(self, number: int) -> str:
        """Take a step, and return a few words on how it is going.

        Random numbers depend on the seed and `number` alone, so a resumed run ends as a whole one.
        """
        ...
