"""Reading Go records, folders and archives as training games."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ....engine.errors import InputError
from ....engine.go.training.examples import Example, Replayer
from ..sources import walk_games
from .read import SUFFIXES, read_games
from .record import GoRecord


def read_examples(
    paths: Iterable[Path], replayer: Replayer
) -> Iterator[tuple[str, Example | InputError]]:
    """Yield each game with the name of its file, or the reason why it can't be used."""
    for name, _, record in walk_games(paths, SUFFIXES, read_games):
        try:
            yield name, record if isinstance(record, InputError) else _example(record, replayer)
        except InputError as error:
            yield name, error


def _example(record: GoRecord, replayer: Replayer) -> Example:
    moves = record.playable_moves()
    example = replayer.legal_part(record.opening(), moves)
    if len(example.moves) < len(moves):
        record.position()  # raises with the reason, unless it was a suicide that some rules allow
    if not len(example.moves):
        raise InputError("it has no moves")
    return example
