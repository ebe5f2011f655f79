"""Reading games of shogi in any format. `sources.walk` finds the files and unpacks them."""

from collections.abc import Iterator

from ...engine.errors import InputError
from . import csa, usi_lines
from .shogi_record import ShogiRecord
from .text import decode_text

SUFFIXES = (".csa", ".usi", ".sfen", ".tsv", ".txt")
SAMPLE_CHARS = 1 << 16  # the first game must start within these


def read_games(data: bytes) -> Iterator[ShogiRecord | InputError]:
    """Yield each game, replayed, or why it cannot be read. A bad game does not end the file."""
    try:
        text = decode_text(data, csa.declared_encoding(data))
    except InputError as error:
        return iter([error])
    sample = text[:SAMPLE_CHARS]
    if "\0" in sample:
        return iter([InputError("it has NUL bytes, so it is damaged or is not text")])
    if usi_lines.has_game(sample):
        return usi_lines.read_games(text)
    if csa.is_csa(sample):
        return csa.read_games(text)
    return iter(
        [InputError("it holds no shogi game as CSA, USI or SFEN; KIF and KI2 are not read")]
    )
