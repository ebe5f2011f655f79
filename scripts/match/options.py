"""What the matches of all games share on the command line: options, their checks, and the run."""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ...engine.errors import InputError
from ...engine.search.clock import TimeControl
from ..cli.command import FOLDER, INTERRUPTED, Count, Number, option
from ..cli.options import force_option, options_of

if TYPE_CHECKING:
    from ...protocols.arena.referee import Timing
    from ...protocols.arena.runner import Game, Plan

MAX_SECONDS = 1_000_000
_ERROR_RATE = Number(1e-9, 0.5, max_open=True)
_TIMEOUT = Number(0, MAX_SECONDS, min_open=True)

output_options = options_of(
    option("--output", "DIR", FOLDER, "Keep the records and results here, and resume from them."),
    force_option,
)

plan_options = options_of(
    click.argument("engines", metavar="ENGINE ENGINE...", nargs=-1),
    option("--games", "N", Count(1, 100_000), "Games for each pairing.", default=100),
    option("--parallel", "N", Count(1, 256), "Games to play at once.", default=1),
    output_options,
    option("--name", "NAME", str, "Name an engine; repeat it in their order.", multiple=True),
    option(
        "--sprt",
        "ELO0 ELO1",
        Number(-2000, 2000),
        "Stop once a sequential test tells whether the first engine leads by ELO0 or ELO1.",
        nargs=2,
    ),
    option("--sprt-alpha", "P", _ERROR_RATE, "The risk of wrongly accepting ELO1.", default=0.05),
    option("--sprt-beta", "P", _ERROR_RATE, "The risk of wrongly accepting ELO0.", default=0.05),
)

clock_options = options_of(
    option("--time", "SECONDS", Count(0, MAX_SECONDS), "Main time for each side."),
    option("--increment", "SECONDS", Number(0, MAX_SECONDS), "Added after each move (Fischer)."),
    option("--byoyomi", "SECONDS", Count(1, MAX_SECONDS), "The length of an overtime period."),
    option("--stones", "N", Count(1, 1000), "Moves to make in each period (Canadian)."),
    option("--periods", "N", Count(1, 1000), "Periods of one move each (Japanese)."),
    click.option("--no-time-left", is_flag=True, help="Leave GTP engines to run their own clocks."),
)

timeout_options = options_of(
    option("--setup-timeout", "SECONDS", _TIMEOUT, "The wait for all but moves.", default=180),
    option("--move-timeout", "SECONDS", _TIMEOUT, "The wait for an unclocked move.", default=300),
)

T = TypeVar("T")


def timing_of(options: dict[str, Any]) -> Timing:
    from ...protocols.arena.referee import Timing

    margin, time_left = options.get("margin", 0.0), not options.get("no_time_left")
    timeouts = options["setup_timeout"], options["move_timeout"]
    return Timing(_time_control(options), margin, time_left, *timeouts)


def _time_control(options: dict[str, Any]) -> TimeControl | None:
    flags = ("time", "increment", "byoyomi", "stones", "periods")
    if all(options.get(flag) is None for flag in flags):
        return None
    main, increment, period, stones, periods = (options.get(flag) or 0 for flag in flags)
    if (stones or periods) and not period:
        raise InputError("--stones and --periods need --byoyomi")
    if stones and periods:
        raise InputError("give --stones or --periods, not both")
    if increment and period:
        raise InputError("give --increment or --byoyomi, not both")
    if not main and not period:
        raise InputError("a clock needs --time above 0, or --byoyomi")
    if period and not periods:
        stones = stones or 1
    return TimeControl(main, increment, period, stones, periods)


def plan_of(options: dict[str, Any]) -> Plan:
    from ...protocols.arena.runner import Plan
    from ...protocols.arena.statistics import Sprt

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
    games, parallel, folder = options["games"], options["parallel"], options["output"]
    return Plan(engines, games, names, parallel, folder, sprt, options["force"])


def run(game: Game, plan: Plan) -> None:
    from ...protocols.arena.runner import run_match

    report = run_match(game, plan)
    show_report(report.summary, report.interrupted, plan.folder)


def show_report(summary: str, interrupted: bool, folder: Path | None) -> None:
    encoding = sys.stdout.encoding or "utf-8"  # a narrow one may lack the letters of a name
    click.echo(summary.encode(encoding, "replace").decode(encoding))
    if interrupted:
        advice = " Run the same command to resume." if folder else ""
        click.echo(f"Interrupted.{advice}", err=True)
        raise SystemExit(INTERRUPTED)


class PerEngine(click.ParamType):
    """Converts to the engine's number from 1, or None for all, and the value."""

    name = "[ENGINE=]VALUE"

    def __init__(self, kind: click.ParamType) -> None:
        self._kind = kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        engine = re.match(r"\s*([0-9]{1,9})\s*=\s*", value)
        if not engine and "=" in value and self._kind is not click.STRING:
            self.fail("ENGINE is an engine's number, counted from 1.", param, ctx)
        text = value[engine.end() :] if engine else value
        return engine and int(engine[1]), self._kind.convert(text.strip(), param, ctx)


def by_engine(
    flag: str, given: Sequence[tuple[int | None, T]], engines: int
) -> tuple[T | None, dict[int, T]]:
    """Return the value for all, and those for single engines, counted from 0."""
    values = dict(given)
    if len(values) < len(given):
        raise InputError(f"{flag} is given twice for the same engine; write ENGINE=VALUE for each")
    for number in values:
        if number is not None and not 1 <= number <= engines:
            raise InputError(f"{flag} names engine {number}, but they are numbered 1 to {engines}")
    return values.get(None), {number - 1: value for number, value in values.items() if number}
