"""`sakiyomi nboard`."""

from typing import Any

import click

from .errors import Command
from .games import load_game
from .options import search_options
from .stdio import run_engine


@click.command(cls=Command)
@search_options
def nboard(**options: Any) -> None:
    """Play Othello as an NBoard engine on standard input and output.

    Example: sakiyomi nboard --threads 4
    """
    weights, settings = load_game("othello", **options)
    from ..protocols.nboard.channel import Channel
    from ..protocols.nboard.engine import Engine

    run_engine(lambda source, sink: Engine(Channel(source, sink), weights, settings).serve())
