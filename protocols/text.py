"""Text for a terminal: tables, and a stranger's words made safe to print."""

import unicodedata
from collections.abc import Iterable, Sequence

Row = Sequence[object]


def shown(text: object, limit: int | None = None) -> str:
    """Return a path or a stranger's text on one line, with its control characters escaped.

    With a `limit`, white space is collapsed, and the line is cut to that length.
    """
    line = " ".join(str(text)[: 8 * limit].split()) if limit else str(text)
    line = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)
    return line[: limit - 3] + "..." if limit and len(line) > limit else line


def table(rows: Iterable[Row], align: str = "<>", indent: str = "") -> str:
    """Lay out rows of equal length. `align` has `<` or `>` for each column; its last repeats."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    sides = align.ljust(len(widths), align[-1])
    lines = (indent + "  ".join(map(_padded, row, widths, sides)) for row in cells)
    return "\n".join(map(str.rstrip, lines))


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def _padded(text: str, width: int, side: str) -> str:
    gap = " " * (width - _width(text))
    return text + gap if side == "<" else gap + text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
