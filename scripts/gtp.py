"""`sakiyomi gtp`."""

from typing import Any

import click

from .errors import Command
from .games import load_game
from .options import search_options
from .stdio import run_engine


@click.command(cls=Command)
@click.option(
    "--game",
    type=click.Choice(["go", "othello"], case_sensitive=False),
    default="go",
    show_default=True,
    help="The game to play.",
)
@search_options
def gtp(game: str, **options: Any) -> None:
    """Play as a GTP engine on standard input and output.

    Example: sakiyomi gtp --seconds 5 --set ponder=true
    """
    weights, settings = load_game(game, **options)
    from ..protocols.gtp.channel import Channel
    from ..protocols.gtp.engine import serve

    run_engine(lambda source, sink: serve(game, Channel(source, sink), weights, settings))
