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

parallel_option = option("--parallel", "N", Count(1, 256), "Games to play at once.", default=1)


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


def _require(scale: str, given: object, flag: str, what: str) -> None:
    """Days of work must not go into stand-ins for the real data by an oversight."""
    if scale == "paper" and not given:
        raise InputError(f"--scale paper needs {what}: give {flag}; --help says where to find some")


def _only(flag: str, what: str, choices: str) -> Callable[[Any], Any]:
    """Make an option that keeps to some of an experiment's parts."""
    names = choices.split()
    kind, text = click.Choice(names, case_sensitive=False), f"{what}; repeatable. Unset, all of"
    text = f"Only this {text}: {', '.join(names)}."
    return option(flag, "NAME", kind, text, multiple=True, default=names, show_default=False)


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
        click.option(
            "--set",
            "changes",
            metavar="KEY=VALUE",
            multiple=True,
            help="A setting for all of the paper's players.",
        ),
        output_options,
    )

    def make(function: Callable[..., None]) -> click.Command:
        @wraps(function)
        def at_scale(scale: str, **options: Any) -> None:
            usual = {name: row[2 if scale == "quick" else 3] for name, row in sizes.items()}
            unset = {name: usual[name] for name in usual if options[name] is None}
            function(scale, **options | unset)

        return reproduce.command(cls=Command)(shared(at_scale))

    return make


@_paper(
    "days",
    positions=(_MANY, "Positions to train on.", 6000, 300_000),
    iterations=(Count(1, 10**5), "For each round of fitting.", 40, 200),
    size=(Count(2, 19), "The matches' board.", 9, 19),
    playouts=(_MANY, "For a move of a match.", 300, 10_000),
    games=(_GAMES, "For each match.", 6, 200),
)
@option("--records", "PATH", PATH, "Games in SGF, or a folder or archive.")
@option("--threshold", "X", Number(0, 1), "Filtering drops a weaker feature.", default=0.1)
@click.option("--scaling/--no-scaling", default=True, help="Without it, the paper's own steps.")
@_only("--filtering", "round's weights in the matches", "1 2 3")
@_only("--baseline", "opponent, which counts patterns or all features", "patterns frequency")
@threads_option
@parallel_option
def go_maximum_likelihood(scale: str, **options: Any) -> None:
    """Kadowaki and Muramatsu: Go's playout weights by maximum likelihood, with filtering.

    The paper learns from professional games. Andries Brouwer's Database of Go Games publishes
    such games; without --records, the quick scale learns from self-play.

    \b
    https://homepages.cwi.nl/~aeb/go/games/
    https://github.com/p-zach/go-db

    Example: sakiyomi reproduce go-maximum-likelihood --records games/ --games 100 --output runs
    """
    from .go.likelihood import MaximumLikelihood

    _require(scale, options["records"], "--records", "professional games of Go as SGF")
    MaximumLikelihood(**options).run()


