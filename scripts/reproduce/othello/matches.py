"""Nakamura and Nakamura's matches between virtual rewards in MP-MCTS, on simulated ranks."""

import zlib
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import click
from tqdm import tqdm

from ....engine.errors import InputError
from ....engine.games import load_weights_of
from ....engine.othello.player import OthelloPlayer
from ....engine.othello.rules.position import BLACK, Position
from ....engine.othello.rules.situation import Situation
from ....engine.search.budget import Budget
from ....protocols.arena.statistics import Tally
from ...cli.console import print_table
from ...cli.distributed import parse_costs
from ..claims import wins
from ..experiment import Experiment, rate_text, score_text
from ..plots import Panel
from . import trees
from .machines import PAPERS_MACHINE, VARIANTS, Machine, our_machine

COUNTS = "othello-virtual-rewards.json"
BLOCK = 10  # games
COLORS = ("Black", "White")
PAPER, PAPER_RANKS = "the paper's", (2, 4, 8, 16, 32, 64)
# The first's wins, and the draws, in 400 games.
PUBLISHED = {
    ("loss", "thompson"): ((208, 6), (219, 5), (223, 4), (249, 0), (271, 5), (262, 2)),
    ("loss", "none"): ((221, 1), (243, 0), (251, 0), (282, 1), (300, 0), (286, 1)),
    ("thompson", "none"): ((213, 4), (224, 4), (214, 7), (223, 3), (244, 0), (233, 1)),
}
# The same in the 200 games of each colour, which it gives for one pairing.
SPLIT_PAIRING = ("loss", "thompson")
PUBLISHED_BY_COLOR = {
    "Black": ((105, 5), (121, 4), (115, 2), (137, 0), (148, 5), (145, 2)),
    "White": ((103, 1), (98, 1), (108, 2), (112, 0), (123, 0), (117, 0)),
}
# For each rank. The paper's variants made 948, 567 and 354 on 16 cores.
PAPERS_PLAYOUTS = {"loss": 60, "thompson": 36, "none": 22}
DEPARTURES = """
- The ranks are simulated, with costs that stay the same all game.
- It gave 1 s a move to a search in Python, and gives neither its costs nor its threshold for
  expansion. "The paper's costs" has both fitted to its figures 8 and 9 and its timings. The fit
  misses Thompson's share of the simulations, so "the paper's simulations" imposes that.
- At our costs a virtual millisecond makes as many simulations, and a node is expanded at its second
  visit. Equal simulations are at our costs, and the paper's simulations at its costs. Those give
  each variant its share in figure 9, which is of one position, at every move and number of ranks.
- Here every result reaches the root, and a history holds the chosen move and the runner-up, not
  all moves. Thompson's draws count in a history, as there, but the job's own does not.
- A search here ends when its jobs have come home, which takes a little longer than its time.
- It gives neither the game nor the position behind its figures 6 to 9, nor the cores for 6 and 7.
  Here they come from seeded random play on 16 ranks. The position has 14 moves, as there, and was
  chosen for trees like the paper's. Its figure 8 is of one search, and ours is a mean."""

Pairing = tuple[str, str]


class Mode(NamedTuple):
    """How much each variant may search: a move's time, or else these playouts for each rank."""

    name: str
    machine: Machine
    playouts: dict[str, int] | None = None

    def budget(self, variant: str, ranks: int) -> Budget:
        if self.playouts:
            return Budget(self.playouts[variant] * ranks)
        return Budget(seconds=self.machine.seconds)


def _cells(tally: Tally) -> tuple[str, str]:
    return (score_text(tally), rate_text(tally)) if tally.games else ("", "")


def _published(rows: tuple[tuple[int, int], ...], ranks: int, games: int) -> Tally:
    if ranks not in PAPER_RANKS:
        return Tally()
    won, drawn = rows[PAPER_RANKS.index(ranks)]
    return Tally(won, drawn, games - won - drawn)


def _tally(count: int, games: int) -> Tally:
    """A stored count is the wins, and a hundred for each draw."""
    drawn, won = divmod(count, 100)
    return Tally(won, drawn, games - won - drawn)


def _black_margin(sides: list[tuple[OthelloPlayer, Budget]]) -> int:
    position = Position()
    while not position.is_over():
        moves, (player, budget) = position.legal_moves(), sides[position.to_move != BLACK]
        move = player.choose_move(Situation(position), budget) if len(moves) > 1 else moves[0]
        position = position.play(move)
    return position.margin()


