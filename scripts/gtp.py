"""`sakiyomi gtp`."""

import os
import sys
import threading
from typing import Any

import click

from .errors import Command
from .games import GAME, load_go
from .options import search_options


@click.command(cls=Command)
@click.option("--game", type=GAME, default="go", show_default=True, help="The game to play.")
@search_options
def gtp(game: str, **options: Any) -> None:
    """Play as a GTP engine on standard input and output.

    Example: sakiyomi gtp --seconds 5 --set ponder=true
    """
    weights, settings = load_go(**options)
    from ..protocols.gtp.channel import Channel
    from ..protocols.gtp.engine import serve_go

    status = 0
    try:
        serve_go(Channel(sys.stdin.fileno(), sys.stdout.buffer), weights, settings)
    except KeyboardInterrupt:
        status = 130
    except BrokenPipeError:
        os._exit(0)  # the controller has gone, and a last flush would only fail again
    if any(thread.name == "compile" for thread in threading.enumerate()):
        os._exit(status)  # Python's shutdown would pull LLVM out from under that thread
    sys.exit(status)
