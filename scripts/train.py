"""`sakiyomi train`."""

import shlex
import sys
from pathlib import Path
from typing import Any

import click

from .errors import Command
from .numbers import Count, Number


@click.group()
def train() -> None:
    """Train weights offline.

    Example: sakiyomi train go mm games/ --output mine.npz
    """


@train.group()
def go() -> None:
    """Train Go's playout policy and priors.

    Example: sakiyomi train go mm games/ --output mine.npz
    """


@go.command(cls=Command, context_settings={"show_default": True})
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    default="go-mm.npz",
    help="The weights file to write.",
)
@click.option(
    "--positions",
    type=Count(1, 10**9),
    default=300_000,
    help="About how many positions to train on. Each takes 6 kB of memory on 19x19.",
)
@click.option("--iterations", type=Count(1, 10_000), default=10, help="Rounds of fitting.")
@click.option(
    "--held-out",
    type=Number(0, 1, min_open=True, max_open=True),
    default=0.05,
    help="The share of the games that is only measured on.",
)
@click.option("--threads", type=Count(1, 256), help="Unset, one for each core.")
@click.option("--seed", type=Count(0), default=0, help="Chooses the positions.")
def mm(files: tuple[Path, ...], output: Path, **options: Any) -> None:
    """Fit by minorization-maximization, to SGF files, folders and archives.

    Example: sakiyomi train go mm games.tar.xz more/ --output mine.npz
    """
    from ..engine.native.files import check_writable

    check_writable(output)
    from ..engine.native.kernel import when_compiling
    from .train_go import Training

    with when_compiling(lambda: click.echo("Compiling as it goes, the first time only.", err=True)):
        Training(**options).run(files, output, shlex.join(["sakiyomi", *sys.argv[1:]]))
