"""Reading games of Othello in any format. `sources.walk` finds the files and unpacks them."""

from collections.abc import Callable, Iterator

from ....engine.errors import InputError
from ....engine.othello.rules.position import PASS
from ..files import T
from ..text import SAMPLE_CHARS, decode_text
from . import pgn, sgf, transcripts, wthor
from .boards import on_one_line
from .ggf import reader as ggf
from .record import MoveList, OthelloRecord

SUFFIXES = (".ggf", ".wtb", ".txt", ".pgn", ".obf", ".sgf")


def read_games(data: bytes) -> Iterator[OthelloRecord | InputError]:
    """Yield each game, replayed, or why it cannot be read. A bad game does not end the file."""
    return _read(data, wthor.read_games, ggf.read_games, transcripts.read_games, lambda game: game)


def read_move_lists(data: bytes) -> Iterator[MoveList | InputError]:
    """Like `read_games`, but the large collections are not replayed, so moves may be illegal."""
    readers = wthor.read_move_lists, ggf.read_move_lists, transcripts.read_move_lists
    return _read(data, *readers, _move_list)


def _move_list(game: OthelloRecord) -> MoveList:
    return game.start, bytes(move for _, move in game.plies() if move != PASS)


def _read(
    data: bytes,
    from_wthor: Callable[[bytes], Iterator[T | InputError]],
    from_ggf: Callable[[str], Iterator[T | InputError]],
    from_transcripts: Callable[[str], Iterator[T | InputError]],
    from_record: Callable[[OthelloRecord], T],
) -> Iterator[T | InputError]:
    if wthor.is_wthor(data):
        return from_wthor(data)
    try:
        text = decode_text(data)
    except InputError as error:
        return iter([error])
    sample = text[:SAMPLE_CHARS]
    if sgf.SIGN.search(sample):
        games = sgf.read_games(data)
    elif ggf.is_ggf(sample):
        return from_ggf(text)
    elif pgn.SIGN.search(sample):
        games = pgn.read_games(text)
    elif "\0" not in sample and transcripts.has_transcript(on_one_line(sample)):
        return from_transcripts(on_one_line(text))
    else:
        formats = "a transcript, GGF, WTHOR, SGF, PGN or OBF"
        return iter([InputError(f"unknown format: it holds no Othello game as {formats}")])
    return (game if isinstance(game, InputError) else from_record(game) for game in games)
