"""`sakiyomi bench GAME --distributed`: ranks beside one thread, and the simulator beside both."""

import time
from dataclasses import dataclass, replace
from importlib import import_module
from statistics import median
from typing import Any

import click

from ..engine.errors import InputError
from ..engine.search.budget import plan
from ..engine.search.distributed.costs import Costs
from ..protocols.arena.summary import Row, aligned
from ..protocols.background import SearcherMaker, on_threads
from .distributed import Spread, leading_ranks, on_ranks, simulated
from .games import PLAYERS, load_game


def _starts(game: str, sizes: tuple[int, ...]) -> dict[str, Any]:
    """Return what a player's `analyze` takes, by title."""
    if game == "go":
        from ..engine.go import position, situation

        return {f"Go {n}x{n}": situation.Situation(position.Position.empty(n)) for n in sizes}
    if game == "othello":
        from ..engine.othello import position, situation

        return {"Othello": situation.Situation(position.Position())}
    from ..engine.shogi.sfen import START

    return {"Shogi": START}


class _Players:
    def __init__(self, game: str, **options: Any) -> None:
        self._weights, settings = load_game(game, **options)
        self._settings = settings.changed({"threads": 1})
        self._kind = getattr(import_module(f"..engine.{game}.player", __package__), PLAYERS[game])

    def make(self, make_searcher: SearcherMaker) -> Any:
        return self._kind(self._weights, self._settings, make_searcher)


def _rate(player: Any, start: Any) -> float:
    """Return the simulations a second in a new search, by the virtual clock if there is one."""
    player.searcher.forget()
    began = time.perf_counter()
    player.analyze(start, plan(player.settings, None, 0))
    seconds = getattr(player.searcher, "seconds", time.perf_counter() - began)
    return player.searcher.simulations / seconds


@dataclass
class _Series:
    name: str
    player: Any

    def row(self, rates: list[float], base: list[float]) -> Row:
        ratio = median(rate / other for rate, other in zip(rates, base, strict=True))
        return self.name, f"{median(rates):,.0f}", f"{ratio:.2f}"


def _compare(title: str, start: Any, rounds: int, series: list[_Series], costs: Costs) -> None:
    """The last of the series is simulated. Each round measures anew the costs that aren't given."""
    simulators = [each.player for each in series if hasattr(each.player.searcher, "costs")]
    rates, measured = [list[float]() for _ in series], list[Costs]()
    for _ in range(rounds):
        last = simulators[-1]
        last.load(start)
        last.searcher.costs = costs
        if costs.unknown:
            last.searcher.measure_costs()
        measured.append(last.searcher.costs)
        for player in simulators:
            player.searcher.costs = measured[-1]
        for each, its_rates in zip(series, rates, strict=True):
            its_rates.append(_rate(each.player, start))
    rows = [each.row(its_rates, rates[0]) for each, its_rates in zip(series, rates, strict=True)]
    click.echo(aligned([(title, "simulations/s", "ratio"), *rows]))
    medians = {name: median(getattr(each, name) for each in measured) for name in costs.unknown}
    click.echo(f"--costs {replace(costs, **medians)}\n")


def run(
    game: str | None, spread: Spread, rounds: int, sizes: tuple[int, ...], **options: Any
) -> None:
    if game not in ("go", "othello", "shogi"):
        raise InputError("--distributed needs a game: go, othello or shogi")
    algorithm = str(spread.algorithm)

    def simulator(players: _Players, ranks: int) -> _Series:
        name = f"{ranks} rank{'s' * (ranks > 1)}, simulated"
        return _Series(name, players.make(simulated(algorithm, ranks, spread.costs)))

    def compare_all(series: list[_Series], costs: Costs) -> None:
        for title, start in _starts(game, sizes).items():
            _compare(f"{title}, {algorithm}", start, rounds, series, costs)

    if spread.simulated_ranks:
        players = _Players(game, **options)
        return compare_all(
            [simulator(players, n) for n in (1, spread.simulated_ranks)], spread.costs
        )
    with leading_ranks(game) as world:
        from ..protocols.mpi.gauges import network_costs

        players, name = _Players(game, **options), f"{world.size} real rank{'s' * (world.size > 1)}"
        series = [
            _Series("one thread", players.make(on_threads)),
            _Series(name, players.make(on_ranks(algorithm, world))),
            simulator(players, world.size),
        ]
        compare_all(series, network_costs(world))
