"""The steps of `sakiyomi train daifugo`, with their progress bars and the report."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
import numpy as np
from tqdm import tqdm

from ...engine.daifugo.evaluation.imitation import GIFTS, PLAYS, imitate, measure
from ...engine.daifugo.evaluation.rewards import class_changes
from ...engine.daifugo.features import FEATURE_SET, SIZE
from ...engine.daifugo.player import DaifugoPlayer
from ...engine.daifugo.rules.position import Example
from ...engine.daifugo.rules.series import Series
from ...engine.daifugo.self_play import play_series
from ...engine.daifugo.training.reinforcement import reinforce
from ...engine.learning.holdout import hold_out
from ...engine.models.softmax import new_learner
from ...engine.native.kernel import Array
from ...protocols.outputs import Output
from ...protocols.records.daifugo import read_examples
from ...weights import Weights
from ..cli.options import load_game
from .run import collect_games, fit_with_progress
from .unfinished import writing_weights

RECORD_INERTIA, SELF_PLAY_INERTIA = 0.5, 10.0


def split_games(files: Sequence[Path], held_out: float) -> tuple[list[Example], list[Example]]:
    return hold_out(collect_games(read_examples(files)), lambda g: g.moves.tobytes(), held_out)


def _fit(
    weights: Array, games: list[Example], epochs: int, rate: float, inertia: float, seed: int
) -> None:
    learner, rng = new_learner(weights, rate, inertia), random.Random(seed)
    with fit_with_progress("Fitting", epochs) as report:
        for epoch in range(epochs):
            rng.shuffle(games)
            plays = imitate(learner._replace(rate=rate * (1 - epoch / epochs)), games)[PLAYS]
            report(plays["log_likelihood"] / max(plays["choices"], 1))


def _report(policy: Array, games: Sequence[Example]) -> None:
    click.echo(f"\nGames held out: {len(games):,}. On their turns with a choice:")
    for name, tally in zip(("plays", "gifts"), measure(policy, games)[[PLAYS, GIFTS]], strict=True):
        if count := tally["choices"]:
            click.echo(
                f"{name}, {count:,}: log-likelihood {tally['log_likelihood'] / count:.3f}, "
                f"top 1 {tally['top'] / count:.1%}"
            )


@dataclass
class RecordTraining:
    epochs: int
    rate: float
    held_out: float
    seed: int

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        games, held_out = split_games(files, self.held_out)
        weights, changes = np.zeros(SIZE, np.float32), class_changes(games)
        arrays = {"policy": weights, "model": weights, "class_changes": changes}
        with writing_weights(output, lambda: Weights("daifugo", FEATURE_SET, command, arrays)):
            _fit(weights, games, self.epochs, self.rate, RECORD_INERTIA, self.seed)
        click.echo(f"Wrote {output}.")
        _report(weights, held_out)


@dataclass
class Improvement:
    """Trains the player's own policy, and leaves its model of the others as it is."""

    games: int
    rate: float
    seed: int
    options: dict[str, Any]  # of the player

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        arrays, settings = load_game("daifugo", seed=self.seed, **self.options)
        player = DaifugoPlayer(arrays, settings)
        arrays |= {"policy": player.policy}  # which is trained in place
        with writing_weights(output, lambda: Weights("daifugo", FEATURE_SET, command, arrays)):
            self.improve(player)
        click.echo(f"Wrote {output}.")

    def improve(self, player: DaifugoPlayer) -> None:
        raise NotImplementedError


class GradientTraining(Improvement):
    def improve(self, player: DaifugoPlayer) -> None:
        places = reinforce(player, self.games, self.rate, self.seed)
        points = 5 - np.fromiter(tqdm(places, "Playing", self.games, unit=" games"), np.int8)
        fifths = (f"{part.mean():.3f}" for part in np.array_split(points, min(5, self.games)))
        click.echo(f"Points a game among four of the model, as it went: {', '.join(fifths)}")


class SelfPlayTraining(Improvement):
    def improve(self, player: DaifugoPlayer) -> None:
        series = play_series([player] * 5, Series(self.seed), self.games)
        games = list[Example]()
        try:
            games.extend(game for _, game in tqdm(series, "Playing", self.games, unit=" games"))
        finally:  # an interrupted run learns from the games that it has played
            _fit(player.policy, games, 1, self.rate, SELF_PLAY_INERTIA, self.seed)
