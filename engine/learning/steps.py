"""What a training supplies so that it can be shown, interrupted and resumed."""

from collections.abc import Generator, Mapping

from ..native.kernel import Array


class Steps:
    """Work in a known number of steps. A subclass has `step`, or else a `take` of its own.

    A step depends on the seed, its number and `state` alone, so a resumed run ends as a whole one.
    """

    steps: int
    state: Mapping[str, Array]  # all that steps change; a checkpoint is copied from and into it

    def step(self, number: int) -> str:
        """Take a step, and return a few words on how it is going."""
        raise NotImplementedError

    def take(self, first: int = 0) -> Generator[str, None, None]:
        """Take the steps from `first` on, if any are left, and yield those words after each."""
        yield from map(self.step, range(first, self.steps))

    def is_sound(self) -> bool:
        """Say whether steps could have made a restored `state`, whose floats are all finite."""
        return True
