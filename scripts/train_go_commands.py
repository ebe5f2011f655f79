"""`sakiyomi train go`."""

from pathlib import Path
from typing import Any

import click

from .errors import Command
from .numbers import Count, Number
from .train_options import common_options, seed_option, start


@click.group(context_settings={"show_default": True})
def go() -> None:
    """Train Go's priors and playout policy.

    Example: sakiyomi train go network games/ --output mine.npz
    """


@go.command(cls=Command)
@common_options("go-network.npz")
@click.option("--epochs", type=Count(1, 1000), default=2, help="Passes over the games.")
@click.option(
    "--rate", type=Number(0, 1, min_open=True), default=0.002, help="Adam's, at its peak."
)
@seed_option
def network(files: tuple[Path, ...], output: Path, **options: Any) -> None:
    """Fit the tree's priors, large patterns and a small network, to every move of the games.

    Example: sakiyomi train go network games.tar.xz more/ --output mine.npz
    """
    from .train_go_network import Training

    start(Training(**options), files, output)


@go.command(cls=Command)
@common_options("go-mm.npz")
@click.option(
    "--positions",
    type=Count(1, 10**9),
    default=300_000,
    help="About how many positions to train on. Each takes 6 kB of memory on 19x19.",
)
@click.option("--iterations", type=Count(1, 10_000), default=10, help="Rounds of fitting.")
@click.option(
    "--paper",
    is_flag=True,
    help="Give the priors only the 3x3 pattern and the edge, as the paper on UCT balancing does.",
)
@seed_option
def mm(files: tuple[Path, ...], output: Path, **options: Any) -> None:
    """Fit playouts and simple priors by minorization-maximization.

    FILES are SGF, or folders and archives of it.

    Example: sakiyomi train go mm games.tar.xz more/ --output mine.npz
    """
    from .train_go import Training

    start(Training(**options), files, output)
