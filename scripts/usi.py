"""`sakiyomi usi`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from ..engine.games import load_weights_of
from .cli.command import PATH, Command, option
from .cli.distributed import distributed_options
from .cli.options import choose, search_options
from .cli.stdio import engine_process


@click.command(cls=Command)
@search_options
@distributed_options
@option("--ratings", "FILE", PATH, "Move ratings in place of the shipped ones.")
@option("--book", "FILE", PATH, "An opening book in YaneuraOu's .db format.")
def usi(ratings: Path | None, book: Path | None, **options: Any) -> None:
    """Play shogi as a USI engine on standard input and output.

    Example: sakiyomi usi --preset qs-cutoff-diff --threads 1
    """
    from ..protocols.usi.channel import Channel
    from ..protocols.usi.engine import Engine
    from ..protocols.usi.options import Options

    with engine_process("shogi", options) as make_searcher:
        choice = choose("shogi", **options)
        load_weights = partial(load_weights_of, "shogi", choice.weights, ratings)
        usi_options = Options(choice.settings, load_weights, book)
        Engine(Channel(), usi_options, make_searcher).serve()
