"""`sakiyomi match`: games between any engines, ours or not."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..engine.errors import InputError
from ..engine.go.points import MAX_SIZE, MIN_SIZE
from ..engine.go.position import MAX_MOVES
from ..engine.go.rules import MAX_KOMI, RULES
from ..engine.search.clock import TimeControl
from .errors import Command
from .match_values import PerEngine, by_engine
from .numbers import Count, Number

if TYPE_CHECKING:
    from ..protocols.arena.othello_openings import ListedOpenings, RandomOpenings
    from ..protocols.arena.runner import Game, Plan

MAX_SECONDS = 1_000_000
OPENING_MOVES = 8
INTERRUPTED = 130  # the exit status that shells give for Ctrl-C


def _option(flag: str, metavar: str, kind: Any, text: str, **more: Any) -> Callable[[Any], Any]:
    more.setdefault("show_default", True)
    return click.option(flag, metavar=metavar, type=kind, help=text, **more)


def _options(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def decorate(function: Any) -> Any:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


_ERROR_RATE = Number(1e-9, 0.5, max_open=True)
_TIMEOUT = Number(0, MAX_SECONDS, min_open=True)

plan_options = _options(
    click.argument("engines", metavar="ENGINE ENGINE...", nargs=-1),
    _option("--games", "N", Count(1, 100_000), "Games for each pairing.", default=100),
    _option("--parallel", "N", Count(1, 256), "Games to play at once.", default=1),
    _option(
        "--output",
        "DIR",
        click.Path(file_okay=False, path_type=Path),
        "Keep the records and results here, and resume from them.",
    ),
    _option("--name", "NAME", str, "Name an engine; repeat it in their order.", multiple=True),
    _option(
        "--sprt",
        "ELO0 ELO1",
        Number(-2000, 2000),
        "Stop once a sequential test tells whether the first engine leads by ELO0 or ELO1.",
        nargs=2,
    ),
    _option("--sprt-alpha", "P", _ERROR_RATE, "The risk of wrongly accepting ELO1.", default=0.05),
    _option("--sprt-beta", "P", _ERROR_RATE, "The risk of wrongly accepting ELO0.", default=0.05),
)

clock_options = _options(
    _option("--time", "SECONDS", Count(0, MAX_SECONDS), "Main time for each side."),
    _option("--increment", "SECONDS", Number(0, MAX_SECONDS), "Added after each move (Fischer)."),
    _option("--byoyomi", "SECONDS", Count(1, MAX_SECONDS), "The length of an overtime period."),
    _option("--stones", "N", Count(1, 1000), "Moves to make in each period (Canadian)."),
    _option("--periods", "N", Count(1, 1000), "Periods of one move each (Japanese)."),
    click.option("--no-time-left", is_flag=True, help="Leave GTP engines to run their own clocks."),
)

timeout_options = _options(
    _option("--setup-timeout", "SECONDS", _TIMEOUT, "The wait for all but moves.", default=180),
    _option("--move-timeout", "SECONDS", _TIMEOUT, "The wait for an unclocked move.", default=300),
)


@click.group()
def match() -> None:
    """Play matches between any engines, and rate them."""


@match.command(cls=Command)
@plan_options
@_option("--size", "N", Count(MIN_SIZE, MAX_SIZE), "The board size.", default=19)
@_option("--komi", "POINTS", Number(-MAX_KOMI, MAX_KOMI), "7.5 by default; 0.5 with a handicap.")
@click.option(
    "--rules",
    type=click.Choice(list(RULES), case_sensitive=False),
    default="chinese",
    show_default=True,
    help="The rules of ko, suicide and scoring.",
)
@_option("--handicap", "N", Count(0, 9), "Black's handicap stones, on the fixed points.", default=0)
@_option("--referee", "COMMAND", str, "A GTP engine that scores the finished games.")
@_option(
    "--max-moves", "N", Count(1, MAX_MOVES), "Count a game at this length; 4 a point if unset."
)
@clock_options
@timeout_options
def go(**options: Any) -> None:
    """Play Go between GTP engines, with alternating colours.

    Each ENGINE is one quoted command. More than two play a round robin. With --output, the same
    command run again resumes the match.

    \b
    Example:
      sakiyomi match go "sakiyomi gtp --threads 1 --seconds 1" "gnugo --mode gtp --chinese-rules" \\
          --size 9 --games 100 --output games
    """
    from ..protocols.arena.go import GoMatch

    size, komi, handicap = options["size"], options["komi"], options["handicap"]
    game = GoMatch(
        size=size,
        komi=(0.5 if handicap else 7.5) if komi is None else komi,
        rules=options["rules"],
        handicap=handicap,
        max_moves=options["max_moves"] or 4 * size**2,
        clock=_time_control(options),
        time_left=not options["no_time_left"],
        referee=options["referee"],
        setup_timeout=options["setup_timeout"],
        move_timeout=options["move_timeout"],
    )
    _run(game, _plan(options))


@match.command(cls=Command)
@plan_options
@_option("--openings", "FILE", click.Path(path_type=Path), "Openings, one transcript a line.")
@_option(
    "--opening-moves",
    "N",
    Count(0, 50),
    f"Without --openings, the random moves that open a game; {OPENING_MOVES} if unset.",
)
@_option("--seed", "N", Count(0, 2**63 - 1), "Chooses the openings.", default=0)
@_option(
    "--depth",
    "[ENGINE=]N",
    PerEngine(Count(1, 60)),
    "The depth of every NBoard engine, or of the one with this number, counted from 1.",
    multiple=True,
)
@_option(
    "--protocol",
    "[ENGINE=]NAME",
    PerEngine(click.Choice(["gtp", "nboard"], case_sensitive=False)),
    "gtp or nboard, for every engine or for one; detected if unset.",
    multiple=True,
)
@clock_options
@timeout_options
def othello(**options: Any) -> None:
    """Play Othello between GTP and NBoard engines, each opening twice with colours swapped.

    Each ENGINE is one quoted command. More than two play a round robin. With --output, the same
    command run again resumes the match.

    \b
    Example:
      sakiyomi match othello "sakiyomi nboard --threads 1 --seconds 1" "ntest x" --depth 2=4 \\
          --openings xot.txt --games 100 --output games
    """
    from ..protocols.arena.othello import OthelloMatch

    plan, clock = _plan(options), _time_control(options)
    engines = len(plan.engines)
    depth, depths = by_engine("--depth", options["depth"], engines)
    protocol, protocols = by_engine("--protocol", options["protocol"], engines)
    game = OthelloMatch(
        openings=_openings(options["openings"], options["opening_moves"], options["seed"]),
        depth=depth,
        depths=depths,
        protocols={engine: protocol for engine in range(engines) if protocol} | protocols,
        clock=clock,
        time_left=not options["no_time_left"],
        setup_timeout=options["setup_timeout"],
        move_timeout=options["move_timeout"],
    )
    _run(game, plan)


def _openings(path: Path | None, moves: int | None, seed: int) -> ListedOpenings | RandomOpenings:
    from ..protocols.arena.othello_openings import ListedOpenings, RandomOpenings

    if path is None:
        return RandomOpenings(OPENING_MOVES if moves is None else moves, seed)
    if moves is not None:
        raise InputError("give --openings or --opening-moves, not both")
    return ListedOpenings(path, seed)


def _time_control(options: dict[str, Any]) -> TimeControl | None:
    flags = ("time", "increment", "byoyomi", "stones", "periods")
    if all(options[flag] is None for flag in flags):
        return None
    main, increment, period, stones, periods = (options[flag] or 0 for flag in flags)
    if (stones or periods) and not period:
        raise InputError("--stones and --periods need --byoyomi")
    if stones and periods:
        raise InputError("give --stones or --periods, not both")
    if increment and period:
        raise InputError("give --increment or --byoyomi, not both")
    if not main and not period:
        raise InputError("a clock needs --time of 1 or more, or --byoyomi")
    if period and not periods:
        stones = stones or 1
    return TimeControl(main, increment, period, stones, periods)


def _plan(options: dict[str, Any]) -> Plan:
    from ..protocols.arena.ratings import Sprt
    from ..protocols.arena.runner import Plan

    engines, names, sprt = options["engines"], options["name"], None
    if len(engines) < 2:
        raise InputError("a match needs two or more engines, each one quoted command")
    if len(names) > len(engines):
        raise InputError(f"--name is given {len(names)} times for {len(engines)} engines")
    if options["sprt"]:
        elo0, elo1 = options["sprt"]
        if len(engines) > 2:
            raise InputError("--sprt compares exactly two engines")
        if elo0 >= elo1:
            raise InputError("--sprt needs ELO0 below ELO1")
        sprt = Sprt(elo0, elo1, options["sprt_alpha"], options["sprt_beta"])
    return Plan(engines, options["games"], names, options["parallel"], options["output"], sprt)


def _run(game: Game, plan: Plan) -> None:
    from ..protocols.arena.runner import run_match

    report = run_match(game, plan)
    encoding = sys.stdout.encoding or "utf-8"  # a narrow one may lack the letters of a name
    click.echo(report.summary.encode(encoding, "replace").decode(encoding))
    if report.interrupted:
        advice = " Run the same command to resume." if plan.folder else ""
        click.echo(f"Interrupted.{advice}", err=True)
        raise SystemExit(INTERRUPTED)
