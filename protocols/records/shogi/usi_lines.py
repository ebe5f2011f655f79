"""Games of shogi as USI's `position` writes them, one a line, with any fields after tabs."""

import re
import unicodedata
from collections.abc import Iterator

from ....engine.errors import InputError
from ....engine.shogi.rules.position import Position
from ....engine.shogi.rules.sfen import parse_position
from ..files import attempted
from ..text import check_length, content_lines
from .record import MAX_LINE_CHARS, ShogiRecord

_GAME = re.compile(r'(?i)"?(?:position +)?(?:(startpos|sfen)\b|[+\w]{1,18}/[+\w]{1,18}/[+\w]+/)')


def is_game(line: str) -> bool:
    return _GAME.match(_plain(line[:100])) is not None


def read_games(text: str) -> Iterator[ShogiRecord | InputError]:
    known = None  # in a sorted list, a game shares most of its moves with the one before
    for place, line in content_lines(text):
        game = attempted(place, parse_line, line, known)
        known = game.position if isinstance(game, ShogiRecord) else None
        yield game


def parse_line(line: str, known: Position | None = None) -> ShogiRecord:
    check_length(line, MAX_LINE_CHARS)
    game, *fields = line.rstrip().split("\t")
    game = _plain(game).partition("#")[0].strip().strip('"')
    start = _GAME.match(game)
    game = re.sub(r"(?i)^position\s+", "", game)
    game = f"sfen {game}" if start and not start[1] else game
    position = parse_position(game, known, composed=True)
    return ShogiRecord(position, fields=tuple(field.strip() for field in fields))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text)
