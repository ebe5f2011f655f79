"""`sakiyomi download`, the one command that uses the internet by itself."""

import hashlib
import logging
import sys
import tempfile
from pathlib import Path

import click

from ..engine.errors import InputError
from ..engine.go.convnet.download import DOWNLOAD, Download
from ..protocols.outputs import Output
from ..protocols.text import shown
from .cli.command import Command
from .cli.options import force_option


@click.command(cls=Command)
@click.argument("game", type=click.Choice(["go"], case_sensitive=False))
@click.option("--url", metavar="URL", help="Another address of the same file.")
@force_option
def download(game: str, url: str | None, force: bool) -> None:
    """Fetch KataGo's network b10c128 (11 MB), with which Go is played and reviewed from then on.

    Example: sakiyomi download go
    """
    path = DOWNLOAD.path
    if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == DOWNLOAD.sha256:
        return click.echo(f"The network is already in {shown(path)}.")
    if path.exists():
        Output(path, force=force)  # to refuse before the download
    data = _fetch(DOWNLOAD, url or DOWNLOAD.folder_url + DOWNLOAD.name)
    path.parent.mkdir(parents=True, exist_ok=True)
    Output(path, force=force).write(data)
    click.echo(f"The network is in {shown(path)}. It is David J. Wu's, from KataGo.")
    click.echo("Go now uses it by default; `--preset playouts` does without.")


def _fetch(wanted: Download, url: str) -> bytes:
    import pooch

    pooch.get_logger().setLevel(logging.ERROR)
    has_bar = sys.stderr.isatty()
    with tempfile.TemporaryDirectory() as folder:
        try:
            file = pooch.retrieve(url, wanted.sha256, wanted.name, folder, progressbar=has_bar)
        except OSError as error:  # those of `requests` too
            raise InputError(f"can't download {shown(url)}: {shown(str(error))}") from error
        except ValueError as error:
            raise InputError(f"{shown(url)} is not the network: its SHA-256 differs") from error
        return Path(file).read_bytes()
