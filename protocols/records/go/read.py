"""Reading games of Go in any format. `sources.walk` finds the files and unpacks them."""

from collections.abc import Callable, Iterator
from pathlib import Path

from ....engine.errors import InputError, quoted
from ..files import first, located
from ..sources import first_content
from ..text import SAMPLE_CHARS, decode_text
from . import gib, ngf, ugf
from .record import GoRecord
from .sgf import reader as sgf

SUFFIXES = (".sgf", ".gib", ".ngf", ".ugf", ".ugi")


def find_server_format(sample: str) -> tuple[int, Callable[[str], GoRecord]] | None:
    """Return where a GIB, NGF or UGF record begins and its reader, unless SGF comes first."""
    tree = sgf.SIGN.search(sample)
    end = tree.start() if tree else len(sample)
    signs = ((form.SIGN.search(sample, 0, end), form.read_game) for form in (gib, ngf, ugf))
    found = [(sign.start(), read) for sign, read in signs if sign]
    return min(found, key=lambda pair: pair[0], default=None)


def read_games(data: bytes) -> Iterator[GoRecord | InputError]:
    """Yield each game, or why it can't be read. At least one item comes."""
    try:
        text = decode_text(data)
        found = find_server_format(text[:SAMPLE_CHARS])
        return iter([found[1](text)]) if found else sgf.read_games(data)
    except InputError as error:
        return iter([error])


def parse_game(data: bytes) -> GoRecord:
    """Return the first game, to be counted. Training, which counts none, takes any rules."""
    game = first(read_games(data))
    if game.unknown_rules:
        known = "Chinese, Japanese, Korean, AGA, NZ, Ing and Tromp-Taylor"
        raise InputError(f"unknown rules {quoted(game.unknown_rules)}: we know {known}")
    return game


def read_game(path: Path) -> GoRecord:
    """Return the first game in a file, or raise InputError naming the file and the cause."""
    return located(path, lambda: parse_game(first_content(path, SUFFIXES)))
