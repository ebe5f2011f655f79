"""`sakiyomi usi`."""

from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import click

from ..engine.games import load_weights_of
from ..engine.player import SearcherMaker
from .cli.command import Command
from .cli.distributed import Spread, distributed_options
from .cli.options import choose, search_options
from .cli.stdio import run_engine


@click.command(cls=Command)
@search_options
@distributed_options
@click.option(
    "--ratings",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Move ratings in place of the shipped ones.",
)
def usi(ratings: Path | None, **options: Any) -> None:
    """Play shogi as a USI engine on standard input and output.

    Example: sakiyomi usi --preset qs-cutoff-diff --threads 1
    """
    from ..protocols.usi.channel import Channel
    from ..protocols.usi.engine import Engine
    from ..protocols.usi.options import Options

    def play(source: int, sink: BinaryIO, make_searcher: SearcherMaker) -> None:
        choice = choose("shogi", **options)
        load_weights = partial(load_weights_of, "shogi", choice.weights, ratings)
        usi_options = Options(choice.settings, load_weights)
        Engine(Channel(source, sink), usi_options, make_searcher).serve()

    run_engine(play, Spread.take(options).searchers("shogi"))
