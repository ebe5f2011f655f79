"""What every game's training shows as it goes."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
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


@contextmanager
def fit_with_progress(title: str, iterations: int) -> Iterator[Callable[[float], None]]:
    """Give the function that an iteration reports its log-likelihood to."""
    with tqdm(desc=title, total=iterations) as bar:

        def report(likelihood: float) -> None:
            bar.set_postfix_str(f"log-likelihood {likelihood:.4f}", refresh=False)
            bar.update()

        yield report
