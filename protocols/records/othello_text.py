"""What Othello's text formats share: decoding, lines and boards."""

import re
import unicodedata
from collections.abc import Iterator

from ...engine.errors import InputError, quoted
from ...engine.othello.position import BLACK, EMPTY, SQUARES, WHITE, Position
from .charsets import decode, decode_wide
from .files import check_size

MAX_LINE_CHARS = 4096

_MARKS = {
    **dict.fromkeys("*xXbB", BLACK),
    **dict.fromkeys("oOwW", WHITE),
    **dict.fromkeys("-._", EMPTY),
}


def decode_text(data: bytes) -> str:
    """Return a file's text with LF line ends, less the marks that joining files leaves inside."""
    check_size(len(data))
    text = decode_wide(data) or decode(data)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def content_lines(text: str) -> Iterator[tuple[str, str]]:
    """Yield the place and text of each line that is neither blank nor a `#` or `%` comment."""
    number, counted = 1, 0
    for line in re.finditer(r"(?m)^[^\S\n]*+([^\s#%][^\n]*)", text):
        number += text.count("\n", counted, line.start())
        counted = line.start()
        yield f"line {number}", line[1]


def plain_line(line: str) -> str:
    """Return a line without its comment, and with full-width letters made ordinary."""
    if len(line) > MAX_LINE_CHARS:
        raise InputError(f"longer than the limit of {MAX_LINE_CHARS} characters")
    return unicodedata.normalize("NFKC", line).partition("#")[0].partition("%")[0].rstrip()


def parse_board(text: str) -> Position:
    """Return the position that 64 cells and the side to move give. Spaces are ignored."""
    marks = "".join(text.split())
    if unknown := next((mark for mark in marks if mark not in _MARKS), None):
        raise InputError(f"invalid mark {quoted(unknown)} in the board")
    if len(marks) != SQUARES + 1:
        raise InputError(f"the board has {len(marks)} marks, not 64 cells and the side to move")
    *cells, to_move = (_MARKS[mark] for mark in marks)
    if to_move == EMPTY:
        raise InputError("the board names no side to move")
    black, white = (
        sum(1 << square for square, cell in enumerate(cells) if cell == color)
        for color in (BLACK, WHITE)
    )
    return Position(black, white, to_move)
