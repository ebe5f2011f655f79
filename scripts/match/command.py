"""`sakiyomi match`: games between any engines, ours or not."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ...engine.daifugo.rules.cards import SEATS
from ...engine.errors import InputError, quoted
from ...engine.go.rules.points import MAX_SIZE, MIN_SIZE
from ...engine.go.rules.position import MAX_MOVES
from ...engine.go.rules.rule_sets import MAX_KOMI, RULES
from ...engine.shogi.rules.position import MAX_PLIES
from ..cli.command import PATH, Command, Count, Number, option
from .options import (
    MAX_SECONDS,
    PerEngine,
    by_engine,
    clock_options,
    output_options,
    plan_of,
    plan_options,
    run,
    show_report,
    timeout_options,
    timing_of,
)

OPENING_MOVES = 8
_SECONDS, _GAMES, _SEED = Number(0, MAX_SECONDS), Count(1, 100_000), Count(0, 2**63 - 1)


@click.group()
def match() -> None:
    """Play matches between any engines, and rate them.

    Example: sakiyomi match go "sakiyomi gtp --seconds 1" "gnugo --mode gtp" --size 9
    """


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
@option("--openings", "FILE", PATH, "Openings, one transcript a line.")
@option(
    "--opening-moves",
    "N",
    Count(0, 50),
    f"Without --openings, the random moves that open a game; {OPENING_MOVES} if unset.",
)
@option("--seed", "N", _SEED, "Chooses the openings.", default=0)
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
    from ...protocols.arena.games.othello.match import OthelloMatch, RandomOpenings, read_openings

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


@match.command(cls=Command)
@plan_options
@option("--openings", "FILE", PATH, "Openings, as USI lines or CSA games.")
@option("--seed", "N", _SEED, "Shuffles the openings.", default=0)
@option(
    "--option",
    "[ENGINE=]NAME=VALUE",
    PerEngine(click.STRING),
    "A USI option of every engine, or of the one with this number, counted from 1.",
    multiple=True,
)
@option(
    "--go",
    "[ENGINE=]TEXT",
    PerEngine(click.STRING),
    "Without a clock, the words after `go`, such as 'nodes 1000'.",
    multiple=True,
)
@option("--max-moves", "N", Count(1, MAX_PLIES), "A game is drawn at this length.", default=256)
@option("--time", "SECONDS", _SECONDS, "Main time for each side.")
@option("--increment", "SECONDS", _SECONDS, "Added for each move (Fischer).")
@option("--byoyomi", "SECONDS", _SECONDS, "The time for each move after the main time.")
@option("--margin", "SECONDS", _SECONDS, "How far a move may overrun the clock.", default=0)
@timeout_options
def shogi(**options: Any) -> None:
    """Play shogi between USI engines, each opening twice with colours swapped.

    Each ENGINE is one quoted command. More than two play a round robin. With --output, the same
    command run again resumes the match.

    \b
    Example:
      sakiyomi match shogi "sakiyomi usi --threads 1" fairy-stockfish --option "2=Skill Level=0" \\
          --byoyomi 0.5 --margin 0.1 --openings openings.usi --games 100 --output games
    """
    from ...protocols.arena.games.shogi import START_ONLY, ShogiMatch, read_openings

    plan, path, max_moves = plan_of(options), options["openings"], options["max_moves"]
    go, gos = by_engine("--go", options["go"], len(plan.engines))
    game = ShogiMatch(
        timing=timing_of(options),
        go=go or "",
        gos=gos,
        options=_usi_options(options["option"], len(plan.engines)),
        openings=read_openings(path, options["seed"], max_moves) if path else START_ONLY,
        max_moves=max_moves,
    )
    values = [value for each in game.options.values() for value in each.values() if value]
    run(game, replace(plan, files=[*values, *_files_in_folders(values)]))


def _files_in_folders(values: Sequence[str]) -> list[str]:
    """An option such as YaneuraOu's EvalDir names the folder that holds the weights."""
    return [str(file) for value in values if os.path.isdir(value) for file in Path(value).glob("*")]


def _usi_options(
    given: Sequence[tuple[int | None, str]], engines: int
) -> dict[int, dict[str, str]]:
    """Return each engine's options, in the order given. Its own value beats the one for all."""
    by_name = dict[str, list[tuple[int | None, str]]]()
    for number, text in given:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise InputError(f"--option needs NAME=VALUE, not {quoted(text)}")
        by_name.setdefault(name, []).append((number, value))
    chosen: dict[int, dict[str, str]] = {engine: {} for engine in range(engines)}
    for name, values in by_name.items():
        common, own = by_engine(f"--option {quoted(name)}", values, engines)
        for engine, settings in chosen.items():
            if (value := own.get(engine, common)) is not None:
                settings[name] = value
    return chosen


@match.command(cls=Command)
@click.argument("clients", metavar="CLIENT CLIENT CLIENT CLIENT CLIENT", nargs=-1)
@option("--games", "N", _GAMES, "Games to play.", default=100)
@output_options
@option("--name", "NAME", str, "Name a client; repeat it in their order.", multiple=True)
@option("--seed", "N", _SEED, "Chooses the cards and the seats.", default=0)
@option("--class-period", "N", _GAMES, "Games between two resets of the classes.", default=100)
@option("--seat-period", "N", _GAMES, "Games between two draws of the seats.", default=3)
@timeout_options
def daifugo(
    clients: tuple[str, ...], games: int, output: Path | None, name: tuple[str, ...], **options: Any
) -> None:
    """Play Daifugo between five UECda clients, with no other server.

    Each CLIENT is one quoted command, to which -h HOST -p PORT is added. With --output, the same
    command run again resumes the match.

    \b
    Example:
      sakiyomi match daifugo "sakiyomi uecda" ./client ./client ./client ./client --games 1000
    """
    if len(clients) != SEATS:
        raise InputError(f"Daifugo needs five clients, each one quoted command, not {len(clients)}")
    if len(name) > SEATS:
        raise InputError(f"--name is given {len(name)} times for five clients")

    from ...engine.daifugo.rules.series import Series
    from ...protocols.arena.games.daifugo.match import DaifugoMatch

    series = Series(*map(options.pop, ("seed", "class_period", "seat_period")))
    match = DaifugoMatch(clients, series, games, name, output, timing_of(options), options["force"])
    results, cause = match.run()
    if results.orders or not isinstance(cause, InputError | OSError):
        show_report(results.summary(), isinstance(cause, KeyboardInterrupt), output)
    if cause:
        raise cause
