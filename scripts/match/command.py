"""`sakiyomi match`: games between any engines, ours or not."""

from pathlib import Path
from typing import Any

import click

from ...engine.errors import InputError
from ...engine.go.rules.points import MAX_SIZE, MIN_SIZE
from ...engine.go.rules.position import MAX_MOVES
from ...engine.go.rules.rule_sets import MAX_KOMI, RULES
from ..cli.command import Command, Count, Number, option
from .daifugo import daifugo
from .options import (
    PerEngine,
    by_engine,
    clock_options,
    plan_of,
    plan_options,
    run,
    timeout_options,
    timing_of,
)
from .shogi import shogi

OPENING_MOVES = 8


@click.group()
def match() -> None:
    """Play matches between any engines, and rate them.

    Example: sakiyomi match go "sakiyomi gtp --seconds 1" "gnugo --mode gtp" --size 9
    """


match.add_command(shogi)
match.add_command(daifugo)


@match.command(cls=Command)
@plan_options
@option("--size", "N", Count(MIN_SIZE, MAX_SIZE), "The board size.", default=19)
@option("--komi", "POINTS", Number(-MAX_KOMI, MAX_KOMI), "7.5 by default; 0.5 with a handicap.")
@click.option(
    "--rules",
    type=click.Choice(list(RULES), case_sensitive=False),
    default="chinese",
    show_default=True,
    help="The rules of ko, suicide and scoring.",
)
@option("--handicap", "N", Count(0, 9), "Black's handicap stones, on the fixed points.", default=0)
@option("--referee", "COMMAND", str, "A GTP engine that scores the finished games.")
@option("--max-moves", "N", Count(1, MAX_MOVES), "Count a game at this length; 4 a point if unset.")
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
    from ...protocols.arena.games.go import GoMatch

    size, komi, handicap = options["size"], options["komi"], options["handicap"]
    game = GoMatch(
        size=size,
        komi=(0.5 if handicap else 7.5) if komi is None else komi,
        rules=options["rules"],
        handicap=handicap,
        max_moves=options["max_moves"] or 4 * size**2,
        timing=timing_of(options),
        referee=options["referee"],
    )
    run(game, plan_of(options))


@match.command(cls=Command)
@plan_options
@option("--openings", "FILE", click.Path(path_type=Path), "Openings, one transcript a line.")
@option(
    "--opening-moves",
    "N",
    Count(0, 50),
    f"Without --openings, the random moves that open a game; {OPENING_MOVES} if unset.",
)
@option("--seed", "N", Count(0, 2**63 - 1), "Chooses the openings.", default=0)
@option(
    "--depth",
    "[ENGINE=]N",
    PerEngine(Count(1, 60)),
    "The depth of every NBoard engine, or of the one with this number, counted from 1.",
    multiple=True,
)
@option(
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
    from ...protocols.arena.games.othello import OthelloMatch, RandomOpenings, read_openings

    plan, timing = plan_of(options), timing_of(options)
    engines = len(plan.engines)
    depth, depths = by_engine("--depth", options["depth"], engines)
    protocol, protocols = by_engine("--protocol", options["protocol"], engines)
    path, moves, seed = options["openings"], options["opening_moves"], options["seed"]
    if path and moves is not None:
        raise InputError("give --openings or --opening-moves, not both")
    random = RandomOpenings(OPENING_MOVES if moves is None else moves, seed)
    game = OthelloMatch(
        openings=read_openings(path, seed) if path else random,
        depth=depth,
        depths=depths,
        protocols={engine: protocol for engine in range(engines) if protocol} | protocols,
        timing=timing,
    )
    run(game, plan)
