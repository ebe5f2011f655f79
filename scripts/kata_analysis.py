"""`sakiyomi kata-analysis`."""

from typing import Any

import click

from ..engine.errors import InputError
from .cli.command import Command
from .cli.distributed import distributed_options
from .cli.options import load_game, search_options_with
from .cli.stdio import engine_process


@click.command("kata-analysis", cls=Command)
@search_options_with(
    playouts="Visits for a query that has no maxVisits.  [default: 500]",
    seconds="Time a turn for a query that has no maxTime.",
)
@distributed_options
def kata_analysis(**options: Any) -> None:
    """Analyse Go through KataGo's JSON protocol, on standard input and output.

    Example: sakiyomi kata-analysis --weights network.bin.gz
    """
    from ..engine.go.convnet.model_file import is_model
    from ..protocols.kata.engine import AnalysisEngine

    with engine_process("go", options) as make_searcher:
        weights, settings = load_game("go", **options)
        if not is_model(weights):
            raise InputError("this needs a network in KataGo's format, and can't use playouts")
        AnalysisEngine(weights, settings, make_searcher).serve()
