"""What Othello's text formats share: lines and boards."""

import unicodedata

from ....engine.errors import InputError, quoted
from ....engine.othello.rules.position import BLACK, EMPTY, SQUARES, WHITE, Position
from ..text import check_length

MAX_LINE_CHARS = 4096

_MARKS = {
    **dict.fromkeys("*xXbB●", BLACK),
    **dict.fromkeys("oOwW○", WHITE),
    **dict.fromkeys("-._", EMPTY),
}


def plain_line(line: str) -> str:
    """Return a line without its comment, and with full-width letters made ordinary."""
    check_length(line, MAX_LINE_CHARS)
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
