"""`sakiyomi train`."""

import shlex
import sys
from collections.abc import Callable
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


@train.group()
def othello() -> None:
    """Train Othello's evaluation and priors.

    Example: sakiyomi train othello patterns games/ --output mine.npz
    """


def _common_options(default_output: str) -> Callable[[Any], Any]:
    options = [
        click.argument("files", nargs=-1, required=True, type=click.Path(True, path_type=Path)),
        click.option(
            "--output",
            "-o",
            type=click.Path(dir_okay=False, path_type=Path),
            default=default_output,
            help="The weights file to write.",
        ),
        click.option(
            "--held-out",
            type=Number(0, 1, min_open=True, max_open=True),
            default=0.05,
            help="The share of the games that is only measured on.",
        ),
        click.option("--threads", type=Count(1, 256), help="Unset, one for each core."),
        click.option("--seed", type=Count(0), default=0, help="Chooses the positions."),
    ]

    def decorate(function: Any) -> Any:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def _run(training: Any, files: tuple[Path, ...], output: Path) -> None:
    from ..engine.native.files import check_writable
    from ..engine.native.kernel import when_compiling

    check_writable(output)
    with when_compiling(lambda: click.echo("Compiling as it goes, the first time only.", err=True)):
        training.run(files, output, shlex.join(["sakiyomi", *sys.argv[1:]]))


@go.command(cls=Command, context_settings={"show_default": True})
@_common_options("go-mm.npz")
@click.option(
    "--positions",
    type=Count(1, 10**9),
    default=300_000,
    help="About how many positions to train on. Each takes 6 kB of memory on 19x19.",
)
@click.option("--iterations", type=Count(1, 10_000), default=10, help="Rounds of fitting.")
def mm(files: tuple[Path, ...], output: Path, **options: Any) -> None:
    """Fit by minorization-maximization, to SGF files, folders and archives.

    Example: sakiyomi train go mm games.tar.xz more/ --output mine.npz
    """
    from .train_go import Training

    _run(Training(**options), files, output)


@othello.command(cls=Command, context_settings={"show_default": True})
@_common_options("othello-patterns.npz")
@click.option(
    "--positions",
    type=Count(1, 50_000_000),
    default=500_000,
    help="Positions to draw for each of the 15 stages. Each takes 300 bytes of memory.",
)
def patterns(files: tuple[Path, ...], output: Path, **options: Any) -> None:
    """Fit the patterns to the solver's and the search's labels, and the priors to the moves played.

    FILES are transcripts, GGF or WTHOR, or folders and archives of them.

    Example: sakiyomi train othello patterns WTH_2024.wtb more/ --output mine.npz
    """
    from .train_othello import Training

    _run(Training(**options), files, output)
