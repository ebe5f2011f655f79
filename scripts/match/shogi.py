"""`sakiyomi match shogi`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ...engine.errors import InputError, quoted
from ...engine.shogi.rules.position import MAX_PLIES
from ..cli.command import Command, Count, Number, option
from .options import (
    MAX_SECONDS,
    PerEngineText,
    by_engine,
    plan_of,
    plan_options,
    run,
    timeout_options,
    timing_of,
)

_SECONDS = Number(0, MAX_SECONDS)


@click.command(cls=Command)
@plan_options
@option("--openings", "FILE", click.Path(path_type=Path), "Openings, as USI lines or CSA games.")
@option("--seed", "N", Count(0, 2**63 - 1), "Shuffles the openings.", default=0)
@option(
    "--option",
    "[ENGINE=]NAME=VALUE",
    PerEngineText(),
    "A USI option of every engine, or of the one with this number, counted from 1.",
    multiple=True,
)
@option(
    "--go",
    "[ENGINE=]TEXT",
    PerEngineText(),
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
