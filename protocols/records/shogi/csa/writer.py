"""Writing a game of shogi as CSA V3, the first version whose times have fractions."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from ..record import ShogiRecord
from .moves import write_board, write_move

MAX_TEXT_CHARS = 1000


def write_game(record: ShogiRecord) -> str:
    """Return the text of a file, to be saved as UTF-8."""
    lines = [
        "'CSA encoding=UTF-8",
        "V3.0",
        f"N+{_value(record.black)}",
        f"N-{_value(record.white)}",
        *(f"${_word(key)}:{_value(value)}" for key, value in record.headers.items()),
        *write_board(record.start),
        *_moves(record),
        *([f"%{_word(record.ending)}"] if record.ending else []),
    ]
    # After the last move, only an ending keeps the game's comment from being that move's.
    at = len(lines) if record.ending else 2
    lines[at:at] = _comment(record.comment)
    return "\n".join(lines) + "\n"


def _moves(record: ShogiRecord) -> Iterator[str]:
    notes = zip_longest(record.seconds, record.comments)
    for position, move in record.plies():
        seconds, comment = next(notes, (None, ""))
        yield write_move(position, move)
        if seconds is not None:
            yield f"T{seconds:.3f}".rstrip("0").rstrip(".")
        yield from _comment(comment or "")


def _line(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text[:MAX_TEXT_CHARS]).rstrip()


def _value(text: str) -> str:
    """CSA has no escapes, and to some readers a comma starts a new statement."""
    return _line(text).replace(",", ";")


def _word(text: str) -> str:
    return re.sub("[^A-Z0-9_+-]", "_", text[:MAX_TEXT_CHARS].upper())


def _comment(text: str) -> list[str]:
    return [f"'{_line(line)}" for line in text.splitlines()]
