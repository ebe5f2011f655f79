"""`sakiyomi reproduce`."""

import shutil
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from ...engine.errors import InputError
from ..cli.command import FILE, PATH, Command, Count, Number, option
from ..cli.distributed import MOST_SIMULATED_RANKS, costs_option
from ..cli.options import options_of
from ..match.options import output_options
from ..train.options import threads_option

ADVICE = """
Run one with: sakiyomi reproduce PAPER [--scale quick|paper] [--output DIR]
With --output, the same command resumes after an interruption."""
_MANY, _GAMES = Count(1, 10**7), Count(1, 10**5)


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


def _require(options: dict[str, Any], name: str, what: str) -> None:
    if not options[name]:
        raise InputError(f"this experiment needs {what}: give --{name} FILE")


def _paper(takes: str, **sizes: tuple[Any, str, float, float]) -> Callable[[Any], Any]:
    """Make a paper's command. Each size is a type, a help text, and its quick and paper values."""
    scales = click.Choice(["quick", "paper"], case_sensitive=False)
    text = f"quick takes some minutes; paper takes {takes}."
    shared = options_of(
        option("--scale", "NAME", scales, text, default="quick"),
        *(
            option(f"--{name.replace('_', '-')}", "N", kind, f"{what} [{quick:,}; paper {paper:,}]")
            for name, (kind, what, quick, paper) in sizes.items()
        ),
        output_options,
    )

    def make(function: Callable[..., None]) -> click.Command:
        @wraps(function)
        def at_scale(scale: str, **options: Any) -> None:
            usual = {name: row[2 if scale == "quick" else 3] for name, row in sizes.items()}
            function(**options | {name: usual[name] for name in usual if options[name] is None})

        return reproduce.command(cls=Command)(shared(at_scale))

    return make


@_paper(
    "days",
    positions=(_MANY, "Positions to train on.", 12_000, 300_000),
    iterations=(Count(1, 10**5), "For each round of fitting.", 40, 200),
    size=(Count(2, 19), "The matches' board.", 9, 19),
    playouts=(_MANY, "For a move of a match.", 300, 10_000),
    games=(_GAMES, "For each match.", 10, 200),
)
@option("--records", "PATH", PATH, "Games in SGF, or a folder or archive.")
@click.option("--scaling/--no-scaling", default=True, help="Without it, the paper's own steps.")
@threads_option
def go_maximum_likelihood(**options: Any) -> None:
    """Kadowaki and Muramatsu: Go's playout weights by maximum likelihood, with filtering.

    Example: sakiyomi reproduce go-maximum-likelihood --records games/ --games 100 --output runs
    """
    from .go.likelihood import MaximumLikelihood

    _require(options, "records", "professional games of Go as SGF")
    MaximumLikelihood(**options).run()


@_paper(
    "days",
    positions=(_MANY, "Positions to train on; one remedy takes as many more.", 100, 5000),
    test_positions=(_MANY, "Positions to test on.", 50, 500),
    game_playouts=(_MANY, "For a move of the games that give the positions.", 50, 1000),
    teacher_playouts=(_MANY, "For a label.", 1000, 20_000),
    iterations=(Count(1, 1000), "Passes over the positions.", 3, 60),
    playouts=(_MANY, "The paper's M and N.", 60, 500),
    rate=(Number(0, 10**6, min_open=True), "The step size.", 30, 10),
    match_playouts=(_MANY, "For our move in a match.", 100, 1000),
    games=(_GAMES, "For each match.", 4, 3700),
)
@option("--fuego", "PATH", str, "The teacher and opponent. Unset, `fuego` on the PATH, if any.")
@threads_option
def go_uct_balancing(fuego: str | None, **options: Any) -> None:
    """Watanabe, Yoshizoe and Kaneko: balancing Go's playouts, alone and inside UCT.

    Example: sakiyomi reproduce go-uct-balancing --positions 1000 --games 100 --output runs
    """
    from .go.balancing import UctBalancing

    UctBalancing(fuego=fuego or shutil.which("fuego"), **options).run()


@_paper(
    "hours",
    games=(Count(1, 10**6), "For each variant, in tens.", 400, 10_000),
    playouts=(Count(1, 10**6), "For each move.", 200, 5000),
)
@option("--records", "FILE", FILE, "Games; those held out of training are matched.")
@option("--weights", "FILE", FILE, "Weights in place of the shipped ones.")
def daifugo_glicine(**options: Any) -> None:
    """Ohto: the policy's match with the records, and what each part of the search adds.

    Example: sakiyomi reproduce daifugo-glicine --records games.txt --games 10000 --output runs
    """
    from .daifugo import Glicine

    _require(options, "records", "games of Daifugo")
    Glicine(**options).run()


@_paper("hours", games=(Count(2, 100_000), "For each row and pairing.", 10, 400))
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
def othello_virtual_rewards(**options: Any) -> None:
    """Nakamura and Nakamura: virtual loss, Thompson's virtual reward and none, under MP-MCTS.

    The ranks are simulated. With --output, the plots go there too.

    Example: sakiyomi reproduce othello-virtual-rewards --games 100 --ranks 16 --output runs
    """
    from .othello.matches import VirtualRewards

    VirtualRewards(**options).run()


@_paper(
    "days",
    seconds=(Number(0.001, 10**6), "For a problem or a move.", 0.02, 10.0),
    games=(_GAMES, "For each pairing.", 6, 48),
)
@option("--table", "N", click.Choice([*"124"]), "Only this table; repeatable.", multiple=True)
@option("--problems", "FILE", FILE, "For tables 1 and 4: lines of a position, a tab, the answer.")
@option("--openings", "FILE", FILE, "For table 2: where the games begin, as USI lines.")
@option("--parallel", "N", Count(1, 256), "Games to play at once.", default=1)
def shogi_evaluation_playouts(table: tuple[str, ...], **options: Any) -> None:
    """Takeuchi, Kaneko and Yamaguchi: evaluation functions in shogi's playouts.

    Example: sakiyomi reproduce shogi-evaluation-playouts --problems p.tsv --openings o.usi
    """
    from .shogi import EvaluationPlayouts

    tables = set(table or "124")
    if "2" in tables:
        _require(options, "openings", "shogi openings as USI lines")
    if tables - {"2"}:
        _require(options, "problems", "next-move problems")
    EvaluationPlayouts(tables, **options).run()
