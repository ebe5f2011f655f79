"""`sakiyomi reproduce`."""

from pathlib import Path
from typing import Any

import click

from ..cli.command import Command, Count, Number, option
from ..cli.distributed import MOST_SIMULATED_RANKS, costs_option
from ..match.options import output_options
from .data import DATA, require
from .go.command import go_maximum_likelihood, go_uct_balancing

SHOGI_DATA = DATA / "shogi"
# Seconds for a problem and for a move, and games for a pairing.
SHOGI_SCALES = {"quick": (0.02, 6), "paper": (10.0, 48)}
DAIFUGO_SCALES = {"quick": (400, 200), "paper": (10_000, 5000)}  # games, and playouts a move
ADVICE = """
Run one with: sakiyomi reproduce PAPER [--scale quick|paper] [--output DIR]
With --output, the same command resumes after an interruption."""
OTHELLO_GAMES = {"quick": 10, "paper": 400}
_FILE = click.Path(dir_okay=False, path_type=Path)


@click.group(invoke_without_command=True, subcommand_metavar="[PAPER [OPTIONS]]")
@click.pass_context
def reproduce(ctx: click.Context) -> None:
    """Rerun a paper's experiments beside its own results.

    Without a PAPER, list them.

    Example: sakiyomi reproduce othello-virtual-rewards
    """
    if ctx.invoked_subcommand is None:
        for name, paper in sorted(reproduce.commands.items()):
            about = " ".join((paper.help or "").partition("\n\n")[0].split())
            click.echo(f"{name}\n{click.wrap_text(about, 96, '    ', '    ')}")
        click.echo(ADVICE)


reproduce.add_command(go_maximum_likelihood)
reproduce.add_command(go_uct_balancing)


@reproduce.command("daifugo-glicine", cls=Command)
@option(
    "--scale",
    "NAME",
    click.Choice(list(DAIFUGO_SCALES), case_sensitive=False),
    "quick takes some minutes; paper takes hours.",
    default="quick",
)
@option("--games", "N", Count(1, 10**6), "For each variant, in tens, in place of the scale's.")
@option("--playouts", "N", Count(1, 10**6), "For each move, in place of the scale's.")
@option(
    "--records",
    "FILE",
    _FILE,
    "Games, of which those that training holds out are matched.",
    default=DATA / "daifugo" / "selfplay.txt.xz",
)
@option("--weights", "FILE", _FILE, "Weights in place of the shipped ones.")
@output_options
def daifugo_glicine(scale: str, games: int | None, playouts: int | None, **options: Any) -> None:
    """Ohto: the policy's match with the records, and what each part of the search adds.

    Example: sakiyomi reproduce daifugo-glicine --games 10000 --playouts 1000 --output runs
    """
    from .daifugo import Experiment

    require(options["records"], "--records", "games of Daifugo")
    usual_games, usual_playouts = DAIFUGO_SCALES[scale]
    Experiment(games or usual_games, playouts or usual_playouts, **options).run()


@reproduce.command("othello-virtual-rewards", cls=Command)
@option(
    "--scale",
    "NAME",
    click.Choice(list(OTHELLO_GAMES), case_sensitive=False),
    "quick takes some minutes; paper takes hours.",
    default="quick",
)
@option("--games", "N", Count(2, 100_000), "For each row and pairing, in place of the scale's.")
@option("--seconds", "S", Number(0.0001, 100), "Virtual time for a move.", default=0.001)
@option(
    "--ranks",
    "N",
    Count(1, MOST_SIMULATED_RANKS),
    "Simulated ranks; repeatable.",
    multiple=True,
    default=(2, 4, 8, 16, 32, 64),
)
@costs_option
@output_options
def othello_virtual_rewards(scale: str, games: int | None, **options: Any) -> None:
    """Nakamura and Nakamura: virtual loss, Thompson's virtual reward and none, under MP-MCTS.

    The ranks are simulated. With --output, the plots go there too.

    Example: sakiyomi reproduce othello-virtual-rewards --games 100 --ranks 16 --output runs
    """
    from .othello import Experiment

    Experiment(games or OTHELLO_GAMES[scale], **options).run()


@reproduce.command("shogi-evaluation-playouts", cls=Command)
@option(
    "--scale",
    "NAME",
    click.Choice(list(SHOGI_SCALES), case_sensitive=False),
    "quick takes some minutes; paper takes days.",
    default="quick",
)
@option("--seconds", "S", Number(0.001, 10**6), "For a problem or a move, in place of the scale's.")
@option("--games", "N", Count(1, 100_000), "For each pairing, in place of the scale's.")
@option(
    "--table", "N", click.Choice(["1", "2", "4"]), "Only this table; repeatable.", multiple=True
)
@option(
    "--problems",
    "FILE",
    _FILE,
    "Lines of a position, a tab and the answer.",
    default=SHOGI_DATA / "next-move.tsv.xz",
)
@option(
    "--openings",
    "FILE",
    _FILE,
    "Where the games begin.",
    default=SHOGI_DATA / "openings-balanced-24ply.usi.xz",
)
@option("--parallel", "N", Count(1, 256), "Games to play at once.", default=1)
@output_options
def shogi_evaluation_playouts(
    scale: str, seconds: float | None, games: int | None, table: tuple[str, ...], **options: Any
) -> None:
    """Takeuchi, Kaneko and Yamaguchi: evaluation functions in shogi's playouts.

    Example: sakiyomi reproduce shogi-evaluation-playouts --seconds 0.1 --games 48 --output runs
    """
    from .shogi import Experiment

    tables = set(table or "124")
    if "2" in tables:
        require(options["openings"], "--openings", "shogi openings as USI lines")
    if tables - {"2"}:
        require(options["problems"], "--problems", "next-move problems")
    usual_seconds, usual_games = SHOGI_SCALES[scale]
    experiment = Experiment(seconds or usual_seconds, games or usual_games, **options)
    experiment.run(tables)
