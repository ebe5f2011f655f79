"""`sakiyomi train go simulation-balancing` and `uct-balancing`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from ....engine.errors import InputError
from ....engine.go.features import POLICY_SET
from ....engine.go.training.balancing import BalancedPolicy
from ....engine.learning.balancing import Balancing, Method
from ....engine.learning.holdout import hold_out
from ....engine.native.kernel import Array
from ....protocols.records.go.labels import Label, label_line, read_labels
from ...cli.console import print_table
from ...cli.options import choose, load_game
from ..checkpoint import Checkpoint, digest_of
from ..run import Trained, Training

FEATURE_NAMES = (
    "near the last move, or any of the rest",
    "captures to save a chain",
    "the same, but it stays in atari",
    "extends from atari",
    "the same, but it stays in atari",
    "wins a race of two liberties",
)


@dataclass
class BalancingTraining(Training):
    game = "go"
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
    seed: int = 0

    def __post_init__(self) -> None:
        self.method = "simulation-balancing" if self.expand_threshold is None else "uct-balancing"

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        labels = [label for file in files for label in read_labels(file)[1]]
        training, test = hold_out(labels, lambda label: label.game.to_bytes(8), self.held_out)
        policy, balancing = self.fit(training, test, checkpoint)
        click.echo(f"Positions trained on: {len(training):,}; held out: {len(test):,}.")
        return Trained(
            POLICY_SET, policy.arrays(balancing.weights), lambda: self._report(balancing)
        )

    def _report(self, balancing: Balancing) -> None:
        rows = [[at, *(f"{each:.4f}" for each in pair)] for at, pair in enumerate(balancing.errors)]
        title = "The mean squared error, of values from -1 to 1:"
        print_table(title, ["iteration", "training", "held out"], rows)
        if self.features == "paper":
            named = enumerate(zip(FEATURE_NAMES, balancing.weights, strict=False), 1)
            rows = [[f"{number} {name}", f"{weight:.2f}"] for number, (name, weight) in named]
            print_table("The paper's features:", ["feature", "log weight"], rows)

    def fit(
        self,
        training: Sequence[Label],
        test: Sequence[Label],
        checkpoint: Checkpoint,
        title: str = "",
        order: Mapping[str, Array] = {},
        changes: Sequence[str] = (),
    ) -> tuple[BalancedPolicy, Balancing]:
        """`order` has priors in place of the preset's, and `changes` are to its search."""
        is_paper, is_uct = self.features == "paper", self.expand_threshold is not None
        if is_paper and self.weights:
            raise InputError("--weights needs --features all: the paper's features begin uniform")
        own = [f"expand_threshold={self.expand_threshold or 1}"]
        own += [f"rave={self.rave}", "fpu=0.5"] * bool(self.rave)  # RAVE begins at `fpu`
        search = choose("go", preset="uct-balancing", changes=[*changes, *own], memory=64).settings
        weights, _ = load_game(
            "go", preset="uct-balancing" if is_paper else "playouts", weights=self.weights
        )
        policy = BalancedPolicy({**weights, **order}, is_paper)
        searched_by = [*(each.tobytes() for each in order.values()), *map(str.encode, changes)]
        checkpoint.depends_on(
            labels=digest_of(label_line(label).encode() for label in (*training, *test)),
            weights=digest_of([policy.first_weights.round(4).tobytes(), *searched_by * is_uct]),
        )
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
        balancing = Balancing(policy, method, taught, tested, self.thread_count, self.seed)
        checkpoint.run(balancing, title or "Balancing")
        return policy, balancing