@dataclass
class VirtualRewards(Experiment):
    games: int
    repeats: int
    seconds: float
    ranks: tuple[int, ...]
    mode: tuple[str, ...]
    pairing: tuple[str, ...]
    costs: str | None

    game, varied, departures = "othello", ("virtual_reward",), DEPARTURES

    def __post_init__(self) -> None:
        if self.games % 2:
            raise InputError("--games must be even, so that each side is Black equally often")

    def perform(self) -> None:
        theirs = PAPERS_MACHINE.changed(self.changes)
        ours = our_machine(parse_costs(self.costs), self.seconds).changed(self.changes)
        equal: dict[str, int] = dict.fromkeys(VARIANTS, PAPERS_PLAYOUTS["loss"])
        modes = {
            "paper-costs": Mode(theirs.name, theirs),
            "equal-time": Mode("equal time", ours),
            "equal-simulations": Mode("equal simulations", ours, equal),
            "paper-simulations": Mode("the paper's simulations", theirs, PAPERS_PLAYOUTS),
        }
        self._modes = [mode for flag, mode in modes.items() if flag in self.mode]
        self._weights, self._ranks = load_weights_of("othello"), sorted(set(self.ranks))
        conditions = {"seconds": self.seconds, "costs": str(ours.costs)}
        self.open_counts(COUNTS, self._weights, **conditions, papers_costs=str(theirs.costs))
        click.echo(
            "All figures but the paper's are simulated. Scores are the first's, with 95% intervals."
            f"\nThe paper's costs: 1 s a move at {theirs.costs}, with {', '.join(theirs.changes)}."
            f"\nEqual time: {1000 * self.seconds:g} ms a move at our costs, {ours.costs}."
            f"\nEqual simulations: {equal['loss']} for each rank. The paper's simulations: "
            + ", ".join(f"{count} for {name}" for name, count in PAPERS_PLAYOUTS.items())
        )
        pairings = [each for each in PUBLISHED if "-".join(each) in self.pairing]
        panels = [self._show_pairing(pairing) for pairing in pairings]
        self.plot("othello-matches", "Figures 4 and 5: the first's score", panels)
        trees.show(self, (theirs, ours), self._weights, self.repeats)

    def _show_pairing(self, pairing: Pairing) -> Panel:
        title = " against ".join(pairing)
        columns = {
            mode.name: [self._match(pairing, ranks, mode) for ranks in self._ranks]
            for mode in self._modes
        }
        published = [_published(PUBLISHED[pairing], ranks, 400) for ranks in self._ranks]
        self._print(title, columns | {PAPER: published})
        for color in COLORS if pairing == SPLIT_PAIRING else ():
            split = {
                mode.name: [self._as(color, pairing, ranks, mode) for ranks in self._ranks]
                for mode in self._modes
            }
            theirs = [_published(PUBLISHED_BY_COLOR[color], ranks, 200) for ranks in self._ranks]
            self._print(f"{title}, as {color}", split | {PAPER: theirs})
        rate = sum(published, Tally()).rate if all(each.games for each in published) else None
        for name, tallies in columns.items():
            claim = f"{pairing[0]} beats {pairing[1]}, at {name}"
            self.claims.append(wins(claim, sum(tallies, Tally()), rate))
        shown = columns | ({PAPER: published} if rate else {})
        rates = {name: [each.rate for each in tallies] for name, tallies in shown.items()}
        return Panel(title, "ranks", [*map(str, self._ranks)], rates)

    def _print(self, title: str, columns: dict[str, list[Tally]]) -> None:
        totalled = ([*tallies, sum(tallies, Tally())] for tallies in columns.values())
        rows = [
            (name, *(cell for tally in tallies for cell in _cells(tally)))
            for name, *tallies in zip([*self._ranks, "all"], *totalled, strict=True)
        ]
        print_table(f"{title}:", ["ranks", *(c for name in columns for c in (name, ""))], rows)

    def _blocks(self, pairing: Pairing, ranks: int, mode: Mode) -> dict[str, int]:
        """Return each block's number of games, by its name among the counts."""
        row = f"{' against '.join(pairing)}, {ranks} ranks, {mode.name}"
        sizes = {first: min(BLOCK, self.games - first) for first in range(0, self.games, BLOCK)}
        return {f"{row}, {games} games from {first}": games for first, games in sizes.items()}

    def _match(self, pairing: Pairing, ranks: int, mode: Mode) -> Tally:
        def play(name: str, games: int) -> int:
            halves = {f"{name}, as {color}": color for color in COLORS}
            terms = pairing, ranks, mode, games // 2
            return sum(
                self.count(half, partial(self._play, *terms, color, zlib.crc32(half.encode())))
                for half, color in halves.items()
            )

        title = f"{' against '.join(pairing)}, {ranks} ranks, {mode.name}"
        blocks = tqdm(self._blocks(pairing, ranks, mode).items(), title, leave=False, disable=None)
        tallies = (_tally(self.count(name, partial(play, name, n)), n) for name, n in blocks)
        return sum(tallies, Tally())

    def _as(self, color: str, pairing: Pairing, ranks: int, mode: Mode) -> Tally:
        """Return a played match's games of one colour, as far as its blocks were stored so."""
        halves = {
            f"{name}, as {color}": n for name, n in self._blocks(pairing, ranks, mode).items()
        }
        stored = (_tally(self.counts[at], n // 2) for at, n in halves.items() if at in self.counts)
        return sum(stored, Tally())

    def _play(
        self, pairing: Pairing, ranks: int, mode: Mode, games: int, color: str, seed: int
    ) -> int:
        """Return the count to store for games in which the first has one colour."""
        sides = [
            (
                mode.machine.player(self._weights, ranks, name, 2 * seed + n),
                mode.budget(name, ranks),
            )
            for n, name in enumerate(pairing)
        ]
        sign = 1 if color == "Black" else -1
        margins = [sign * _black_margin(sides[::sign]) for _ in range(games)]
        return sum(margin > 0 for margin in margins) + 100 * margins.count(0)
