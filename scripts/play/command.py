"""`sakiyomi play`."""

from typing import Any

import click

from ...engine.search.levels import LEVELS
from ..cli.command import Command, Count, Number, option
from ..cli.console import ascii_option, open_console
from ..cli.options import GAME, force_option, search_options_with

LATEST = ""  # what --resume is without a file


@click.command(cls=Command)
@click.argument("game", type=GAME)
@click.option(
    "--level",
    metavar="NAME",
    shell_complete=lambda ctx, param, begun: [name for name in LEVELS if name.startswith(begun)],
    help=f"{', '.join(LEVELS)}, or 1 to {len(LEVELS)}.  [default: easy]",
)
@click.option(
    "--color",
    type=click.Choice(["black", "white"], case_sensitive=False),
    help="Your side.  [default: black]",
)
@click.option(
    "--resume",
    metavar="[FILE]",
    type=click.Path(readable=False),
    is_flag=False,
    flag_value=LATEST,
    help="Go on with a saved game or any record; without FILE, with your last game.",
)
@option("--size", "N", Count(2, 19), "Go's board.  [default: 9]")
@option("--komi", "POINTS", Number(-1000, 1000), "Go's komi.  [default: 7.5; 0.5 with a handicap]")
@option(
    "--handicap", "N", str, "Black's stones in Go; in shogi, what White gives up, such as rook."
)
@option("--games", "N", Count(1, 100), "Games of Daifugo in a row.  [default: 3]")
@force_option
@ascii_option
@search_options_with(seconds="Time a move, in place of the level's.")
def play(game: str, plain: bool, **options: Any) -> None:
    """Play against the engine in the terminal.

    The game is kept after every move. During it, type help to see the commands.

    Example: sakiyomi play go --level beginner
    """
    from .setup import Setup

    Setup(game, open_console(plain), **options).play()
