"""The same paper's figures 6 to 9: what trees each virtual reward grows."""

import io
import itertools
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

import click

from ....engine.errors import InputError
from ....engine.othello.rules.position import BLACK, Position
from ....engine.othello.rules.situation import Situation
from ....engine.search.budget import Budget
from ....engine.search.distributed.shard import child_key
from ....engine.search.tree import ROOT_NODE, children
from ....protocols.outputs import Output, unused_name
from ...cli.console import print_table

RANKS = 16
VARIANTS = ("loss", "thompson", "none")
SPREAD_PLAYOUTS, SPREAD_REPEATS, REPORT_REPEATS = 100, 10, 50
BINS = (*(f"to {end}" for end in range(10, 60, 10)), "more")
DEPTHS = 6
WRITER = "reproduce othello-virtual-rewards"


@dataclass(frozen=True)
class Figure:
    file: str
    title: str
    labels: Sequence[str]
    published: Sequence[Sequence[int]]  # for each variant

    def path_in(self, folder: Path) -> Path:
        return folder / f"othello-{self.file}.png"


FIGURES = (
    Figure(
        "visit-spread",
        "Searches by the most visits of a move less the fewest",
        BINS,
        ((174, 106, 8, 6, 4, 2), (96, 153, 25, 5, 4, 17), (2, 27, 73, 87, 73, 38)),
    ),
    Figure(
        "visit-lead",
        "Searches by the most visits of a move less the runner-up's",
        BINS,
        ((280, 5, 6, 5, 3, 1), (260, 16, 3, 2, 5, 14), (43, 117, 82, 29, 13, 16)),
    ),
    Figure(
        "nodes-by-depth",
        "Nodes by depth, after twice a move's time",
        (*map(str, range(1, DEPTHS)), "deeper"),
        ((14, 87, 71, 0, 0, 0), (14, 52, 62, 0, 0, 0), (14, 66, 0, 0, 0, 0)),
    ),
    Figure(
        "backpropagations",
        "Counts in a move's time",
        ("simulations", "backpropagations"),
        ((948, 1378), (567, 765), (354, 399)),
    ),
)


def _random_game(seed: int) -> list[Position]:
    rng, positions = random.Random(seed), [Position()]
    while not positions[-1].is_over():
        positions.append(positions[-1].play(rng.choice(positions[-1].legal_moves())))
    return positions[:-1]


def _search(player: Any, position: Position, budget: Budget) -> list[int]:
    return sorted(move.visits for move in player.analyze(Situation(position), budget))


def _histogram(differences: list[int]) -> list[int]:
    bins = [min(max(difference - 1, 0) // 10, len(BINS) - 1) for difference in differences]
    return [bins.count(index) for index in range(len(BINS))]


def _nodes_by_depth(searcher: Any) -> list[int]:
    level = [(searcher.root_key, searcher.tree.nodes[children(searcher.tree, ROOT_NODE)])]
    counts = []
    while level:
        counts.append(sum(len(edges) for _, edges in level))
        keys = [child_key(key, int(move)) for key, edges in level for move in edges["move"]]
        found = zip(keys, searcher.entries(keys), strict=True)
        level = [(key, entry["node"][1:]) for key, entry in found if len(entry) > 1]
    return [*(counts + [0] * DEPTHS)[: DEPTHS - 1], sum(counts[DEPTHS - 1 :])]


def _measure(player: Any, seconds: float) -> list[list[int]]:
    """Return one variant's numbers for each of FIGURES."""
    turns = [at for at in _random_game(0) if at.to_move == BLACK] * SPREAD_REPEATS
    visits = [_search(player, at, Budget(SPREAD_PLAYOUTS)) for at in turns]
    spreads = [each[-1] - each[0] for each in visits]
    leads = [each[-1] - each[-2:][0] for each in visits]
    positions = (at for seed in itertools.count() for at in _random_game(seed))
    position = next(at for at in positions if len(at.legal_moves()) == 14)
    _search(player, position, Budget(seconds=2 * seconds))
    depths, counts = _nodes_by_depth(player.searcher), []
    for _ in range(REPORT_REPEATS):
        _search(player, position, Budget(seconds=seconds))
        counts.append((player.searcher.simulations, player.searcher.reports))
    means = [round(fmean(column)) for column in zip(*counts, strict=True)]
    return [_histogram(spreads), _histogram(leads), depths, means]


def _plot(figure: Figure, ours: Sequence[Sequence[int]]) -> bytes:
    from matplotlib.figure import Figure as Canvas

    canvas, image = Canvas(figsize=(10, 4), layout="constrained"), io.BytesIO()
    canvas.suptitle(figure.title)
    panels = {f"{RANKS} simulated ranks": ours, "the paper's": figure.published}
    for axes, (title, series) in zip(canvas.subplots(1, 2), panels.items(), strict=True):
        for order, (name, numbers) in enumerate(zip(VARIANTS, series, strict=True)):
            places = [place + (order - 1) / 4 for place in range(len(numbers))]
            axes.bar(places, numbers, 1 / 4, label=name)
        axes.set_xticks(range(len(figure.labels)), figure.labels)
        axes.set_title(title)
        axes.legend()
    canvas.savefig(image, format="png")
    return image.getvalue()


def check_plots(folder: Path, force: bool) -> None:
    """Refuse a new run's folder if other files have the plots' names."""
    for figure in FIGURES:
        Output(figure.path_in(folder), WRITER, force)


def _write_plot(path: Path, image: bytes, force: bool) -> None:
    """A plot that has been drawn on since the last run stays, and must not stop this one."""
    try:
        Output(path, WRITER, force, resumed=image).write(image)
    except InputError:
        beside = Output(unused_name(path)).write(image)
        click.echo(f"{path} is left alone, and {beside} is written.", err=True)


def show(
    make_player: Callable[[str, int], Any], seconds: float, output: Path | None, force: bool
) -> None:
    measured = [_measure(make_player(name, 1), seconds) for name in VARIANTS]
    results = list(zip(FIGURES, zip(*measured, strict=True), strict=True))
    for figure, ours in results:
        rows = [
            (name, *map("{:,} ({:,})".format, numbers, published))
            for name, numbers, published in zip(VARIANTS, ours, figure.published, strict=True)
        ]
        title = f"{figure.title}, on {RANKS} simulated ranks (the paper's):"
        print_table(title, ("", *figure.labels), rows)
    if output is None:
        return click.echo("\nWith --output, these are also plotted.")
    try:
        for figure, ours in results:
            _write_plot(figure.path_in(output), _plot(figure, ours), force)
        click.echo(f"\nThe plots are in {output}.")
    except ImportError:
        click.echo("\nThe plots need matplotlib: pip install '.[plot]' in the clone.", err=True)
