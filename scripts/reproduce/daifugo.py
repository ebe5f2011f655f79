"""The claims of Ohto's "Glicine", a computer Daihinmin client."""

import random
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ...engine.daifugo.evaluation.imitation import PLAYS, measure
from ...engine.daifugo.player import DaifugoPlayer
from ...engine.daifugo.rules.cards import SEATS
from ...engine.daifugo.rules.series import Series
from ...engine.daifugo.self_play import play_game
from ...engine.games import load_weights_of
from ...protocols.arena.statistics import mean_text
from ...protocols.text import Row
from ..cli.console import print_table
from ..cli.options import load_game
from ..train.daifugo import split_games
from ..train.options import HELD_OUT
from .experiment import Experiment

BLOCK = 10  # games
FULL = "glicine"
# What is left out, the setting that does so, and the points that the paper credits it with.
ABLATIONS = {
    "amplification": ("amplification=0", "about +0.1"),
    "the prior": ("bias=0", "not given"),
    "inference": ("inference=0", "not given"),
}
DEPARTURES = """
- Its policy was trained and measured on about 2 million games, mostly its own searching player's.
- Every variant plays the same deals and classes, among four `light`. That leaves out the worth of
  the class that a place earns, which in a match makes a gain two to three times as large.
- It gives no number of games or of playouts, and names no opponents for its 0.1 points. The `paper`
  scale takes enough games to see such a gain, at the effort of the `glicine` preset.
- Its inference weighs a fixed number of deals. Here a Metropolis chain draws them.
- Its gain of 0.2 points over its earlier policy is not rerun, as that policy is not at hand.
- It gives no form for the prior. Here it is the core's progressive bias."""


@dataclass
class Glicine(Experiment):
    games: int
    playouts: int
    records: Path
    weights: Path | None

    departures = DEPARTURES

    def perform(self) -> None:
        arrays = load_weights_of("daifugo", self.weights)
        self.open_counts("daifugo-glicine.json", arrays, playouts=self.playouts)
        self._show_match(arrays)
        self._show_points()

    def _show_match(self, arrays: dict[str, Any]) -> None:
        games = split_games([self.records], HELD_OUT)[1]
        rows: list[Row] = []
        for name in ("model", "policy"):
            tally = measure(arrays[name], games)[PLAYS]
            shares = (f"{tally[key] / max(tally['choices'], 1):.1%}" for key in ("top", "chance"))
            rows.append((f"the {name}, on {tally['choices']:,} choices", *shares))
        rows.append(("the paper's", "about 70%", "about 60%"))
        title = f"Matching the plays of {len(games):,} held-out games:"
        print_table(title, ("", "top move", "sampled at T = 1"), rows)

    def _show_points(self) -> None:
        full = self._points(FULL)
        rows = [(FULL, mean_text(full, 1), "")]
        for name, (change, published) in ABLATIONS.items():
            without = self._points(f"without {name}", change)
            gains = [with_it - other for with_it, other in zip(full, without, strict=True)]
            rows.append((f"what {name} adds", mean_text(gains, 1, "+"), published))
        title = f"{len(full) * BLOCK:,} games each at {self.playouts:,} playouts a move"
        print_table(f"{title}, with 95% intervals:", ("", "points a game", "the paper's"), rows)

    def _points(self, name: str, *changes: str) -> list[float]:
        """Return the points a game in each block."""

        def make(**options: Any) -> DaifugoPlayer:
            return DaifugoPlayer(*load_game("daifugo", threads=1, seed=1, **options))

        players = [make(weights=self.weights, preset=FULL, playouts=self.playouts, changes=changes)]
        players += [make(weights=self.weights, preset="light")] * (SEATS - 1)
        starts = tqdm(range(0, self.games, BLOCK), name, leave=False, unit=" blocks", disable=None)
        return [
            self.count(f"{name} {start}", partial(_play_block, players, start)) / BLOCK
            for start in starts
        ]


def _play_block(players: list[DaifugoPlayer], start: int) -> int:
    points = 0
    for number in range(start + 1, start + BLOCK + 1):
        deal = Series(1).deal(number, random.Random(number).sample(range(SEATS), SEATS))
        points += SEATS - play_game(players, deal, 0)[0].order.index(0)
    return points
