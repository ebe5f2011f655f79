"""`sakiyomi nboard`."""

from typing import Any

import click

from .cli.command import Command
from .cli.distributed import distributed_options
from .cli.options import load_game, search_options
from .cli.stdio import engine_process


@click.command(cls=Command)
@search_options
@distributed_options
def nboard(**options: Any) -> None:
    """Play Othello as an NBoard engine on standard input and output.

    Example: sakiyomi nboard --threads 4
    """
    from ..protocols.nboard.channel import Channel
    from ..protocols.nboard.engine import Engine

    with engine_process("othello", options) as make_searcher:
        weights, settings = load_game("othello", **options)
        Engine(Channel(), weights, settings, make_searcher).serve()
