"""The openings of a shogi match. They are kept as USI text, which is far smaller than positions."""

from functools import partial
from pathlib import Path

from ...engine.errors import InputError
from ...engine.shogi.position import MAX_PLIES
from ...engine.shogi.sfen import write_position
from ..records.shogi import SUFFIXES, read_games
from ..records.shogi_record import ShogiRecord
from .openings import ListedOpenings, read_each

START_ONLY = ListedOpenings(["startpos"], 0)


def read_openings(path: Path, seed: int = 0, max_moves: int = MAX_PLIES) -> ListedOpenings[str]:
    return ListedOpenings(read_each(path, SUFFIXES, read_games, partial(_usable, max_moves)), seed)


def _usable(max_moves: int, game: ShogiRecord, number: int) -> str:
    if game.position.outcome():
        raise InputError(f"opening {number} is a finished game")
    if game.position.plies >= max_moves:
        raise InputError(f"opening {number} already reaches --max-moves {max_moves}")
    return write_position(game.position)
