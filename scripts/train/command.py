"""`sakiyomi train`."""

from collections.abc import Callable
from typing import Any

import click

from ..cli.command import PATH, Command, Count, Number
from ..cli.options import options_of, pairs
from .go.command import go
from .options import adam_option, common_options, output_option, seed_option, start, threads_option


@click.group(context_settings={"show_default": True})
def train() -> None:
    """Train weights offline.

    Example: sakiyomi train go mm games/ --output mine.npz
    """


train.add_command(go)


@train.group()
def othello() -> None:
    """Train Othello's evaluation and priors.

    Example: sakiyomi train othello patterns games/ --output mine.npz
    """


@train.group()
def shogi() -> None:
    """Train shogi's network, or the move ratings and evaluation of the paper's players.

    Example: sakiyomi train shogi ratings games/ --output mine.npz
    """


@train.group()
def daifugo() -> None:
    """Train Daifugo's policies.

    Example: sakiyomi train daifugo records games.txt.xz --output mine.npz
    """


def _rate(default: float) -> Callable[[Any], Any]:
    return click.option("--rate", type=Number(0, 10), default=default, help="AdaGrad's step.")


def _improving(default_output: str, games: int, rate: float) -> Callable[[Any], Any]:
    return options_of(
        output_option(default_output),
        click.option("--weights", metavar="FILE", help="Begin with these, not the shipped ones."),
        click.option("--games", type=Count(1, 10**9), default=games, help="Games to play."),
        _rate(rate),
        seed_option,
    )


@daifugo.command(cls=Command)
@common_options("daifugo-records.npz", has_threads=False)
@click.option("--epochs", type=Count(1, 1000), default=3, help="Passes over the games.")
@_rate(0.25)
@seed_option
def records(**options: Any) -> None:
    """Fit the policy and the model of the opponents to games, by cross-entropy.

    Example: sakiyomi train daifugo records games.txt.xz uecda/ --output mine.npz
    """
    from .daifugo import RecordTraining

    start(RecordTraining, **options)


@daifugo.command("self-play", cls=Command)
@_improving("daifugo-self-play.npz", games=2000, rate=0.03)
@click.option("--playouts", type=Count(1, 10**6), default=1000, help="For each move.")
@threads_option
def self_play(**options: Any) -> None:
    """Fit the policy further, by cross-entropy, to the games of five searching players.

    Example: sakiyomi train daifugo self-play --weights mine.npz --output better.npz
    """
    from .daifugo import SelfPlayTraining

    start(SelfPlayTraining, **options)


@daifugo.command(cls=Command)
@_improving("daifugo-gradient.npz", games=300_000, rate=0.3)
def gradient(**options: Any) -> None:
    """Improve the policy by the gradient of its reward, among four of the model.

    Example: sakiyomi train daifugo gradient --weights mine.npz --output better.npz
    """
    from .daifugo import GradientTraining

    start(GradientTraining, **options)


@othello.command(cls=Command)
@common_options("othello-patterns.npz")
@click.option(
    "--positions",
    type=Count(1, 50_000_000),
    default=500_000,
    help="Positions to draw for each of the 15 stages. Each takes 300 bytes of memory.",
)
@seed_option
def patterns(**options: Any) -> None:
    """Fit the patterns to the solver's and the search's labels, and the priors to the moves played.

    FILES are transcripts, GGF or WTHOR, or folders and archives of them.

    Example: sakiyomi train othello patterns WTH_2024.wtb more/ --output mine.npz
    """
    from .othello import PatternTraining

    start(PatternTraining, **options)


@shogi.command(cls=Command)
@common_options("shogi-ratings.npz")
@click.option("--iterations", type=Count(1, 10_000), default=20, help="Rounds of fitting.")
def ratings(**options: Any) -> None:
    """Fit the move ratings by minorization-maximization, to games in CSA or as USI lines.

    Example: sakiyomi train shogi ratings floodgate.tar.xz --output mine.npz
    """
    from .shogi import RatingTraining

    start(RatingTraining, **options)


@shogi.command(cls=Command)
@common_options("shogi-evaluation.npz", needs_files=False)
@click.option("--teacher", metavar="COMMAND", required=True, help="The USI engine that labels.")
@click.option("--option", "changes", metavar="NAME=VALUE", multiple=True, help="For the teacher.")
@click.option(
    "--ask",
    metavar="LINE",
    default="go byoyomi 10",
    help="Sent for each position: a go, or a query such as gpsusi's `query eval`.",
)
@click.option(
    "--positions",
    type=Count(1, 50_000_000),
    default=100_000,
    help="Positions to generate. Each takes 2.5 kB of memory.",
)
@click.option("--playouts", type=Count(1, 10**6), default=50, help="For each move of self-play.")
@click.option(
    "--weights",
    type=PATH,
    metavar="FILE",
    multiple=True,
    help="For self-play, which otherwise has the shipped ratings and counts material.",
)
@seed_option
def evaluation(changes: tuple[str, ...], **options: Any) -> None:
    """Fit the evaluation to a teacher's scores of positions from self-play.

    Games branch off those in FILES, or else begin at the start.

    Example: sakiyomi train shogi evaluation games/ --teacher fairy-stockfish --ask "go depth 4"
    """
    from .shogi import EvaluationTraining

    start(EvaluationTraining, teacher_options=pairs("--option", changes), **options)


@shogi.command(cls=Command)
@common_options("shogi-network.npz")
@click.option("--epochs", type=Count(1, 10_000), default=6, help="Passes over the positions.")
@adam_option
@click.option("--weights", type=PATH, metavar="FILE", help="A network to start from.")
@seed_option
def network(**options: Any) -> None:
    """Fit the network to a teacher's scores and moves, and to its games' results.

    FILES hold PackedSfenValue records, as YaneuraOu's gensfen writes them.

    Example: sakiyomi train shogi network depth4.bin more.bin --output mine.npz
    """
    from .shogi import NetworkTraining

    start(NetworkTraining, **options)
