"""`sakiyomi bench GAME --distributed`: ranks beside one thread, and the simulator beside both."""

import time
from collections.abc import Callable
from dataclasses import astuple
from statistics import median
from typing import Any

import click

from ...engine.player import SearcherMaker, on_threads
from ...engine.search.budget import plan
from ...engine.search.distributed.costs import Costs
from ...protocols.text import Row, table
from ..cli.distributed import Spread, leading_ranks, on_ranks, player_on, simulated


def _starts(game: str, sizes: tuple[int, ...]) -> dict[str, Any]:
    """Return what a player's `analyze` takes, by title."""
    if game == "go":
        from ...engine.go.rules import position, situation

        return {f"Go {n}x{n}": situation.Situation(position.Position.empty(n)) for n in sizes}
    if game == "othello":
        from ...engine.othello.rules import position, situation

        return {"Othello": situation.Situation(position.Position())}
    from ...engine.shogi.rules.sfen import START
    from ...engine.shogi.rules.situation import Situation as ShogiSituation

    return {"Shogi": ShogiSituation(START)}


def _rate(player: Any, start: Any) -> float:
    """Return the simulations a second in a new search, by the virtual clock if there is one."""
    player.searcher.forget()
    began = time.perf_counter()
    player.analyze(start, plan(player.settings, None, 0))
    seconds = getattr(player.searcher, "seconds", time.perf_counter() - began)
    return player.searcher.simulations / seconds


def _compare(
    title: str, start: Any, rounds: int, players: dict[str, Any], known: Callable[[], Costs]
) -> None:
    """Each round asks for the known costs anew, and times the rest on the last simulated player."""
    simulators = [player for player in players.values() if hasattr(player.searcher, "costs")]
    rates, measured = {name: list[float]() for name in players}, list[Costs]()
    for _ in range(rounds):
        gauge = simulators[-1]
        gauge.load(start)
        gauge.searcher.costs = costs = known()
        if costs.unknown:
            gauge.searcher.measure_costs()
        measured.append(gauge.searcher.costs)
        for player in simulators:
            player.searcher.costs = measured[-1]
        for name, player in players.items():
            rates[name].append(_rate(player, start))
    rows: list[Row] = [(title, "simulations/s", "ratio")]
    first = next(iter(rates.values()))
    for name, own in rates.items():
        ratio = median(rate / base for rate, base in zip(own, first, strict=True))
        rows.append((name, f"{median(own):,.0f}", f"{ratio:.2f}"))
    medians = Costs(*map(median, zip(*(astuple(each) for each in measured), strict=True)))
    click.echo(f"{table(rows)}\n--costs {medians}\n")


def _ranks(count: int, kind: str) -> str:
    return f"{count} {kind} rank{'s' * (count > 1)}"


def run(game: str, spread: Spread, rounds: int, sizes: tuple[int, ...], **options: Any) -> None:
    algorithm, options["threads"] = str(spread.algorithm), 1

    def simulators(*counts: int) -> dict[str, SearcherMaker]:
        return {_ranks(n, "simulated"): simulated(algorithm, n, spread.costs) for n in counts}

    def compare(makers: dict[str, SearcherMaker], costs: Callable[[], Costs]) -> None:
        players = {name: player_on(maker, game, **options) for name, maker in makers.items()}
        for title, start in _starts(game, sizes).items():
            _compare(f"{title}, {algorithm}", start, rounds, players, costs)

    if spread.simulated_ranks:
        return compare(simulators(1, spread.simulated_ranks), lambda: spread.costs)
    with leading_ranks(game) as world:
        from ...protocols.mpi.gauges import network_costs

        real = {"one thread": on_threads, _ranks(world.size, "real"): on_ranks(algorithm, world)}
        compare(real | simulators(world.size), lambda: network_costs(world))
