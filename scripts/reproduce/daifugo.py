"""The claims of Ohto's "Glicine", a computer Daihinmin client."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click
from tqdm import tqdm

from ...engine.daifugo.evaluation.imitation import PLAYS, measure
from ...engine.daifugo.player import DaifugoPlayer
from ...engine.daifugo.rules.cards import SEATS
from ...engine.daifugo.rules.position import Example
from ...engine.daifugo.rules.series import Series
from ...engine.daifugo.self_play import play_game, play_series
from ...engine.games import load_weights_of
from ...engine.native.kernel import Array
from ...engine.player import Arrays
from ...protocols.text import Row
from ..cli.console import print_table
from ..cli.options import choose
from ..train.daifugo import split_games
from ..train.options import HELD_OUT
from .claims import Claim, mean
from .experiment import Experiment

BLOCK = 10  # games
FULL, FLAT = "glicine", "flat"
# By `--part`: its name in the table, and the change that leaves it out.
PARTS = {
    "amplification": ("amplification", "amplification=0"),
    "prior": ("the prior", "bias=0"),
    "inference": ("inference", "inference=0"),
}
# A policy that is fitted by cross-entropy gives its first choice about the chance that this is
# played, so the paper's match of 70% also says how flat its policy was.
PAPERS_FIRST_CHOICE = 0.7
CALIBRATING_GAMES, MOST_OWN_GAMES = 100, 60
DEPARTURES = """
- Its policy was trained and measured on about 2 million games, mostly its own searching player's.
- It has one policy. Our playouts have two: a model of the others, fitted to records, and the
  player's own, tuned further by reinforcement. The flat player has only the model, scaled down.
- Every variant plays the same deals and classes, among four `light`. That leaves out the worth of
  the class that a place earns, which in a match makes a gain two to three times as large.
- It gives no number of games or of playouts, and names no opponents for amplification's gain of
  about 0.1 points. The `paper` scale takes enough games to see such a gain.
- Here the nth playout of every move has the same deal and the same random numbers.
- Its inference weighs a fixed number of deals. Here a Metropolis chain draws them.
- Its gain of 0.2 points over its earlier policy is not rerun, as that policy is not at hand.
- It gives no form for the prior. Here it is the core's progressive bias."""


def _light(weights: Arrays) -> DaifugoPlayer:
    return DaifugoPlayer(weights, choose("daifugo", preset="light", threads=1, seed=1).settings)


def _games_among(player: DaifugoPlayer, count: int) -> list[Example]:
    games = play_series([player] * SEATS, Series(2), count)
    return [game for _, game in tqdm(games, "Self-play", count, leave=False, disable=None)]


def _shares(policy: Array, games: Sequence[Example]) -> tuple[float, float]:
    """Return how often the play is the policy's first choice, and the mean chance that it gets."""
    tally = measure(policy, games)[PLAYS]
    return tally["top"] / max(tally["choices"], 1), tally["chance"] / max(tally["choices"], 1)


def flattened(weights: Arrays) -> Arrays:
    """Return one policy for all seats: the model, scaled until it is as flat as the paper's."""
    model, low, high = weights["model"], 0.0, 2.0
    first_choices = _games_among(_light({**weights, "policy": model}), CALIBRATING_GAMES)
    for _ in range(10):
        middle = (low + high) / 2
        is_sharper = _shares(model * middle, first_choices)[1] > PAPERS_FIRST_CHOICE
        low, high = (low, middle) if is_sharper else (middle, high)
    return {**weights, "policy": model * high, "model": model * high}


@dataclass
class Glicine(Experiment):
    games: int
    playouts: int
    part: tuple[str, ...]
    records: Path | None
    weights: Path | None

    game, departures = "daifugo", DEPARTURES

    def perform(self) -> None:
        self._weights = weights = load_weights_of("daifugo", self.weights)
        self.open_counts("daifugo-glicine.json", weights, playouts=self.playouts)
        records, flat = self._records(), flattened(weights)
        self._show_match(records, flat)
        rows: list[Row] = []
        if parts := [PARTS[name] for name in PARTS if name in self.part]:
            rows += self._ablate(FULL, weights, parts, "")
        if FLAT in self.part:
            rows += self._ablate(FLAT, flat, [PARTS["amplification"]], "on a flat policy, ")
        games = -(-self.games // BLOCK) * BLOCK
        title = f"Points a game, in {games:,} games each at {self.playouts:,} playouts a move:"
        print_table(title, ("player", "points (95%)"), rows)

    def _records(self) -> list[Example]:
        if self.records:
            return split_games([self.records], HELD_OUT)[1]
        count = min(self.games, MOST_OWN_GAMES)
        self.make_own_data(f"{count} games among five `{FULL}`", "--records")
        return _games_among(self._player(self._weights), count)

    def _show_match(self, games: Sequence[Example], flat: Arrays) -> None:
        policies = {f"the {name}": self._weights[name] for name in ("model", "policy")}
        rows: list[Row] = [
            (name, *(f"{share:.1%}" for share in _shares(policy, games)))
            for name, policy in (policies | {"the flat policy": flat["policy"]}).items()
        ]
        rows.append(("the paper's", "about 70%", "about 60%"))
        title = f"Matching the plays of {len(games):,} games that were not trained on:"
        print_table(title, ("", "top move", "sampled at T = 1"), rows)
        share = f"{PAPERS_FIRST_CHOICE:.0%}"
        click.echo(f"The flat policy is scaled to play its first choice {share} of the time.")

    def _player(self, weights: Arrays, *changes: str) -> DaifugoPlayer:
        options = {"preset": FULL, "threads": 1, "seed": 1, "playouts": self.playouts}
        choice = choose("daifugo", **options, changes=[*self.changes, *changes])
        return DaifugoPlayer(weights, choice.settings)

    def _ablate(
        self, name: str, weights: Arrays, parts: Sequence[tuple[str, str]], prefix: str
    ) -> list[Row]:
        """Claim a gain for each part, and return the rows of the player with and without them."""
        full = self._points(name, self._player(weights))
        rows: list[Row] = [(name, mean(full).text(".3f"))]
        for part, change in parts:
            variant = f"{prefix}without {part}"
            without = self._points(variant, self._player(weights, change))
            gain = mean([with_it - other for with_it, other in zip(full, without, strict=True)])
            self.claims.append(Claim(f"{prefix}{part} adds points", gain, None, "+.3f"))
            rows.append((variant, mean(without).text(".3f")))
        return rows

    def _points(self, name: str, player: DaifugoPlayer) -> list[float]:
        """Return the points a game in each block."""
        players = [player, *[_light(self._weights)] * (SEATS - 1)]
        starts = tqdm(range(0, self.games, BLOCK), name, leave=False, unit=" blocks", disable=None)
        return [
            self.count(f"{name} {start}", partial(_play_block, players, start)) / BLOCK
            for start in starts
        ]


def _play_block(players: list[DaifugoPlayer], start: int) -> int:
    points = 0
    for number in range(start + 1, start + BLOCK + 1):
        players[0].reseed(number)  # so variants share their luck, and a resumed run repeats
        deal = Series(1).deal(number, random.Random(number).sample(range(SEATS), SEATS))
        points += SEATS - play_game(players, deal, 0)[0].order.index(0)
    return points
