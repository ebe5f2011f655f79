"""The options that spread a search over ranks, real or simulated."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import click

from ...engine.errors import InputError
from ...engine.games import GAMES
from ...engine.player import SearcherMaker, on_threads
from ...engine.search.distributed import ALGORITHMS
from ...engine.search.distributed.costs import Costs
from ...engine.search.settings import Settings
from ...protocols.mpi.launch import launcher_size, leading
from .command import Count
from .options import options_of, pairs

MOST_SIMULATED_RANKS = 1024
SEPARATE_ENGINES = (
    "Warning: each of mpiexec's ranks is a separate engine. "
    "For one engine, give --distributed, without --simulate."
)

costs_option = click.option(
    "--costs", metavar="NAME=US,...", help="Simulated ranks' costs, in microseconds."
)
distributed_options = options_of(
    click.option(
        "--distributed",
        type=click.Choice(ALGORITHMS, case_sensitive=False),
        help="Search one tree on all the ranks of mpiexec.",
    ),
    click.option(
        "--simulate",
        type=Count(1, MOST_SIMULATED_RANKS),
        metavar="N",
        help="With --distributed: N simulated ranks in this process, on a virtual clock.",
    ),
    costs_option,
)


def parse_costs(text: str | None) -> Costs:
    return Costs.parse(pairs("--costs", text.split(",")) if text else {})


def simulated(algorithm: str, ranks: int, costs: Costs) -> SearcherMaker:
    def make_searcher(game: Any, settings: Settings) -> Any:
        from ...engine.search.distributed.simulator import SimulatedSearcher

        return SimulatedSearcher(game, settings, algorithm, ranks, costs)

    return make_searcher


def on_ranks(algorithm: str, world: Any) -> SearcherMaker:
    def make_searcher(game: Any, settings: Settings) -> Any:
        from ...protocols.mpi.searcher import MpiSearcher

        return MpiSearcher(game, settings, algorithm, world)

    return make_searcher


def checked_game(game: str | None) -> str:
    if game is None or not GAMES[game].can_distribute:
        raise InputError("--distributed needs a game: go, othello or shogi")
    return game


@dataclass(frozen=True)
class Distribution:
    """What `distributed_options` come to."""

    algorithm: str | None
    simulated_ranks: int | None
    costs: Costs

    @staticmethod
    def take(options: dict[str, Any]) -> "Distribution":
        """Remove the options from a command's."""
        algorithm, ranks, costs = map(options.pop, ("distributed", "simulate", "costs"))
        if ranks and not algorithm:
            raise InputError("--simulate needs --distributed, to name the algorithm")
        if costs is not None and not ranks:
            raise InputError("--costs is for simulated ranks, so it needs --simulate")
        return Distribution(algorithm, ranks, parse_costs(costs))

    @contextmanager
    def searchers(self, game: str) -> Iterator[SearcherMaker]:
        """Under mpiexec, only rank 0 enters the block."""
        if launcher_size() > 1 and (self.algorithm is None or self.simulated_ranks):
            click.echo(SEPARATE_ENGINES, err=True)  # no error: a job array may mean it
        if self.algorithm is None:
            yield on_threads
        elif self.simulated_ranks:
            notice = (
                f"The {self.simulated_ranks} ranks are simulated, and a move's time is virtual."
            )
            click.echo(notice, err=True)
            yield simulated(self.algorithm, self.simulated_ranks, self.costs)
        else:
            with leading(GAMES[game]) as world:
                yield on_ranks(self.algorithm, world)
