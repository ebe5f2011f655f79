"""Who plays whom, in which seat and in what order."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations


@dataclass(frozen=True)
class Fixture:
    """One game to play."""

    seats: tuple[int, int]  # the engine in each seat, by its place on the command line
    number: int  # counted from 0 in its pairing; games 2k and 2k + 1 can share an opening

    @property
    def label(self) -> str:
        """A name that no other game of the match has, fit for a file."""
        first, second = sorted(self.seats)
        return f"{first + 1}v{second + 1}-{self.number + 1:04}"


def pairings(engines: int) -> list[tuple[int, int]]:
    return list(combinations(range(engines), 2))


def round_robin(engines: int, games: int) -> Iterator[Fixture]:
    """Yield `games` for each pairing, two at a time with the seats swapped.

    A match cut short is thus nearly balanced, and a longer match holds every game of a shorter.
    """
    for start in range(0, games, 2):
        for first, second in pairings(engines):
            yield Fixture((first, second), start)
            if start + 1 < games:
                yield Fixture((second, first), start + 1)
