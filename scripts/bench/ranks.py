"""`sakiyomi bench GAME --distributed`: ranks beside one thread, and the simulator beside both."""

from collections.abc import Callable, Iterator
from dataclasses import astuple, replace
from functools import partial
from itertools import count, repeat
from statistics import median
from typing import Any

import click

from ...engine.games import GAMES
from ...engine.go.convnet.model_file import is_model
from ...engine.go.rules import situation as go
from ...engine.othello.rules import situation as othello
from ...engine.player import SearcherMaker, on_threads
from ...engine.search.distributed.costs import Costs
from ...engine.shogi.rules import sfen
from ...engine.shogi.rules import situation as shogi
from ...protocols.mpi.launch import leading
from ...protocols.text import counted
from ..cli.distributed import Distribution, on_ranks, simulated
from ..cli.options import make_player
from .go import middle_game
from .timing import Entrant, print_rates, search_rate, time_rounds

KOMI_STEP = 1 / 1024  # the least that a network's cache tells apart


def _go_starts(player: Any, size: int) -> Iterator[go.Situation]:
    """Each has a slightly different komi, so that no rank has its evaluations in a cache."""
    start = go.Situation(go.Position.empty(size))
    if is_model(player.weights):
        start = middle_game(player, player.settings, size)
    return (replace(start, komi=start.komi + step * KOMI_STEP) for step in count())


# For each game, given a player and Go's board sizes: a situation for each search, by title.
_STARTS: dict[str, Callable[[Any, tuple[int, ...]], dict[str, Iterator[Any]]]] = {
    "go": lambda player, sizes: {f"Go {n}x{n}": _go_starts(player, n) for n in sizes},
    "othello": lambda *_: {"Othello": repeat(othello.Situation(othello.Position()))},
    "shogi": lambda *_: {"Shogi": repeat(shogi.Situation(sfen.START))},
}


def _compare(
    title: str,
    starts: Iterator[Any],
    rounds: int,
    players: dict[str, Any],
    known: Callable[[], Costs],
) -> None:
    """Each round asks for the known costs anew, and times the rest on the last simulated player."""
    simulators = [player for player in players.values() if hasattr(player.searcher, "costs")]
    gauge, measured = simulators[-1], list[Costs]()

    def set_costs() -> None:
        gauge.load(next(starts))
        gauge.searcher.costs = costs = known()
        if costs.unknown:
            gauge.searcher.measure_costs()
        measured.append(gauge.searcher.costs)
        for player in simulators:
            player.searcher.costs = measured[-1]

    def rate(name: str) -> float:
        return search_rate(players[name], next(starts))

    entrants = [Entrant([name], partial(rate, name)) for name in players]
    for entrant in entrants[1:]:
        entrant.versus = next(iter(players)), entrants[0]
    time_rounds(entrants, rounds, set_costs)
    print_rates(title, [""], entrants)
    medians = Costs(*map(median, zip(*(astuple(each) for each in measured), strict=True)))
    click.echo(f"--costs {medians}\n")


def run(game: str, given: Distribution, rounds: int, size: tuple[int, ...], **options: Any) -> None:
    algorithm, options["threads"] = str(given.algorithm), 1

    def simulators(*counts: int) -> dict[str, SearcherMaker]:
        return {counted(n, "simulated rank"): simulated(algorithm, n, given.costs) for n in counts}

    def compare(makers: dict[str, SearcherMaker], costs: Callable[[], Costs]) -> None:
        players = {name: make_player(game, maker, **options) for name, maker in makers.items()}
        for title, starts in _STARTS[game](next(iter(players.values())), size).items():
            _compare(f"{title}, {algorithm}", starts, rounds, players, costs)

    if given.simulated_ranks:
        return compare(simulators(1, given.simulated_ranks), lambda: given.costs)
    with leading(GAMES[game]) as world:
        from ...protocols.mpi.gauges import network_costs

        real = {
            "one thread": on_threads,
            counted(world.size, "real rank"): on_ranks(algorithm, world),
        }
        compare(real | simulators(world.size), lambda: network_costs(world))
