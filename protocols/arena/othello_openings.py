"""The openings of an Othello match. The nth depends on the seed alone, so a match can resume."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

from ...engine.errors import InputError
from ...engine.othello.position import Position
from ..records.othello import SUFFIXES, read_games
from ..records.othello_record import OthelloRecord
from ..records.places import located
from ..records.sources import walk
from ..records.transcripts import write_transcript

MAX_OPENINGS = 50_000


# Of Random's methods, only `random` is promised to repeat in later versions of Python.
@dataclass(frozen=True)
class RandomOpenings:
    moves: int
    seed: int

    def settings(self) -> dict[str, Any]:
        return {"opening_moves": self.moves, "seed": self.seed}

    def opening(self, number: int) -> Position:
        random = Random(f"{self.seed} {number}")
        while (position := self._wander(random)).is_over():
            pass
        return position

    def _wander(self, random: Random) -> Position:
        position = Position()
        while Position().empties - position.empties < self.moves:
            if not (moves := position.legal_moves()):
                break
            position = position.play(moves[int(random.random() * len(moves))])
        return position


class ListedOpenings:
    """A file's openings, shuffled because lists are often sorted. They repeat once used up."""

    def __init__(self, path: Path, seed: int) -> None:
        positions = list(islice(_read(path), MAX_OPENINGS + 1))
        if not 0 < len(positions) <= MAX_OPENINGS:
            raise InputError(f"--openings needs a file of 1 to {MAX_OPENINGS} openings")
        listing = "\n".join(map(write_transcript, positions))
        self._digest = hashlib.sha256(listing.encode()).hexdigest()[:16]
        self._seed, random = seed, Random(seed)
        self._positions = sorted(positions, key=lambda _: random.random())

    def settings(self) -> dict[str, Any]:
        return {"openings": self._digest, "seed": self._seed}

    def opening(self, number: int) -> Position:
        return self._positions[number % len(self._positions)]


def _read(path: Path) -> Iterator[Position]:
    for name, data in walk([path], SUFFIXES):
        games = [data] if isinstance(data, InputError) else read_games(data)
        for number, game in enumerate(games, 1):
            yield located(name, _usable, game, number)


def _usable(game: OthelloRecord | InputError, number: int) -> Position:
    if isinstance(game, InputError):
        raise game
    if game.start != Position():
        raise InputError(f"opening {number} starts from another board, which GTP cannot set up")
    if game.position.is_over():
        raise InputError(f"opening {number} is a finished game")
    return game.position
