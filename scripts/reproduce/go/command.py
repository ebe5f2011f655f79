"""`sakiyomi reproduce go-maximum-likelihood` and `go-uct-balancing`."""

import shutil
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from ...cli.command import Command, Count, Number, option
from ...cli.options import options_of
from ...match.options import output_options
from ...train.options import threads_option
from ..data import DATA, require

# Each size of an experiment: its type, what it is, and its values at the quick and paper scales.
Sizes = Mapping[str, tuple[Any, str, float, float]]

_MANY = Count(1, 10**7)
LIKELIHOOD_SIZES: Sizes = {
    "positions": (_MANY, "Positions to train on.", 12_000, 300_000),
    "iterations": (Count(1, 10**5), "For each round of fitting.", 40, 200),
    "size": (Count(2, 19), "The matches' board.", 9, 19),
    "playouts": (_MANY, "For a move of a match.", 300, 10_000),
    "games": (Count(1, 10**5), "For each match.", 10, 200),
}
BALANCING_SIZES: Sizes = {
    "positions": (_MANY, "Positions to train on; one remedy takes as many more.", 100, 5000),
    "test_positions": (_MANY, "Positions to test on.", 50, 500),
    "game_playouts": (_MANY, "For a move of the games that give the positions.", 50, 1000),
    "teacher_playouts": (_MANY, "For a label.", 1000, 20_000),
    "iterations": (Count(1, 1000), "Passes over the positions.", 3, 60),
    "playouts": (_MANY, "The paper's M and N.", 60, 500),
    "rate": (Number(0, 10**6, min_open=True), "The step size.", 30, 10),
    "match_playouts": (_MANY, "For our move in a match.", 100, 1000),
    "games": (Count(1, 10**5), "For each match.", 4, 3700),
}


def _size_options(sizes: Sizes, paper_takes: str) -> Callable[[Any], Any]:
    scales = click.Choice(["quick", "paper"], case_sensitive=False)
    text = f"quick takes some minutes; paper takes {paper_takes}."
    return options_of(
        option("--scale", "NAME", scales, text, default="quick"),
        *(
            option(f"--{name.replace('_', '-')}", "N", kind, f"{what} [{quick:,}; paper {paper:,}]")
            for name, (kind, what, quick, paper) in sizes.items()
        ),
        threads_option,
        output_options,
    )


def _at_scale(sizes: Sizes, scale: str, options: dict[str, Any]) -> dict[str, Any]:
    usual = {name: row[2 if scale == "quick" else 3] for name, row in sizes.items()}
    return options | {name: value for name, value in usual.items() if options[name] is None}


@click.command("go-maximum-likelihood", cls=Command)
@_size_options(LIKELIHOOD_SIZES, "days")
@option(
    "--records",
    "PATH",
    click.Path(path_type=Path),
    "Professional games: SGF, or a folder or archive of it.",
    default=DATA / "go" / "pro-19x19.tar.xz",
)
@click.option("--scaling/--no-scaling", default=True, help="Without it, the paper's own steps.")
def go_maximum_likelihood(scale: str, **options: Any) -> None:
    """Kadowaki and Muramatsu: Go's playout weights by maximum likelihood, with filtering.

    Example: sakiyomi reproduce go-maximum-likelihood --positions 50000 --games 100 --output runs
    """
    from .likelihood import Experiment

    require(options["records"], "--records", "professional games of Go as SGF")
    Experiment(**_at_scale(LIKELIHOOD_SIZES, scale, options)).run()


@click.command("go-uct-balancing", cls=Command)
@_size_options(BALANCING_SIZES, "days")
@option("--fuego", "PATH", str, "The teacher and opponent. Unset, `fuego` on the PATH, if any.")
def go_uct_balancing(scale: str, fuego: str | None, **options: Any) -> None:
    """Watanabe, Yoshizoe and Kaneko: balancing Go's playouts, alone and inside UCT.

    Example: sakiyomi reproduce go-uct-balancing --positions 1000 --games 100 --output runs
    """
    from .balancing import Experiment

    options = _at_scale(BALANCING_SIZES, scale, options)
    Experiment(fuego=fuego or shutil.which("fuego"), **options).run()
