"""`sakiyomi compile`."""

import time

import click

from ..engine.errors import InputError
from .errors import Command
from .games import GAME, load_go


@click.command(cls=Command)
@click.argument("game", type=GAME, required=False)
def compile(game: str | None) -> None:
    """Fill the compile cache, for one game or for all.

    Example: sakiyomi compile go
    """
    from ..engine.go.player import GoPlayer
    from ..engine.native.cache import cache_folder
    from ..engine.native.files import check_writable
    from ..engine.native.kernel import when_compiling

    try:
        check_writable(cache_folder() / "kernel")
    except OSError as error:
        raise InputError(
            f"can't write the cache in {cache_folder()}: {error.strerror}; set XDG_CACHE_HOME"
        ) from error
    started = time.perf_counter()
    with when_compiling(lambda: click.echo("Compiling go...", err=True)):
        GoPlayer(*load_go())
    click.echo(f"go is ready after {time.perf_counter() - started:.1f} s, in {cache_folder()}")
