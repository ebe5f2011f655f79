"""`sakiyomi nboard`."""

from typing import Any, BinaryIO

import click

from ..engine.player import SearcherMaker
from .cli.command import Command
from .cli.distributed import Spread, distributed_options
from .cli.options import load_game, search_options
from .cli.stdio import run_engine


@click.command(cls=Command)
@search_options
@distributed_options
def nboard(**options: Any) -> None:
    """Play Othello as an NBoard engine on standard input and output.

    Example: sakiyomi nboard --threads 4
    """
    from ..protocols.nboard.channel import Channel
    from ..protocols.nboard.engine import Engine

    def play(source: int, sink: BinaryIO, make_searcher: SearcherMaker) -> None:
        weights, settings = load_game("othello", **options)
        Engine(Channel(source, sink), weights, settings, make_searcher).serve()

    run_engine(play, Spread.take(options).searchers("othello"))
