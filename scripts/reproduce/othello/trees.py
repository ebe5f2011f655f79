"""The same paper's figures 6 to 9 and its timings: what trees each virtual reward grows."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from ....engine.othello.player import OthelloPlayer
from ....engine.othello.rules.position import BLACK, Position
from ....engine.othello.rules.situation import Situation
from ....engine.player import Arrays
from ....engine.search.budget import Budget
from ....engine.search.distributed.shard import child_key
from ....engine.search.tree import ROOT_NODE, children
from ...cli.console import print_table
from ..experiment import Experiment
from ..plots import Panel
from .machines import VARIANTS, Machine

RANKS = 16
# Of 64 positions of random play with 14 moves, as the paper's has, this one's trees are like its.
GAME, PLY = 18, 35
SPREAD_PLAYOUTS = 100
BINS = (*(f"to {end}" for end in range(10, 60, 10)), "more")
DEPTHS = ("1", "2", "3", "4", "deeper")
BRANCHES = ("1st", "2nd", "3rd", "4th", "the rest")

Numbers = Sequence[float]


@dataclass(frozen=True)
class Figure:
    title: str
    labels: Sequence[str]
    published: Sequence[Numbers]  # for each variant


FIGURES = {
    "visit-spread": Figure(
        "Figure 6: searches, scaled to 300, by the most visits of a move less the fewest",
        BINS,
        ((174, 106, 8, 6, 4, 2), (96, 153, 25, 5, 4, 17), (2, 27, 73, 87, 73, 38)),
    ),
    "visit-lead": Figure(
        "Figure 7: searches, scaled to 300, by the most visits of a move less the runner-up's",
        BINS,
        ((280, 5, 6, 5, 3, 1), (260, 16, 3, 2, 5, 14), (43, 117, 82, 29, 13, 16)),
    ),
    "timings": Figure(
        f"The time for {SPREAD_PLAYOUTS} simulations, in thousandths of a move's",
        ("time",),
        ((239,), (285,), (408,)),
    ),
    "nodes-by-depth": Figure(
        "Figure 8a: nodes by depth, after twice a move's time",
        DEPTHS,
        ((14, 87, 71, 0, 0), (14, 52, 62, 0, 0), (14, 66, 0, 0, 0)),
    ),
    "parents-by-depth": Figure(
        "Figure 8a: those of them that have children",
        DEPTHS,
        ((9, 10, 0, 0, 0), (5, 5, 0, 0, 0), (8, 0, 0, 0, 0)),
    ),
    "branches": Figure(
        "Figure 8b: nodes at depth 3 under each of the root's moves, the largest first",
        BRANCHES,
        ((43, 17, 8, 3, 0), (47, 15, 0, 0, 0), (0, 0, 0, 0, 0)),
    ),
    "backpropagations": Figure(
        "Figure 9: counts in a move's time",
        ("simulations", "backpropagations"),
        ((948, 1378), (567, 765), (354, 399)),
    ),
}


def _random_game(seed: int) -> list[Position]:
    rng, positions = random.Random(seed), [Position()]
    while not positions[-1].is_over():
        positions.append(positions[-1].play(rng.choice(positions[-1].legal_moves())))
    return positions[:-1]


def _means(rows: Sequence[Numbers]) -> list[float]:
    return [fmean(column) for column in zip(*rows, strict=True)]


def _folded(counts: list[int], length: int) -> list[int]:
    """Return that many counts, the last being the sum of all the rest."""
    return [*(counts + [0] * length)[: length - 1], sum(counts[length - 1 :])]


def _histogram(differences: list[int]) -> list[float]:
    bins = [min(max(difference - 1, 0) // 10, len(BINS) - 1) for difference in differences]
    return [300 * bins.count(index) / len(bins) for index in range(len(BINS))]


def spreads(player: OthelloPlayer, seconds: float, repeats: int) -> dict[str, Numbers]:
    """Search at each of Black's turns in one game."""
    searcher: Any = player.searcher
    visits, times = list[list[int]](), list[float]()
    for position in [at for at in _random_game(0) if at.to_move == BLACK] * repeats:
        moves = player.analyze(Situation(position), Budget(SPREAD_PLAYOUTS))
        visits.append(sorted(move.visits for move in moves))
        times.append(1000 * searcher.seconds / seconds)
    return {
        "visit-spread": _histogram([each[-1] - each[0] for each in visits]),
        "visit-lead": _histogram([each[-1] - each[-2:][0] for each in visits]),
        "timings": [fmean(times)],
    }


def _shape(searcher: Any) -> tuple[Numbers, Numbers, Numbers]:
    """Return the nodes by depth, the parents by depth, and the nodes at depth 3 by first move."""
    moves = searcher.tree.nodes[children(searcher.tree, ROOT_NODE)]["move"]
    level = [(first, child_key(searcher.root_key, int(move))) for first, move in enumerate(moves)]
    nodes, parents, branches = list[int](), list[int](), [0] * len(moves)
    while level:
        if len(nodes) == 2:
            branches = [sum(first == each for first, _ in level) for each in range(len(moves))]
        entries = searcher.entries([key for _, key in level])
        nodes.append(len(level))
        parents.append(sum(len(entry) > 1 for entry in entries))
        level = [
            (first, child_key(key, int(move)))
            for (first, key), entry in zip(level, entries, strict=True)
            for move in entry["node"]["move"][1:]
        ]
    largest = _folded(sorted(branches, reverse=True), len(BRANCHES))
    return _folded(nodes, len(DEPTHS)), _folded(parents, len(DEPTHS)), largest


def shapes(player: OthelloPlayer, seconds: float, repeats: int) -> dict[str, Numbers]:
    """Search one position again and again."""
    situation = Situation(_random_game(GAME)[PLY])
    searcher: Any = player.searcher
    trees, counts = [], []
    for _ in range(repeats):
        player.analyze(situation, Budget(seconds=2 * seconds))
        trees.append(_shape(searcher))
        player.analyze(situation, Budget(seconds=seconds))
        counts.append((searcher.simulations, searcher.reports))
    nodes, parents, branches = map(_means, zip(*trees, strict=True))
    found = {"nodes-by-depth": nodes, "parents-by-depth": parents, "branches": branches}
    return {**found, "backpropagations": _means(counts)}


def _measure(machine: Machine, weights: Arrays, variant: str, repeats: int) -> dict[str, Numbers]:
    player = machine.player(weights, RANKS, variant, seed=1)
    return spreads(player, machine.seconds, repeats) | shapes(player, machine.seconds, repeats)


def show(
    experiment: Experiment, machines: Sequence[Machine], weights: Arrays, repeats: int
) -> None:
    measured = {
        machine.name: [_measure(machine, weights, variant, repeats) for variant in VARIANTS]
        for machine in machines
    }
    for name, figure in FIGURES.items():
        sources: Mapping[str, Sequence[Numbers]] = {
            "the paper": figure.published,
            **{source: [each[name] for each in found] for source, found in measured.items()},
        }
        rows = [
            (variant, source, *(f"{number:,.0f}" for number in series[order]))
            for order, variant in enumerate(VARIANTS)
            for source, series in sources.items()
        ]
        print_table(f"{figure.title}, on {RANKS} ranks:", ("", "", *figure.labels), rows, "<<>")
        panels = [
            Panel(source, "", figure.labels, dict(zip(VARIANTS, series, strict=True)))
            for source, series in sources.items()
        ]
        experiment.plot(f"othello-{name}", figure.title, panels)
