"""Nakamura and Nakamura's matches between virtual rewards in MP-MCTS, on simulated ranks."""

import zlib
from dataclasses import dataclass, replace
from functools import partial

import click
from tqdm import tqdm

from ....engine.errors import InputError
from ....engine.othello.player import OthelloPlayer
from ....engine.othello.rules.position import BLACK, Position
from ....engine.othello.rules.situation import Situation
from ....engine.search.budget import Budget
from ....engine.search.distributed.costs import Costs
from ....protocols.arena.statistics import Tally
from ...cli.console import print_table
from ...cli.distributed import parse_costs, simulated
from ...cli.options import load_game
from ..experiment import Experiment, rate_text, score_text
from . import trees

# Measured by `bench othello --preset plain --distributed mp-mcts`, and fixed so that runs repeat.
HANDLER_COSTS = {"search": 0.3, "report": 0.3, "expand": 0.5, "playout": 1.5}
PLAYOUTS_A_RANK = 60  # the paper's virtual loss made 948 on 16 cores
COUNTS = "othello-virtual-rewards.json"
BLOCK = 10  # games
PAPER_RANKS = (2, 4, 8, 16, 32, 64)
# The first's wins, and the draws, in 400 games.
PUBLISHED = {
    ("loss", "thompson"): ((208, 6), (219, 5), (223, 4), (249, 0), (271, 5), (262, 2)),
    ("loss", "none"): ((221, 1), (243, 0), (251, 0), (282, 1), (300, 0), (286, 1)),
    ("thompson", "none"): ((213, 4), (224, 4), (214, 7), (223, 3), (244, 0), (233, 1)),
}
EQUAL_TIME, EQUAL_SIMULATIONS = "equal time", "equal simulations"
DEPARTURES = """
- The ranks are simulated, with costs that stay the same all game.
- It gave 1 s a move to a search in Python. This one makes as many simulations in about a virtual
  millisecond, which is the default.
- Its matches were at equal time only, in which its variants made 948, 567 and 354 simulations.
- Here every result reaches the root, and a history holds the chosen move and the runner-up, not
  all moves. Thompson's draws count in a history, as there, but the job's own does not.
- It gives no threshold for expansion. Here a node is expanded at its second visit.
- It gives neither the game nor the position behind its figures 6 to 9, nor the cores for 6 and 7.
  Here they come from seeded random play, with 14 moves in the position as there, and 16 ranks."""


def _cells(tally: Tally) -> tuple[str, str]:
    return (score_text(tally), rate_text(tally)) if tally.games else ("", "")


def _published(pairing: tuple[str, str], ranks: int) -> Tally:
    if ranks not in PAPER_RANKS:
        return Tally()
    wins, draws = PUBLISHED[pairing][PAPER_RANKS.index(ranks)]
    return Tally(wins, draws, 400 - wins - draws)


def _verdict(tally: Tally) -> str:
    low, high = tally.interval()
    return "still wins" if low > 0.5 else "loses" if high < 0.5 else "is not shown to differ"


def _black_margin(black: OthelloPlayer, white: OthelloPlayer, budget: Budget) -> int:
    position = Position()
    while not position.is_over():
        moves, player = position.legal_moves(), black if position.to_move == BLACK else white
        move = player.choose_move(Situation(position), budget) if len(moves) > 1 else moves[0]
        position = position.play(move)
    return position.margin()


@dataclass
class VirtualRewards(Experiment):
    games: int
    seconds: float
    ranks: tuple[int, ...]
    costs: str | None

    departures = DEPARTURES

    def __post_init__(self) -> None:
        if self.games % 2:
            raise InputError("--games must be even, so that each side is Black equally often")

    def perform(self) -> None:
        given = parse_costs(self.costs)
        self._costs: Costs = replace(given, **{name: HANDLER_COSTS[name] for name in given.unknown})
        memory = int(min(32 + 8000 * self.seconds, 1024))
        changes = "reuse_tree=false", "jobs_per_rank=3"
        self._weights, self._settings = load_game(
            "othello", preset="plain", memory=memory, changes=changes
        )
        self.open_counts(COUNTS, self._weights, seconds=self.seconds, costs=str(self._costs))
        if not (self.folder / COUNTS).exists():
            trees.check_plots(self.folder, self.force)
        click.echo(
            f"All figures but the paper's are simulated, with --costs {self._costs}\n"
            f"Equal time is {1000 * self.seconds:g} ms a move, and equal simulations "
            f"{PLAYOUTS_A_RANK} for each rank. Scores are the first's, with 95% intervals."
        )
        verdicts = [line for pairing in PUBLISHED for line in self._show_pairing(pairing)]
        trees.show(partial(self._player, trees.RANKS), self.seconds, self.output, self.force)
        click.echo("\n".join(["\nOver all numbers of ranks:", *verdicts]))

    def _player(self, ranks: int, virtual_reward: str, seed: int) -> OthelloPlayer:
        settings = self._settings.changed({"virtual_reward": virtual_reward, "seed": seed})
        return OthelloPlayer(self._weights, settings, simulated("mp-mcts", ranks, self._costs))

    def _show_pairing(self, pairing: tuple[str, str]) -> list[str]:
        """Print a pairing's table, and return what it says of virtual loss."""
        modes, counts = (EQUAL_TIME, EQUAL_SIMULATIONS), sorted(set(self.ranks))
        title = " against ".join(pairing)
        columns = {mode: list[Tally]() for mode in modes}
        for ranks in tqdm(counts, title, leave=False, unit=" rows", disable=None):
            for mode in modes:
                columns[mode].append(self._match(pairing, ranks, mode))
        columns["the paper's"] = [_published(pairing, ranks) for ranks in counts]
        for tallies in columns.values():
            tallies.append(sum(tallies, Tally()))
        rows = [
            (name, *(cell for tally in tallies for cell in _cells(tally)))
            for name, *tallies in zip([*counts, "all"], *columns.values(), strict=True)
        ]
        print_table(f"{title}:", ["ranks", *(c for name in columns for c in (name, ""))], rows)
        if pairing[0] != "loss":
            return []
        return [
            f"- Against {pairing[1]} at {mode}, virtual loss {_verdict(columns[mode][-1])}."
            for mode in modes
        ]

    def _match(self, pairing: tuple[str, str], ranks: int, mode: str) -> Tally:
        is_timed = mode == EQUAL_TIME
        budget = Budget(seconds=self.seconds) if is_timed else Budget(PLAYOUTS_A_RANK * ranks)
        total = Tally()
        for first in range(0, self.games, BLOCK):
            games = min(BLOCK, self.games - first)
            name = f"{' against '.join(pairing)}, {ranks} ranks, {mode}, {games} games from {first}"
            play = partial(
                self._play_block, pairing, ranks, budget, games, zlib.crc32(name.encode())
            )
            draws, wins = divmod(self.count(name, play), 100)
            total += Tally(wins, draws, games - wins - draws)
        return total

    def _play_block(
        self, pairing: tuple[str, str], ranks: int, budget: Budget, games: int, seed: int
    ) -> int:
        """Return the first's wins and a hundred for each draw, as one count to store."""
        first, second = (self._player(ranks, name, 2 * seed + n) for n, name in enumerate(pairing))
        margins = [_black_margin(first, second, budget) for _ in range(games // 2)]
        margins += [-_black_margin(second, first, budget) for _ in range(games // 2)]
        return sum(margin > 0 for margin in margins) + 100 * margins.count(0)
