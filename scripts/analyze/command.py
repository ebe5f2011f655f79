"""`sakiyomi analyze`."""

from pathlib import Path
from typing import Any

import click

from ..cli.command import Command, Number, option
from ..cli.console import ascii_option, open_console
from ..cli.options import force_option, search_options_with

_FILE = click.Path(readable=False, path_type=Path)
_PATH = click.Path(readable=False)  # kept as text, since a last slash asks for a folder


@click.command(cls=Command)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=_FILE)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a move, one a line.")
@option("--output", "PATH", _PATH, "Write the record with comments and variations added.")
@option("--html", "PATH", _PATH, "Write a page with the board, a graph and the candidates.")
@force_option
@option("--komi", "POINTS", Number(-1000, 1000), "Go's komi, in place of the record's.")
@ascii_option
@search_options_with(
    seconds="Time a position. Unset, up to 0.25; up to 1 for a second look; 5 for a lone position."
)
def analyze(files: tuple[Path, ...], plain: bool, **options: Any) -> None:
    """Show where games of Go, shogi or Othello turned.

    A FILE is SGF, GIB, NGF, UGF, KIF, KI2, CSA, JKF, USI, SFEN, GGF, WTHOR, PGN, OBF or a
    transcript; its first game is reviewed.
    A position without moves gets a table of its moves.
    With several files or a last slash, --output and --html name folders.

    Example: sakiyomi analyze game.sgf --html game.html
    """
    from .files import Batch

    if not Batch(files, open_console(plain), **options).run():
        raise SystemExit(1)
