"""`sakiyomi compile`."""

import time
from functools import partial

import click

from ..engine.errors import InputError
from .errors import Command
from .games import GAME, PLAYERS, make_player


@click.command(cls=Command)
@click.argument("game", type=GAME, required=False)
def compile(game: str | None) -> None:
    """Fill the compile cache, for one game or for all.

    Example: sakiyomi compile go
    """
    from ..engine.native.cache import cache_folder
    from ..engine.native.files import check_writable
    from ..engine.native.kernel import when_compiling

    try:
        check_writable(cache_folder() / "kernel")
    except OSError as error:
        raise InputError(
            f"can't write the cache in {cache_folder()}: {error.strerror}; set XDG_CACHE_HOME"
        ) from error
    for name in [game] if game else PLAYERS:
        started = time.perf_counter()
        with when_compiling(partial(click.echo, f"Compiling {name}...", err=True)):
            make_player(name)
        seconds = time.perf_counter() - started
        click.echo(f"{name} is ready after {seconds:.1f} s, in {cache_folder()}")
