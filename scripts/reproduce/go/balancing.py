"""The experiments of "Optimization of Playout Policy Integrated with Monte-Carlo Tree Search"."""

import math
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import linear_regression
from typing import Any

import numpy as np

from ....engine.go.training.balancing import BalancedPolicy
from ....engine.go.training.mm import weight_arrays
from ....engine.learning.balancing import Balancing
from ....engine.player import Arrays
from ....protocols.arena.statistics import Tally
from ....protocols.gtp.fuego import FLAGS, fair_setup
from ....protocols.outputs import Output
from ....protocols.records.go.labels import read_labels
from ...cli.console import print_table
from ...train.go.balancing import BalancingTraining
from ...train.go.games import Games
from ...train.go.labels import Labelling
from ...train.go.mm import MmTraining
from ...train.options import HELD_OUT
from ..claims import Claim, rate_gain, trend, wins
from ..experiment import Experiment, rate_text
from . import balancing_figures, self_play
from .players import Players, slug

SIZE, KOMI, FUEGO_PLAYOUTS = 9, 7.5, 50
ORDER_POSITIONS, ORDER_ITERATIONS = 300_000, 20
UNIFORM, MORE_POSITIONS = "uniform", "2x-positions"
THRESHOLDS = {f"UCTB-{threshold}": threshold for threshold in (1, 3, 5, 10, 30)}
# Each method's options. The last four are the paper's remedies for overfitting.
METHODS: dict[str, dict[str, Any]] = {
    "SB": {},
    **{name: {"expand_threshold": threshold} for name, threshold in THRESHOLDS.items()},
    "regularised": {"expand_threshold": 30, "regularisation": 1e-5},
    MORE_POSITIONS: {"expand_threshold": 30},
    "RAVE": {"expand_threshold": 30, "rave": 500},
    "UCTB-100": {"expand_threshold": 100},
}
# The best win rate of each.
TABLE_1 = {UNIFORM: 0.205, "SB": 0.584} | dict(
    zip(THRESHOLDS, (0.454, 0.474, 0.495, 0.534, 0.574), strict=True)
)
# By `--widening`: what the columns call it, and the changes to the preset.
SEARCHES = {"on": ("with widening", ()), "off": ("without widening", ("widening=0",))}
DEPARTURES = """
- It trained on 5,000 positions from games at 1,000 playouts and tested on 500, all labelled by
  Fuego r1981 at 20,000 playouts. It ran 50 or 60 iterations with M = N = 500 and a step of 10, and
  its intervals of 1.6% imply about 3,700 games. Its win rates are the best of every tenth
  iteration; ours are of the last.
- It gives one number of playouts for its matches, 50. We give that to Fuego.
- It always widens. Columns without widening are added, in which the order hardly matters and the
  playouts do all the work. UCT balancing trains with widening for both.
- It voids a game with a triple ko. Here superko forbids the repetition. The komi is 7.5.
- Its positions are from anywhere in a game, and ours from the first 64 moves.
- Patterns that are the same but for a turn or a flip share a weight.
- A move has only one of features 2 to 6, and feature 6 reads a ladder to know that it captures.
- The mean of the features in the gradient is estimated by a second draw, which is unbiased.
- Nearness to the last move can't lower a weight, and playouts never fill a true eye.
- Log weights are held within 7.6 of 0 for a pattern, and within 15 for the rest.
- A search expands one node a simulation, and tries its children as widening admits them.
- Threads take a position each and add their updates; --threads 1 is the paper's order."""
SHIPPED_ORDER = (
    "Widening's order is the shipped one, from 444 professional games, and its patterns also show "
    "ataris. The paper's is from 1,000 games of programs on CGOS."
)

Runs = dict[str, tuple[BalancedPolicy, Balancing]]


