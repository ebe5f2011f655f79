"""`sakiyomi uecda`."""

import gc
import re
import socket
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..engine.errors import InputError, quoted
from ..engine.games import DAIFUGO
from ..protocols.loading import notice_of_compiling
from .cli.command import FOLDER, INTERRUPTED, Command, Count, option
from .cli.options import load_game, search_options_with

CONNECT_SECONDS = 30
_say = partial(click.echo, err=True)


@click.command(cls=Command, context_settings={"show_default": True})
@click.option("--host", "-h", metavar="HOST", default="127.0.0.1", help="The server.")
@click.option("--port", "-p", metavar="N", type=Count(1, 65535), default=42485, help="Its port.")
@click.option(
    "--name", "-n", metavar="NAME", default="Sakiyomi", help="The server keeps 9 letters."
)
@option("--output", "DIR", FOLDER, "For the log.", default="uecda")
@search_options_with(
    seconds="Time for each search.", memory="Megabytes for the tree.  [default: 1]"
)
def uecda(host: str, port: int, name: str, output: Path, **options: Any) -> None:
    """Play a match of Daifugo on a UECda server.

    Without --playouts or --seconds, each search runs until its choice is clear.

    Example: sakiyomi uecda -h 127.0.0.1 -p 42485 -n Sakiyomi
    """
    from ..protocols.uecda.client import Client, Log
    from ..protocols.uecda.link import Link

    if not re.fullmatch(r"[ -~]+", name):
        raise InputError(f"the name must be in printable ASCII, not {quoted(name)}")
    with notice_of_compiling():
        player = DAIFUGO.make_player(*load_game("daifugo", **options))
    gc.freeze()  # a walk over numba's objects takes longer than a fast move
    output.mkdir(parents=True, exist_ok=True)
    log = Log(output, _say)
    with closing(Link(_connect(host, port))) as link:
        _say(f"Sakiyomi plays with {player.description}.")
        client = Client(link, player, log, _say)
        try:
            client.play_match(name)
        except KeyboardInterrupt:
            _say(f"Interrupted. The log is {log.path}.")
            raise SystemExit(INTERRUPTED) from None
    points = sum((5 - place) * games for place, games in enumerate(client.places))
    click.echo(
        f"Games: {client.games:,}. Points a game: {points / max(sum(client.places), 1):.3f}. "
        f"Refused: {client.refusals}. The log is {log.path}."
    )


def _connect(host: str, port: int) -> socket.socket:
    try:
        return socket.create_connection((host, port), CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot connect to {quoted(host)}, port {port}: {cause}") from error
