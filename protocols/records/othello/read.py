"""Reading games of Othello in any format. `sources.walk` finds the files and unpacks them."""

from collections.abc import Callable, Iterator

from ....engine.errors import InputError
from ..files import T
from ..text import SAMPLE_CHARS, decode_text
from . import transcripts, wthor
from .ggf import reader as ggf
from .record import MoveList, OthelloRecord

SUFFIXES = (".ggf", ".wtb", ".txt")


def read_games(data: bytes) -> Iterator[OthelloRecord | InputError]:
    """Yield each game, replayed, or why it cannot be read. A bad game does not end the file."""
    return _read(data, wthor.read_games, ggf.read_games, transcripts.read_games)


def read_move_lists(data: bytes) -> Iterator[MoveList | InputError]:
    """Like `read_games`, but replay nothing: the squares are on the board, and may be illegal."""
    return _read(data, wthor.read_move_lists, ggf.read_move_lists, transcripts.read_move_lists)


def _read(
    data: bytes,
    from_wthor: Callable[[bytes], Iterator[T | InputError]],
    from_ggf: Callable[[str], Iterator[T | InputError]],
    from_transcripts: Callable[[str], Iterator[T | InputError]],
) -> Iterator[T | InputError]:
    if wthor.is_wthor(data):
        return from_wthor(data)
    try:
        text = decode_text(data)
    except InputError as error:
        return iter([error])
    sample = text[:SAMPLE_CHARS]
    if ggf.is_ggf(sample):
        return from_ggf(text)
    if "\0" not in sample and transcripts.has_transcript(sample):
        return from_transcripts(text)
    return iter([InputError("it holds no Othello game as a transcript, GGF or WTHOR")])
