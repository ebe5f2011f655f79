"""`sakiyomi match daifugo`."""

from pathlib import Path
from typing import Any

import click

from ...engine.daifugo.rules.cards import SEATS
from ...engine.errors import InputError
from ..cli.command import Command, Count, option
from .options import output_options, show_report, timeout_options, timing_of

_GAMES = Count(1, 100_000)


@click.command(cls=Command)
@click.argument("clients", metavar="CLIENT CLIENT CLIENT CLIENT CLIENT", nargs=-1)
@option("--games", "N", _GAMES, "Games to play.", default=100)
@output_options
@option("--name", "NAME", str, "Name a client; repeat it in their order.", multiple=True)
@option("--seed", "N", Count(0, 2**63 - 1), "Chooses the cards and the seats.", default=0)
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
    from ...protocols.arena.games.daifugo import DaifugoMatch

    series = Series(*map(options.pop, ("seed", "class_period", "seat_period")))
    match = DaifugoMatch(clients, series, games, name, output, timing_of(options), options["force"])
    results, cause = match.run()
    if results.orders or not isinstance(cause, InputError | OSError):
        show_report(results.summary(), isinstance(cause, KeyboardInterrupt), output)
    if cause:
        raise cause
