"""Reading Othello records, folders and archives as training games."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ....engine.errors import InputError
from ....engine.native.kernel import Array
from ....engine.othello.training.fit import replayed
from ..files import attempted
from ..sources import walk_games
from .read import SUFFIXES, read_move_lists


def read_examples(paths: Iterable[Path]) -> Iterator[tuple[str, Array | InputError]]:
    """Yield each game with the name of its file, or the reason why it can't be used."""
    for name, number, game in walk_games(paths, SUFFIXES, read_move_lists):
        if isinstance(game, InputError):
            yield name, game
        else:
            yield name, attempted(f"game {number}", replayed, *game)
