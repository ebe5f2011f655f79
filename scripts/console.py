"""Finding out what the user's terminal can show."""

import io
import os
import sys

import click

from ..protocols.terminal.style import Style

ascii_option = click.option(
    "--ascii", "plain", is_flag=True, help="Show only ASCII; shogi's pieces become letters."
)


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
