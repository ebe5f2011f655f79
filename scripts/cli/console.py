"""The user's terminal: what it can show, its colours, and tables."""

import io
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass

import click

from ...protocols.text import Row, table

# Boards set both colours of each cell, so that they read the same on light and dark terminals.
_CODES = {
    "bold": "1",
    "dim": "2",
    "red": "31",
    "yellow": "33",
    "cyan": "36",
    "black": "38;5;16",
    "white": "38;5;231",
    "brown": "38;5;94",
    "crimson": "38;5;160",
    "navy": "38;5;19",
    "mint": "38;5;120",
    "on_wood": "48;5;179",
    "on_straw": "48;5;223",
    "on_felt": "48;5;28",
    "on_paper": "48;5;231",
    "on_mark": "48;5;209",
}

ascii_option = click.option(
    "--ascii", "plain", is_flag=True, help="Show only ASCII; shogi's pieces become letters."
)


@dataclass(frozen=True)
class Style:
    color: bool = False
    plain: bool = True  # ASCII only

    def paint(self, text: str, *looks: str) -> str:
        if not (self.color and looks):
            return text
        return f"\x1b[{';'.join(_CODES[look] for look in looks)}m{text}\x1b[0m"


def open_console(plain: bool) -> Style:
    """Return the style that suits standard output, and let no character stop the program."""
    for stream in (sys.stdin, sys.stdout):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        "●▲歩▁♠".encode(sys.stdout.encoding or "ascii")
    except UnicodeEncodeError:
        plain = True
    is_wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return Style(sys.stdout.isatty() and is_wanted, plain)


def print_table(title: str, heads: Row, rows: Iterable[Row], align: str = "<>") -> None:
    click.echo(f"\n{title}\n{table([heads, *rows], align)}")