@dataclass
class UctBalancing(Experiment):
    records: Path | None
    order_games: int
    positions: int
    test_positions: int
    game_playouts: int
    teacher_playouts: int
    iterations: int
    playouts: int
    rate: float
    match_playouts: int
    games: int
    method: tuple[str, ...]
    widening: tuple[str, ...]
    fuego: str | None
    threads: int | None
    parallel: int

    game, departures = "go", DEPARTURES

    def perform(self) -> None:
        if not self.fuego:
            self.make_own_data("Sakiyomi's labels, and matches against uniform playouts", "Fuego")
        if self.rate != 10:
            self.depart(f"The step is {self.rate:g}.")
        self._methods = [name for name in METHODS if name in self.method]
        players = Players(self, "uct-balancing", [UNIFORM, *self._methods])
        searches = [SEARCHES[name] for name in SEARCHES if name in self.widening]
        matches = {column: self._plan(players, column, changes) for column, changes in searches}
        order = self._order()
        runs = self._train(order)
        balancing_figures.show(
            self, {name: run for name, (_, run) in runs.items()}, self.iterations
        )
        for name, (policy, run) in runs.items():
            players.keep(name, {**order, **policy.arrays(run.weights)})
        policy, _ = next(iter(runs.values()))
        players.keep(UNIFORM, {**order, **policy.arrays(policy.first_weights)})
        self._table_1({at: {n: play() for n, play in each.items()} for at, each in matches.items()})

    def _plan(
        self, players: Players, column: str, changes: tuple[str, ...]
    ) -> dict[str, Callable[[], Tally]]:
        names = UNIFORM, *self._methods
        commands = {name: players.command(name, self.match_playouts, *changes) for name in names}
        opponent = {"Fuego": self._fuego()} if self.fuego else {UNIFORM: commands.pop(UNIFORM)}
        terms, suffix = (SIZE, KOMI, self.games, self.parallel), f" {column}" * bool(changes)
        return {
            name: players.plan_match(name + suffix, {name: command, **opponent}, *terms)
            for name, command in commands.items()
        }

    def _fuego(self) -> str:
        setup = "\n".join([*fair_setup(None, FUEGO_PLAYOUTS), ""]).encode()
        config = Output(self.folder / "fuego.gtp", force=self.force, resumed=setup).write(setup)
        return shlex.join([str(self.fuego), *FLAGS, "--config", str(config)])

    def _order(self) -> Arrays:
        """Return the priors by which widening admits moves, or nothing for the preset's own."""
        if self.records:
            files = [self.records]
        elif self.order_games:
            games = max(self.order_games, 2)  # one is held out
            files = self_play.plan_games(self, games, self.game_playouts, self.parallel)()
        else:
            self.depart(SHIPPED_ORDER)
            return {}
        games = Games.read(files, HELD_OUT)
        training = MmTraining(ORDER_POSITIONS, ORDER_ITERATIONS, paper=True, threads=self.threads)
        checkpoint = training.checkpoint(self.folder / "order", self.force, games=games.digest)
        return weight_arrays(training.fit(games, checkpoint, np.random.default_rng(0)))

    def _train(self, order: Arrays) -> Runs:
        teacher = self.fuego and shlex.join([self.fuego, *FLAGS])
        count = self.test_positions + self.positions * (1 + (MORE_POSITIONS in self._methods))
        terms = count, self.teacher_playouts, teacher, 600, SIZE, KOMI, self.game_playouts
        file = self.folder / "labels.jsonl"
        Labelling(*terms, seed=0, threads=self.threads).run((), file, self.force)
        labels, runs = read_labels(file)[1][:count], Runs()
        test, rest = labels[: self.test_positions], labels[self.test_positions :]
        for name in self._methods:
            sizes = self.iterations, self.playouts, self.rate
            method = BalancingTraining(*sizes, **METHODS[name], threads=self.threads)
            training = rest if name == MORE_POSITIONS else rest[: self.positions]
            # The checkpoint stays, so that a second run trains nothing again.
            checkpoint = method.checkpoint(self.folder / slug(name), self.force)
            runs[name] = method.fit(training, test, checkpoint, name, order, self.changes)
        return runs

    def _table_1(self, columns: Mapping[str, Mapping[str, Tally]]) -> None:
        rows = [
            (
                name,
                *(rate_text(tallies[name], 1) for tallies in columns.values()),
                f"{TABLE_1[name]:.1%}" if name in TABLE_1 else "",
            )
            for name in next(iter(columns.values()))
        ]
        against = f"Fuego at {FUEGO_PLAYOUTS} playouts" if self.fuego else "uniform playouts"
        terms = f"{self.games} games at {self.match_playouts:,} playouts"
        heads = "method", *(f"{column} (95%)" for column in columns), "paper, against Fuego"
        print_table(f"Table 1: wins against {against}, in {terms}", heads, rows)
        for column, tallies in columns.items():
            self.claims += claims_of(column, tallies)


def claims_of(column: str, tallies: Mapping[str, Tally]) -> list[Claim]:
    """Without a row for uniform playouts, they were the opponent."""
    claims, games = [], min(tally.games for tally in tallies.values())
    for name in (name for name in ("SB", "UCTB-30") if name in tallies):
        text = f"{name} beats uniform playouts, {column}"
        if UNIFORM in tallies:
            gain, theirs = rate_gain(tallies[name], tallies[UNIFORM]), TABLE_1[name]
            claims.append(Claim(text, gain, theirs - TABLE_1[UNIFORM], "+.0%", games=games))
        else:
            claims.append(wins(text, tallies[name], None))
    places = {name: math.log10(THRESHOLDS[name]) for name in THRESHOLDS if name in tallies}
    if len(places) > 1:
        slope = trend({at: tallies[name] for name, at in places.items()})
        theirs = linear_regression([*places.values()], [TABLE_1[name] for name in places]).slope
        text = f"a tenfold threshold wins more, {column}"
        claims.append(Claim(text, slope, theirs, "+.1%", games=games))
    return claims