@_paper(
    "days",
    order_games=(Count(0, 10**5), "Games of self-play to learn widening's order from.", 0, 1000),
    positions=(_MANY, "Positions to train on; one remedy takes as many more.", 100, 5000),
    test_positions=(_MANY, "Positions to test on.", 50, 500),
    game_playouts=(_MANY, "For a move of the games that give the positions and order.", 50, 1000),
    teacher_playouts=(_MANY, "For a label.", 1000, 20_000),
    iterations=(Count(1, 1000), "Passes over the positions.", 3, 60),
    playouts=(_MANY, "The paper's M and N.", 60, 500),
    rate=(Number(0, 10**6, min_open=True), "The step size.", 30, 10),
    match_playouts=(_MANY, "For our move in a match.", 100, 1000),
    games=(_GAMES, "For each match.", 4, 3700),
)
@option("--records", "PATH", PATH, "Games on 9x9 to learn the order from, in place of self-play.")
@_only(
    "--method",
    "training",
    "SB UCTB-1 UCTB-3 UCTB-5 UCTB-10 UCTB-30 regularised 2x-positions RAVE UCTB-100",
)
@_only("--widening", "search in the matches", "on off")
@option("--fuego", "PATH", str, "The teacher and opponent. Unset, `fuego` on the PATH, if any.")
@threads_option
@parallel_option
def go_uct_balancing(_: str, fuego: str | None, **options: Any) -> None:
    """Watanabe, Yoshizoe and Kaneko: balancing Go's playouts, alone and inside UCT.

    The positions come from self-play, as in the paper. It has Fuego label them, and learns
    widening's order from the games on CGOS below, which --records reads once they are unpacked.
    With neither --records nor --order-games, the shipped order is used.

    \b
    https://github.com/svn2github/fuego
    http://www.yss-aya.com/cgos9_201101_201204_2500over.cab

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
@_only(
    "--part", "part; flat is amplification on a flat policy", "amplification prior inference flat"
)
def daifugo_glicine(_: str, **options: Any) -> None:
    """Ohto: the policy's match with the records, and what each part of the search adds.

    The paper's records are its own player's games, and it names no place to get them. Without
    --records, ours plays some likewise. `sakiyomi match daifugo --output` records the games of any
    clients, such as Glicine's successor Blauweregen:

    \b
    https://github.com/YuriCat/FujiGokoroUECda

    Example: sakiyomi reproduce daifugo-glicine --records games.txt --games 10000 --output runs
    """
    from .daifugo import Glicine

    Glicine(**options).run()


@_paper(
    "hours",
    games=(Count(2, 100_000), "For each row and pairing.", 4, 400),
    repeats=(Count(1, 1000), "Of the searches that show the trees' shapes.", 10, 50),
)
@option("--seconds", "S", Number(0.0001, 100), "Virtual time a move at our costs.", default=0.001)
@option(
    "--ranks",
    "N",
    Count(1, MOST_SIMULATED_RANKS),
    "Simulated ranks; repeatable.",
    multiple=True,
    default=(2, 4, 8, 16, 32, 64),
)
@_only("--mode", "limit on a search", "paper-costs equal-time equal-simulations paper-simulations")
@_only("--pairing", "match", "loss-thompson loss-none thompson-none")
@costs_option
def othello_virtual_rewards(_: str, **options: Any) -> None:
    """Nakamura and Nakamura: virtual loss, Thompson's virtual reward and none, under MP-MCTS.

    The ranks are simulated, and it needs no records. --costs changes ours, not the paper's.

    Example: sakiyomi reproduce othello-virtual-rewards --games 100 --ranks 16 --output runs
    """
    from .othello.matches import VirtualRewards

    VirtualRewards(**options).run()


@_paper(
    "days",
    seconds=(Number(0.001, 10**6), "For a problem or a move.", 0.02, 10.0),
    games=(_GAMES, "For each pairing.", 6, 48),
)
@option("--playouts", "N", _MANY, "In place of --seconds, so that the machine doesn't matter.")
@_only("--table", "table; hard is 1 and 4 on hard problems, with sweeps", "1 2 4 hard")
@option("--problems", "FILE", FILE, "Lines of a position, a tab, and the answer.")
@option("--openings", "FILE", FILE, "For table 2: where the games begin, as USI lines.")
@parallel_option
def shogi_evaluation_playouts(scale: str, **options: Any) -> None:
    """Takeuchi, Kaneko and Yamaguchi: evaluation functions in shogi's playouts.

    The paper's problems are in the Japan Shogi Association's two books "Rakuraku Tsugi no Itte".
    Below are public positions without answers, a few problems with them, and openings. Without
    --problems or --openings, the quick scale takes them from self-play.

    \b
    https://github.com/tayayan/cshogi_util (nextmove_puzzle)
    https://github.com/sunfish-shogi/sunfish4 (kifu/problem)
    https://github.com/yssaya/komaochi (opening)

    Example: sakiyomi reproduce shogi-evaluation-playouts --problems p.tsv --openings o.usi
    """
    from .shogi.tables import EvaluationPlayouts

    if "2" in options["table"]:
        _require(scale, options["openings"], "--openings", "shogi openings as USI lines")
    if {*options["table"]} - {"2"}:
        _require(scale, options["problems"], "--problems", "next-move problems")
    EvaluationPlayouts(**options).run()
