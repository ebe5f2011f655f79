"""The openings of an Othello match. The nth depends on the seed alone, so a match can resume."""

from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

from ...engine.errors import InputError
from ...engine.othello.position import Position
from ..records.othello import SUFFIXES, read_games
from ..records.othello_record import OthelloRecord
from ..records.transcripts import write_transcript
from .openings import ListedOpenings, read_each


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


def read_openings(path: Path, seed: int) -> ListedOpenings[Position]:
    return ListedOpenings(read_each(path, SUFFIXES, read_games, _usable), seed, write_transcript)


def _usable(game: OthelloRecord, number: int) -> Position:
    if game.start != Position():
        raise InputError(f"opening {number} starts from another board, which GTP cannot set up")
    if game.position.is_over():
        raise InputError(f"opening {number} is a finished game")
    return game.position
