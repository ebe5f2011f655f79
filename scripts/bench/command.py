"""`sakiyomi bench`."""

import shutil
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from ...engine.errors import InputError
from ...engine.games import GAMES
from ..cli.command import Command, Count
from ..cli.distributed import Spread, checked_game, distributed_options
from ..cli.options import GAME, search_options


@click.command(cls=Command, context_settings={"show_default": True})
@click.argument("game", type=GAME, required=False)
@click.option("--rounds", type=Count(1, 1000), metavar="N", default=5, help="Searches each.")
@click.option(
    "--size",
    "sizes",
    type=Count(5, 19),
    metavar="N",
    multiple=True,
    default=(9, 19),
    help="Go: a board size; may be repeated.",
)
@click.option("--fuego", metavar="PROGRAM", help="Go: where Fuego is, if it is not on PATH.")
@click.option("--edax", metavar="PROGRAM", help="Othello: where Edax is, if it is not on PATH.")
@click.option(
    "--problems",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Othello: endgames to solve, in OBF. Unset, five from self-play.",
)
@click.option(
    "--empties",
    type=Count(1, 60),
    nargs=2,
    metavar="LOW HIGH",
    default=(20, 22),
    help="Othello: solve the problems with this many empty squares.",
)
@click.option(
    "--mates",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Shogi: also try these mates, each a line of `sfen ... moves SOLUTION`.",
)
@click.option(
    "--go-mate",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Shogi: give such mates to the solver of `go mate`, for --seconds each.",
)
@click.option(
    "--blauweregen", metavar="PROGRAM", help="Daifugo: where Blauweregen is, if it is not on PATH."
)
@search_options
@distributed_options
def bench(
    game: str | None,
    rounds: int,
    sizes: tuple[int, ...],
    fuego: str | None,
    edax: str | None,
    problems: Path | None,
    empties: tuple[int, int],
    mates: Path | None,
    go_mate: Path | None,
    blauweregen: str | None,
    **options: Any,
) -> None:
    """Measure speed and memory, beside the peers that are found.

    Runs one game or all, on one thread and on --threads, or with --distributed on all the ranks of
    mpiexec. Run it on an idle machine.

    Example: sakiyomi bench go --seconds 3
    """
    spread = Spread.take(options)
    if spread.algorithm:
        from . import ranks

        return ranks.run(checked_game(game), spread, rounds, sizes, **options)
    for name in [game] if game else GAMES:
        if not game:
            click.echo(f"\n== {name} ==")
        run = import_module(f".{name}", __package__).run
        if name == "go":
            run(rounds, _find_peer("Fuego", fuego), sizes, **options)
        elif name == "othello":
            run(rounds, _find_peer("Edax", edax), problems, empties, **options)
        elif name == "daifugo":
            run(rounds, _find_peer("Blauweregen", blauweregen), **options)
        else:
            run(rounds, mates, go_mate, **options)


def _find_peer(name: str, given: str | None) -> str | None:
    path, flag = shutil.which(given or name.lower()), f"--{name.lower()}"
    if given and not path:
        raise InputError(f"{flag}: {given} is not a program")
    if not path:
        click.echo(f"{name} is not on PATH, so it is left out; {flag} says where it is.", err=True)
    return path and str(Path(path).absolute())
