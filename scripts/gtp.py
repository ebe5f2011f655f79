"""`sakiyomi gtp`."""

from typing import Any

import click

from .cli.command import Command
from .cli.distributed import distributed_options
from .cli.options import load_game, search_options
from .cli.stdio import engine_process


@click.command(cls=Command)
@click.option(
    "--game",
    type=click.Choice(["go", "othello"], case_sensitive=False),
    default="go",
    show_default=True,
    help="The game to play.",
)
@click.option(
    "--name",
    default="Sakiyomi",
    show_default=True,
    help="The reply to `name`. Lizzie shows the lead only if it begins with KataGo.",
)
@search_options
@distributed_options
def gtp(game: str, name: str, **options: Any) -> None:
    """Play as a GTP engine on standard input and output.

    Example: sakiyomi gtp --seconds 5 --set ponder=true
    """
    from ..protocols.gtp.channel import Channel
    from ..protocols.gtp.engine import serve

    with engine_process(game, options) as make_searcher:
        weights, settings = load_game(game, **options)
        serve(game, name, Channel(), weights, settings, make_searcher)
