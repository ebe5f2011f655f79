"""`sakiyomi bench`."""

from typing import Any

import click

from ...engine.games import GAMES
from ..cli.command import PATH, Command, Count, option
from ..cli.distributed import Distribution, checked_game, distributed_options
from ..cli.options import GAME, search_options


@click.command(cls=Command)
@click.argument("game", type=GAME, required=False)
@option("--rounds", "N", Count(1, 1000), "Searches each.", default=5)
@option("--size", "N", Count(5, 19), "Go: a board; repeatable.", multiple=True, default=(9, 19))
@option("--fuego", "PROGRAM", str, "Go on playouts: where Fuego is, if it is not on PATH.")
@option("--katago", "PROGRAM", str, "Go on a network: where KataGo is, if it is not on PATH.")
@option("--edax", "PROGRAM", str, "Othello: where Edax is, if it is not on PATH.")
@option("--problems", "FILE", PATH, "Othello: endgames in OBF. Unset, five from self-play.")
@option(
    "--empties",
    "LOW HIGH",
    Count(1, 60),
    "Othello: solve the problems with this many empty squares.",
    nargs=2,
    default=(20, 22),
)
@option("--mates", "FILE", PATH, "Shogi: try these mates, as lines of `sfen ... moves SOLUTION`.")
@option("--go-mate", "FILE", PATH, "Shogi: give such mates to `go mate`, for --seconds each.")
@option("--blauweregen", "PROGRAM", str, "Daifugo: where Blauweregen is, if it is not on PATH.")
@search_options
@distributed_options
def bench(game: str | None, **options: Any) -> None:
    """Measure speed and memory, beside the peers that are found.

    Runs one game or all, on one thread and on --threads, or with --distributed on all the ranks of
    mpiexec. Run it on an idle machine.

    Example: sakiyomi bench go --seconds 3
    """
    distribution = Distribution.take(options)
    if distribution.algorithm:
        from . import ranks

        return ranks.run(checked_game(game), distribution, **options)
    from . import daifugo, go, othello, shogi

    runs = {"go": go.run, "othello": othello.run, "shogi": shogi.run, "daifugo": daifugo.run}
    for name in [game] if game else GAMES:
        if not game:
            click.echo(f"\n== {name} ==")
        runs[name](**options)
