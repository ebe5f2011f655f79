"""What every game's training shows while it reads."""

from collections.abc import Iterable
from typing import TypeVar

import click
from tqdm import tqdm

from ..engine.errors import InputError

Game = TypeVar("Game")


def collect_games(records: Iterable[tuple[str, Game | InputError]]) -> list[Game]:
    """Return the games, naming and counting those that can't be used."""
    games, skipped = list[Game](), 0
    with tqdm(records, "Reading", unit=" games") as bar:
        for name, game in bar:
            if isinstance(game, InputError):
                bar.write(f"Skipped {name}: {game}", bar.fp)
                skipped += 1
            else:
                games.append(game)
    click.echo(f"Games read: {len(games):,}; skipped: {skipped:,}.")
    return games
