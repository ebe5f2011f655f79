"""The steps of `sakiyomi train go simulation-balancing` and `uct-balancing`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from ....engine.errors import InputError
from ....engine.go.features import POLICY_SET
from ....engine.go.training.balancing import PAPER_FEATURES, BalancedPolicy
from ....engine.learning.balancing import Balancing, Method
from ....engine.learning.holdout import hold_out
from ....engine.search.machine import available_cores
from ....protocols.outputs import Output
from ....protocols.records.go.labels import Label, label_line, read_labels
from ....weights import Weights
from ...cli.options import load_game
from ..run import Checkpoint, digest_of

FEATURE_NAMES = (
    "near the last move, or any of the rest",
    "captures to save a chain",
    "the same, but it stays in atari",
    "extends from atari",
    "the same, but it stays in atari",
    "wins a race of two liberties",
)


@dataclass
class Training:
    iterations: int
    playouts: int
    rate: float
    regularisation: float = 0.0
    baseline: bool = False
    features: str = "paper"
    weights: Path | None = None
    expand_threshold: int | None = None  # None is simulation balancing
    rave: float = 0.0
    held_out: float = 0.1
    threads: int | None = None
    seed: int = 0

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        labels = [label for file in files for label in read_labels(file)[1]]
        training, test = hold_out(labels, lambda label: label.game.to_bytes(8), self.held_out)
        policy, balancing, checkpoint = self.fit(training, test, output.path, force=output.force)
        arrays = policy.arrays(balancing.weights)
        output.write(Weights("go", POLICY_SET, command, arrays).to_bytes())
        checkpoint.discard()
        click.echo(f"Positions trained on: {len(training):,}; held out: {len(test):,}.")
        click.echo(f"Wrote {output}.\n\nThe mean squared error, of values from -1 to 1:")
        click.echo("iteration  training  held out")
        for iteration, (trained, tested) in enumerate(balancing.errors):
            click.echo(f"{iteration:>9}  {trained:>8.4f}  {tested:>8.4f}")
        if self.features == "paper":
            click.echo("\nThe log weights of the paper's features:")
            rows = zip(FEATURE_NAMES, balancing.weights[: len(PAPER_FEATURES)], strict=True)
            for number, (name, weight) in enumerate(rows, 1):
                click.echo(f"{number}  {weight:>6.2f}  {name}")

    def fit(
        self,
        training: Sequence[Label],
        test: Sequence[Label],
        output: Path,
        title: str = "",
        force: bool = False,
    ) -> tuple[BalancedPolicy, Balancing, Checkpoint]:
        is_paper, is_uct = self.features == "paper", self.expand_threshold is not None
        if is_paper and self.weights:
            raise InputError("--weights needs --features all: the paper's features begin uniform")
        changes = [f"expand_threshold={self.expand_threshold or 1}", f"rave={self.rave}"]
        changes += ["fpu=0.5"] * bool(self.rave)  # it is also the value that RAVE begins with
        _, search = load_game("go", preset="uct-balancing", changes=changes, memory=64)
        weights, _ = load_game(
            "go", preset="uct-balancing" if is_paper else "best", weights=self.weights
        )
        policy = BalancedPolicy(weights, is_paper)
        method = Method(
            self.iterations,
            self.playouts,
            self.rate,
            search if is_uct else None,
            self.regularisation,
            self.baseline,
        )
        taught, tested = (
            [(each.situation, 2 * each.value - 1) for each in part] for part in (training, test)
        )
        threads = self.threads or available_cores()
        balancing = Balancing(policy, method, taught, tested, threads, self.seed)
        name = "uct-balancing" if is_uct else "simulation-balancing"
        digests = {
            "labels": digest_of(label_line(label).encode() for label in (*training, *test)),
            "weights": digest_of([policy.first_weights.round(4).tobytes()]),
        }
        checkpoint = Checkpoint.of("go", name, output, self, **digests)
        checkpoint.run(balancing, title or "Balancing", force)
        return policy, balancing, checkpoint
