"""The experiments of "Optimization of Playout Policy Integrated with Monte-Carlo Tree Search"."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import click
import numpy as np

from ....engine.go.training.balancing import BalancedPolicy
from ....engine.learning.balancing import Balancing
from ....protocols.arena.statistics import Tally
from ....protocols.gtp.fuego import FLAGS, fair_setup
from ....protocols.outputs import Output
from ....protocols.records.go.labels import read_labels
from ...cli.console import print_table
from ...train.go.balancing import BalancingTraining
from ...train.go.labels import Labelling
from ..experiment import Experiment, rate_text
from .players import Players, slug

SIZE, KOMI, FUEGO_PLAYOUTS = 9, 7.5, 50
# Each method's expansion threshold, its best win rate, and features 1 to 6 at that iteration.
PUBLISHED = {
    "SB": (None, 58.4, (2.94, 4.61, 1.56, 2.17, -2.71, 2.51)),
    "UCTB-1": (1, 45.4, (0.34, 4.26, 1.74, 4.26, -1.77, 0.61)),
    "UCTB-3": (3, 47.4, (0.59, 4.65, 1.71, 4.00, -1.20, 0.94)),
    "UCTB-5": (5, 49.5, (1.07, 4.74, 1.52, 4.31, -1.40, 1.76)),
    "UCTB-10": (10, 53.4, (1.84, 5.04, 1.96, 3.46, -1.31, 3.63)),
    "UCTB-30": (30, 57.4, (2.66, 4.91, 1.97, 2.23, -1.92, 3.23)),
}
UNIFORM_RATE = 20.5
MORE_POSITIONS = "2x positions"
# The paper's remedies for overfitting, each a change to UCTB-30.
REMEDIES: dict[str, dict[str, Any]] = {
    "regularised": {"regularisation": 1e-5},
    MORE_POSITIONS: {},
    "RAVE": {"rave": 500},
    "UCTB-100": {"expand_threshold": 100},
}
DEPARTURES = """
- It trained on 5,000 positions from games at 1,000 playouts and tested on 500, all labelled by
  Fuego r1981 at 20,000 playouts. It ran 50 or 60 iterations with M = N = 500 and a step of 10, and
  its intervals of 1.6% imply about 3,700 games. Its win rates are the best of every tenth
  iteration; ours are of the last.
- It gives one number of playouts for its matches, 50. We give that to Fuego.
- The mean of the features in the gradient is estimated by a second draw, which is unbiased.
- Nearness to the last move can't lower a weight, and playouts never fill a true eye.
- Log weights are held within 7.6 of 0 for a pattern, and within 15 for the rest.
- Widening's order comes from professional games, not from CGOS. The komi is 7.5.
- A search expands one node a simulation, and tries its children as widening admits them.
- Threads take a position each and add their updates; --threads 1 is the paper's order."""
WITHOUT_FUEGO = "- No Fuego was found: Sakiyomi labelled, and the opponent had uniform playouts."

Runs = dict[str, tuple[BalancedPolicy, Balancing]]


@dataclass
class UctBalancing(Experiment):
    positions: int
    test_positions: int
    game_playouts: int
    teacher_playouts: int
    iterations: int
    playouts: int
    rate: float
    match_playouts: int
    games: int
    fuego: str | None
    threads: int | None

    def perform(self) -> None:
        self.departures = DEPARTURES if self.fuego else f"{DEPARTURES}\n{WITHOUT_FUEGO}"
        names = "uniform", *PUBLISHED, *REMEDIES
        players = Players(self, "uct-balancing", names)
        commands = {name: players.command(name, self.match_playouts) for name in names}
        against = "Fuego" if self.fuego else "uniform"
        opponent = self._fuego(self.fuego) if self.fuego else commands.pop("uniform")
        matches = {
            name: players.plan_match({name: command, against: opponent}, SIZE, KOMI, self.games)
            for name, command in commands.items()
        }
        runs = self._train()
        self._print_errors(runs)
        self._print_weights(runs)
        players.keep("uniform", runs["SB"][0].arrays(runs["SB"][0].first_weights))
        for name, (policy, run) in runs.items():
            players.keep(name, policy.arrays(run.weights))
        self._table_1(matches, against)

    def _train(self) -> Runs:
        teacher = self.fuego and shlex.join([self.fuego, *FLAGS])
        count, file = self.test_positions + 2 * self.positions, self.folder / "labels.jsonl"
        terms = count, self.teacher_playouts, teacher, 600, SIZE, KOMI, self.game_playouts
        Labelling(*terms, seed=0, threads=self.threads).run((), file, self.force)
        labels, runs = read_labels(file)[1][:count], Runs()
        test, doubled = labels[: self.test_positions], labels[self.test_positions :]
        base = BalancingTraining(self.iterations, self.playouts, self.rate, threads=self.threads)
        methods = {name: replace(base, expand_threshold=row[0]) for name, row in PUBLISHED.items()}
        methods |= {name: replace(methods["UCTB-30"], **each) for name, each in REMEDIES.items()}
        for name, method in methods.items():
            training = doubled if name == MORE_POSITIONS else doubled[: self.positions]
            # The checkpoint stays, so that a second run trains nothing again.
            checkpoint = method.checkpoint(self.folder / slug(name), self.force)
            runs[name] = method.fit(training, test, checkpoint, name)
        return runs

    def _print_errors(self, runs: Runs) -> None:
        shown = np.unique(np.linspace(0, self.iterations, 7).round().astype(int))
        rows = [
            [
                name,
                *(f"{error:.3f}" for error in run.errors[shown, 1]),
                f"{run.errors[0, 0]:.3f} to {run.errors[-1, 0]:.3f}",
                f"{np.abs(run.weights).sum():.0f}",
            ]
            for name, (_, run) in runs.items()
        ]
        title = "Figures 2 to 4: each method's own test error by iteration, of which 0 is uniform"
        print_table(title, ["method", *shown, "in training", "L1 norm"], rows)
        click.echo("In the paper every error falls, but UCTB-30's soon levels off on the test set.")

    def _print_weights(self, runs: Runs) -> None:
        def cells(name: str, weights: Sequence[float]) -> list[str]:
            theirs = [f" ({each:5.2f})" for each in PUBLISHED[name][2]] if name in PUBLISHED else []
            return [
                f"{ours:.2f}{their}"
                for ours, their in zip(weights, theirs or [" " * 8] * 6, strict=False)
            ]

        rows = [[name, *cells(name, run.weights.tolist())] for name, (_, run) in runs.items()]
        title = "Table 2: the log weights of features 1 to 6; the paper's in brackets"
        print_table(title, ["method", *range(1, 7)], rows)

    def _fuego(self, path: str) -> str:
        setup = "\n".join([*fair_setup(None, FUEGO_PLAYOUTS), ""]).encode()
        config = Output(self.folder / "fuego.gtp", force=self.force, resumed=setup).write(setup)
        return shlex.join([path, *FLAGS, "--config", str(config)])

    def _table_1(self, matches: dict[str, Callable[[], Tally]], against: str) -> None:
        published = {"uniform": UNIFORM_RATE} | {name: row[1] for name, row in PUBLISHED.items()}
        rows = [
            (name, rate_text(play(), 1), f"{published[name]}%" if name in published else "")
            for name, play in matches.items()
        ]
        terms = f"{self.games} games at {self.match_playouts:,} playouts"
        title = f"Table 1: wins against {against}, in {terms}"
        print_table(title, ["method", "here (95%)", "paper, against Fuego"], rows)
