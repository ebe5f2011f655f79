"""Reading Othello records, folders and archives as training games."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ...engine.errors import InputError
from ...engine.native.kernel import Array
from ...engine.othello.training import replayed
from .othello import SUFFIXES, read_move_lists
from .sources import walk


def read_examples(paths: Iterable[Path]) -> Iterator[tuple[str, Array | InputError]]:
    """Yield each game with the name of its file, or the reason why it can't be used."""
    for name, content in walk(paths, SUFFIXES):
        games = [content] if isinstance(content, InputError) else read_move_lists(content)
        for number, game in enumerate(games, 1):
            try:
                yield name, game if isinstance(game, InputError) else replayed(*game)
            except InputError as error:
                yield name, InputError(f"game {number}: {error}")
