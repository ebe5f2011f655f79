"""Text for a terminal: tables that allow for wide characters, and users' words made harmless."""

import unicodedata
from collections.abc import Sequence

from .records.files import shown

MAX_NAME = 60


def harmless(text: str) -> str:
    """Return a name from a record on one short line, with its control characters escaped."""
    words = " ".join(text.split())
    return shown(words if len(words) <= MAX_NAME else words[:MAX_NAME] + "...")


def width_of(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return rows of equal length as lines, with each column flush left."""
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]
    padded = (zip(row, widths, strict=True) for row in rows)
    return ["  ".join(c + " " * (w - width_of(c)) for c, w in row).rstrip() for row in padded]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
