"""`sakiyomi train go`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ...cli.command import FILE, FOLDER, PATH, Command, Count, Number
from ...cli.options import options_of
from ..options import adam_option, common_options, output_option, seed_option, start, threads_option


@click.group()
def go() -> None:
    """Train Go's convolutional network, priors and playout policy.

    Example: sakiyomi train go network games/ --output mine.npz
    """


def _positions(default: int, kilobytes: int) -> Callable[[Any], Any]:
    text = f"About how many positions to train on. Each takes {kilobytes} kB of memory on 19x19."
    return click.option("--positions", type=Count(1, 10**9), default=default, help=text)


@go.command(cls=Command)
@common_options("go-distilled.bin.gz", needs_files=False)
@click.option("--teacher", type=FILE, help="A KataGo network. Unset, that of `download go`.")
@_positions(200_000, kilobytes=3)
@click.option(
    "--epochs", type=Number(0, 1000, min_open=True), default=4, help="Passes over the positions."
)
@click.option("--labels", type=FOLDER, help="A folder for the labels. Unset, OUTPUT.labels.")
@click.option("--weights", type=FILE, help="Go on from this network, which `distill` wrote.")
@click.option("--blocks", type=Count(1, 40), help="Residual blocks of a new network.  [default: 6]")
@click.option("--channels", type=Count(32, 512), help="Its width; 32s run best.  [default: 64]")
@click.option(
    "--batch",
    type=Count(4, 4096),
    default=64,
    help="Positions for each update, rounded down to fours.",
)
@click.option(
    "--rate",
    type=Number(0, 1000, min_open=True),
    default=0.01,
    help="The learning rate at its peak.",
)
@seed_option
def distill(**options: Any) -> None:
    """Train a small convolutional network to say what a larger one says. It needs PyTorch.

    The teacher labels positions that branch from the games in FILES, and games of its own.

    Example: sakiyomi train go distill games.tar.xz --output mine.bin.gz
    """
    from .distill import Distillation

    start(Distillation, **options)


@go.command(cls=Command)
@common_options("go-network.npz")
@click.option("--epochs", type=Count(1, 1000), default=2, help="Passes over the games.")
@adam_option
@seed_option
def network(**options: Any) -> None:
    """Fit the tree's priors, large patterns and a small network, to every move of the games.

    Example: sakiyomi train go network games.tar.xz more/ --output mine.npz
    """
    from .network import NetworkTraining

    start(NetworkTraining, **options)


@go.command(cls=Command)
@common_options("go-mm.npz")
@_positions(300_000, kilobytes=6)
@click.option("--iterations", type=Count(1, 10_000), default=10, help="Rounds of fitting.")
@click.option(
    "--paper",
    is_flag=True,
    help="Give the priors only the 3x3 pattern and the edge, as the paper on UCT balancing does.",
)
@seed_option
def mm(**options: Any) -> None:
    """Fit playouts and simple priors by minorization-maximization.

    FILES are SGF, or folders and archives of it.

    Example: sakiyomi train go mm games.tar.xz more/ --output mine.npz
    """
    from .mm import MmTraining

    start(MmTraining, **options)


@go.command(cls=Command)
@common_options("go-frequency.npz")
@_positions(300_000, kilobytes=3)
@seed_option
def frequency(**options: Any) -> None:
    """Weigh playouts' moves by how often each feature was played when it could be.

    Example: sakiyomi train go frequency games.tar.xz --output mine.npz
    """
    from .likelihood import FrequencyTraining

    start(FrequencyTraining, **options)


@go.command("maximum-likelihood", cls=Command)
@common_options("go-maximum-likelihood.npz")
@_positions(50_000, kilobytes=3)
@click.option("--iterations", type=Count(1, 100_000), default=60, help="For each round of fitting.")
@click.option("--filtering", type=Count(0, 10), default=0, help="Rounds that drop weak features.")
@click.option("--threshold", type=Number(0, 1), default=0.1, help="A weaker feature is dropped.")
@click.option("--scaling/--no-scaling", default=True, help="Without it, the paper's own steps.")
@seed_option
def maximum_likelihood(**options: Any) -> None:
    """Fit playouts by Kadowaki and Muramatsu's interior-point conjugate gradient.

    Example: sakiyomi train go maximum-likelihood games.tar.xz --filtering 3 --output mine.npz
    """
    from .likelihood import LikelihoodTraining

    start(LikelihoodTraining, **options)


@go.command(cls=Command)
@click.argument("files", nargs=-1, type=click.Path(True, path_type=Path))
@output_option("go-labels.jsonl", "labels")
@click.option("--positions", type=Count(1, 50_000), default=5500, help="How many in all.")
@click.option("--playouts", type=Count(1, 10**9), default=20_000, help="For each label.")
@click.option("--teacher", metavar="COMMAND", help="Fuego. Unset, Sakiyomi's own search labels.")
@click.option(
    "--timeout",
    type=Number(0, 10**6, min_open=True),
    default=600,
    help="Seconds to wait for the teacher's answer.",
)
@click.option("--size", type=Count(2, 19), default=9, help="Of self-play's board.")
@click.option("--komi", type=Number(-1000, 1000), default=7.5, help="For every position.")
@click.option("--game-playouts", type=Count(1, 10**6), default=1000, help="For a self-play move.")
@threads_option
@seed_option
def label(**options: Any) -> None:
    """Have a teacher value positions, for balancing. It adds to an output that has fewer.

    The positions are from each game of FILES in turn, which are SGF, or else from self-play.

    Example: sakiyomi train go label --teacher "fuego --nobook --quiet" --output labels.jsonl
    """
    from .labels import Labelling

    start(Labelling, **options)


def _balancing_options(default_output: str) -> Callable[[Any], Any]:
    return options_of(
        common_options(default_output, held_out=0.1),
        click.option("--iterations", type=Count(1, 1000), default=10, help="Passes over FILES."),
        click.option("--playouts", type=Count(1, 10**7), default=500, help="The paper's M and N."),
        click.option("--rate", type=Number(0, 10**9, min_open=True), default=10, help="The step."),
        click.option(
            "--regularisation",
            type=Number(0, 1),
            default=0,
            help="The weight of the squared distance from where the weights began.",
        ),
        click.option("--baseline", is_flag=True, help="Take V off each result, for less noise."),
        click.option(
            "--features",
            type=click.Choice(["paper", "all"], case_sensitive=False),
            default="paper",
            help="The paper's, from uniform playouts; or all of ours, from --weights.",
        ),
        click.option(
            "--weights",
            type=PATH,
            metavar="FILE",
            help="With --features all, begin with these, not the shipped ones.",
        ),
        seed_option,
    )


@go.command("simulation-balancing", cls=Command)
@_balancing_options("go-simulation-balancing.npz")
def simulation_balancing(**options: Any) -> None:
    """Bring the mean of playouts near the values in FILES, which `label` writes.

    Example: sakiyomi train go simulation-balancing labels.jsonl --output mine.npz
    """
    from .balancing import BalancingTraining

    start(BalancingTraining, **options)


@go.command("uct-balancing", cls=Command)
@_balancing_options("go-uct-balancing.npz")
@click.option(
    "--expand-threshold", type=Count(1, 10**9), default=30, help="Visits before a leaf expands."
)
@click.option("--rave", type=Number(0, 10**9), default=0, help="The search's setting `rave`.")
def uct_balancing(**options: Any) -> None:
    """Bring the value of a UCT search near the values in FILES, which `label` writes.

    Example: sakiyomi train go uct-balancing labels.jsonl --expand-threshold 30 --output mine.npz
    """
    from .balancing import BalancingTraining

    start(BalancingTraining, **options)
