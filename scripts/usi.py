"""`sakiyomi usi`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from .errors import Command
from .games import choose, load_weights_of
from .options import search_options
from .stdio import run_engine


@click.command(cls=Command)
@search_options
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

    choice = choose("shogi", **options)
    usi_options = Options(
        choice.settings, partial(load_weights_of, "shogi", choice.weights, ratings)
    )
    run_engine(lambda source, sink: Engine(Channel(source, sink), usi_options).serve())
