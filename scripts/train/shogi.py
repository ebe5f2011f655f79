"""`sakiyomi train shogi`."""

import math
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
from tqdm import tqdm

from ...engine.errors import InputError
from ...engine.games import load_weights_of, read_weights
from ...engine.learning.choices import measure
from ...engine.learning.holdout import hold_out
from ...engine.learning.mm import MinorizationMaximization
from ...engine.learning.nnue_training import Fit
from ...engine.native.kernel import Array
from ...engine.search.settings import Settings
from ...engine.shogi.features import EVALUATION_SET, NETWORK_SET, RATING_GROUPS, RATINGS_SET
from ...engine.shogi.player import ShogiPlayer
from ...engine.shogi.rules.position import Position
from ...engine.shogi.rules.sfen import START, write_position, write_sfen
from ...engine.shogi.settings import PRESETS, SETTINGS
from ...engine.shogi.training import king_piece as tables
from ...engine.shogi.training import ratings
from ...engine.shogi.training.king_piece import Labelling, quiet_boards
from ...engine.shogi.training.nnue import NnueFit, count_damaged
from ...protocols.process.process import split_command
from ...protocols.records.shogi.packed import map_positions
from ...protocols.records.shogi.read import SUFFIXES, read_games
from ...protocols.records.sources import walk_games
from ...protocols.text import shown
from ...protocols.usi.teacher import label_positions
from .checkpoint import Checkpoint, digest_of
from .run import Trained, Training, collect_games

SAMPLE = 10_000  # of each file's records, which stand for the whole in checks
MOST_DAMAGED = 0.01


def _games(files: Sequence[Path]) -> Iterator[tuple[str, Position | InputError]]:
    for name, _, game in walk_games(files, SUFFIXES, read_games):
        yield name, game if isinstance(game, InputError) else game.position


def _moves(game: Position) -> bytes:
    return write_position(game).encode()


@dataclass
class RatingTraining(Training):
    game, method = "shogi", "ratings"
    iterations: int
    held_out: float

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        games = [game for game in collect_games(_games(files)) if game.previous]
        games, held_out = hold_out(games, _moves, self.held_out)
        checkpoint.depends_on(games=digest_of(map(_moves, games)))
        data = ratings.choices(games)
        fit = MinorizationMaximization(data, RATING_GROUPS, self.iterations, self.thread_count)
        checkpoint.run(fit, "Fitting")
        click.echo(f"Games trained on: {len(games):,}, with {sum(map(len, data)):,} moves.")

        def report() -> None:
            found = measure(fit.model, ratings.choices(held_out))
            click.echo(
                f"Games held out: {len(held_out):,}, with {found.choices:,} moves. On those: "
                f"log-likelihood {found.log_likelihood:.3f}, top 1 {found.top_1:.1%}, "
                f"top 5 {found.top_5:.1%}, top 20 {found.top_20:.1%}"
            )

        return Trained(RATINGS_SET, ratings.weight_arrays(fit.model), report)


@dataclass
class EvaluationTraining(Training):
    game, method = "shogi", "evaluation"
    teacher: str
    teacher_options: dict[str, str]
    ask: str
    positions: int
    playouts: int
    weights: tuple[Path, ...]
    held_out: float
    seed: int

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        games = held_out = collect_games(_games(files)) if files else [START]
        if not games:
            raise InputError("there is no game to start from")
        if len(set(games)) > 1:  # otherwise the two sets come from different games of self-play
            games, held_out = hold_out(games, _moves, self.held_out)
        weights = load_weights_of("shogi", *self.weights, defaults=tables.material_only())
        checkpoint.depends_on(
            games=digest_of(map(_moves, (*games, *held_out))),
            weights=digest_of(array.tobytes() for array in weights.values()),
            options=digest_of([repr(sorted(self.teacher_options.items())).encode()]),
        )
        if list(self._scores([write_sfen(START)], engines=1)) == [None]:
            raise InputError("the teacher gave no score for the start position")
        changes = {"threads": 1, "memory": 64, "network": False}
        player = ShogiPlayer(weights, Settings(SETTINGS, PRESETS["best"] | changes))

        def labelled(games: Sequence[Position], count: int, stream: int) -> tuple[Array, Array]:
            def play(number: int) -> Array:
                rng = np.random.default_rng([self.seed, stream, number])
                return quiet_boards(player, games, self.playouts, rng)

            labelling = Labelling(play, lambda sfens: self._scores(sfens, self.thread_count), count)
            checkpoint.run(labelling, "Playing and labelling")
            return labelling.examples()

        entries, scores = labelled(games, self.positions, 0)
        test, test_scores = labelled(held_out, math.ceil(self.positions * self.held_out), 1)
        scale = 100 / tables.teachers_pawn(entries, scores)
        arrays = tables.fit_evaluation(entries, scores * scale)
        click.echo(f"Positions trained on: {len(entries):,}.")

        def report() -> None:
            click.echo(
                f"Positions held out: {len(test):,}. Root mean square error, a pawn being 100:"
            )
            for name, model in ("material alone", tables.material_only()), ("trained", arrays):
                errors = tables.values(model, test) - test_scores * scale
                click.echo(f"{name}: {np.sqrt(np.mean(errors**2)):.0f}")

        return Trained(EVALUATION_SET, arrays, report)

    def _scores(self, sfens: Iterable[str], engines: int) -> Generator[int | None, None, None]:
        command = split_command(self.teacher)
        return label_positions(command, self.teacher_options, sfens, self.ask, engines)


def _sample(records: Array) -> Array:
    return records[:: -(-len(records) // SAMPLE)].copy()


def _positions(file: Path) -> Array:
    records = map_positions(file)
    sample = _sample(records)
    damaged = count_damaged(sample)
    finding = f"{shown(file)}: {damaged:,} of {len(sample):,} sampled records are not positions"
    if damaged > MOST_DAMAGED * len(sample):
        raise InputError(f"{finding}; it must hold uncompressed PackedSfenValue records")
    if damaged:
        click.echo(f"{finding}, and such are skipped.", err=True)
    return records


def _print_fit(title: str, fit: Fit) -> None:
    tqdm.write(
        f"{title}: win rate error {fit.error:.4f}, log-likelihood {fit.log_likelihood:.3f}, "
        f"top 1 {fit.top_1:.1%}"
    )


@dataclass
class NetworkTraining(Training):
    game, method = "shogi", "network"
    epochs: int
    rate: float
    weights: Path | None
    held_out: float
    seed: int

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        parts = [*map(_positions, files)]
        first = read_weights("shogi", self.weights) if self.weights else None
        if self.weights and first and first.feature_set != NETWORK_SET:
            raise InputError(f"{shown(self.weights)}: these weights are not a network's")
        checkpoint.depends_on(
            positions=digest_of(len(p).to_bytes(8) + _sample(p).tobytes() for p in parts),
            weights=digest_of(each.tobytes() for each in (first.arrays if first else {}).values()),
        )
        # A game's positions lie together, so a file's tail is other games than the rest.
        cut = [np.split(part, [int(len(part) * (1 - self.held_out))]) for part in parts]
        training, held_out = [head for head, _ in cut], [tail for _, tail in cut]
        if not (count := sum(map(len, training))):
            raise InputError("no position is left to train on once some are held out")
        click.echo(f"Positions to train on: {count:,}; held out: {sum(map(len, held_out)):,}.")
        options = self.epochs, self.rate, self.thread_count, self.seed
        fit = NnueFit(training, held_out, *options, _print_fit)
        if first:
            fit.start_from(first.arrays)
        checkpoint.run(fit, "Training")
        return Trained(NETWORK_SET, fit.arrays())
