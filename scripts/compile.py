"""`sakiyomi compile`."""

import time
from collections.abc import Callable

import click

from ..engine.games import GAMES, load_weights_of
from ..protocols.loading import notice_of_compiling
from ..protocols.mpi.launch import leading
from .cli.command import Command
from .cli.distributed import checked_game, on_ranks
from .cli.options import GAME, choose, make_player


@click.command(cls=Command)
@click.argument("game", type=GAME, required=False)
@click.option("--distributed", is_flag=True, help="Compile a game's search on MPI instead.")
@click.option("--weights", metavar="FILE", help="With --distributed: the network that it will run.")
def compile(game: str | None, distributed: bool, weights: str | None) -> None:
    """Fill the compile cache, for one game or for all.

    Example: sakiyomi compile go
    """
    if distributed:
        with leading(GAMES[name := checked_game(game)]) as world:
            searcher = on_ranks("mp-mcts", world)  # the algorithms share their code
            return _compile(name, lambda game: make_player(game, searcher, weights=weights))
    for name in [game] if game else GAMES:
        _compile(name, _make_every_player)


def _make_every_player(game: str) -> None:
    for kind in GAMES[game].players():
        kind(kind.blank_weights or load_weights_of(game), choose(game).settings)


def _compile(game: str, make: Callable[[str], object]) -> None:
    from ..engine.native.cache import cache_folder, must_save

    must_save.set()
    started = time.perf_counter()
    with notice_of_compiling():
        make(game)
    seconds = time.perf_counter() - started
    click.echo(f"{game} is ready after {seconds:.1f} s, in {cache_folder()}")
