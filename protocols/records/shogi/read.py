"""Reading games of shogi in any format. `sources.walk` finds the files and unpacks them."""

from collections.abc import Iterator

from ....engine.errors import InputError
from ..text import SAMPLE_CHARS, decode_text, first_line
from . import jkf, usi_lines
from .csa import reader as csa
from .kif import reader as kif
from .record import ShogiRecord

SUFFIXES = (".csa", ".kif", ".kifu", ".ki2", ".ki2u", ".jkf", ".usi", ".sfen", ".tsv", ".txt")


def read_games(data: bytes) -> Iterator[ShogiRecord | InputError]:
    """Yield each game, replayed, or why it cannot be read. A bad game does not end the file."""
    try:
        text = decode_text(data)
    except InputError as error:
        return iter([error])
    sample = text[:SAMPLE_CHARS]
    if "\0" in sample:
        return iter([InputError("it has NUL bytes, so it is damaged or is not text")])
    if jkf.SIGN.search(sample):
        return jkf.read_games(text)
    if first_line(sample, usi_lines.is_game):
        return usi_lines.read_games(text)
    if csa.find(sample):
        return csa.read_games(text)
    if kif.find(sample):
        return kif.read_games(text)
    return iter(
        [InputError("unknown format: it holds no shogi game as KIF, KI2, CSA, JKF, USI or SFEN")]
    )
