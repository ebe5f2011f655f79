"""`sakiyomi gtp`."""

from typing import Any, BinaryIO

import click

from ..engine.player import SearcherMaker
from .cli.command import Command
from .cli.distributed import Spread, distributed_options
from .cli.options import load_game, search_options
from .cli.stdio import run_engine


@click.command(cls=Command)
@click.option(
    "--game",
    type=click.Choice(["go", "othello"], case_sensitive=False),
    default="go",
    show_default=True,
    help="The game to play.",
)
@search_options
@distributed_options
def gtp(game: str, **options: Any) -> None:
    """Play as a GTP engine on standard input and output.

    Example: sakiyomi gtp --seconds 5 --set ponder=true
    """
    from ..protocols.gtp.channel import Channel
    from ..protocols.gtp.engine import serve

    def play(source: int, sink: BinaryIO, make_searcher: SearcherMaker) -> None:
        weights, settings = load_game(game, **options)
        serve(game, Channel(source, sink), weights, settings, make_searcher)

    run_engine(play, Spread.take(options).searchers(game))
