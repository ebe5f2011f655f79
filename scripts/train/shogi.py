"""The steps of `sakiyomi train shogi`, with their progress bars and reports."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
from tqdm import tqdm

from ...engine.errors import InputError
from ...engine.games import load_weights_of, read_weights
from ...engine.learning.adam import scheduled
from ...engine.learning.choices import Model, measure
from ...engine.learning.holdout import hold_out
from ...engine.learning.nnue_training import Fit, NnueTrainer
from ...engine.native.kernel import Array
from ...engine.search.machine import available_cores
from ...engine.search.settings import Settings
from ...engine.shogi.features import EVALUATION_SET, NETWORK_SET, NETWORK_SHAPES, RATINGS_SET
from ...engine.shogi.player import ShogiPlayer
from ...engine.shogi.rules.position import Position
from ...engine.shogi.rules.sfen import START, write_position, write_sfen
from ...engine.shogi.settings import PRESETS, SETTINGS
from ...engine.shogi.training import king_piece as tables
from ...engine.shogi.training import ratings
from ...engine.shogi.training.king_piece import position_of, quiet_boards
from ...engine.shogi.training.nnue import count_damaged, new_learner
from ...protocols.outputs import Output
from ...protocols.process.process import split_command
from ...protocols.records.shogi.packed import RUN, map_positions, shuffled
from ...protocols.records.shogi.read import SUFFIXES, read_games
from ...protocols.records.sources import walk_games
from ...protocols.text import shown
from ...protocols.usi.teacher import label_positions
from ...weights import Weights
from .run import collect_games, fit_with_progress
from .unfinished import writing_weights

BATCH = 8192
MIRRORED = 0.4  # the rules are the same either way round, but the usual openings are not
SAMPLE = 10_000  # of each file's records, to tell whether it is one of positions
MOST_DAMAGED = 0.01


def _games(files: Sequence[Path]) -> Iterator[tuple[str, Position | InputError]]:
    for name, _, game in walk_games(files, SUFFIXES, read_games):
        yield name, game if isinstance(game, InputError) else game.position


def _split(games: Sequence[Position], share: float) -> tuple[list[Position], list[Position]]:
    return hold_out(games, lambda game: write_position(game).encode(), share)


@dataclass
class RatingTraining:
    iterations: int
    held_out: float
    threads: int | None

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        games = [game for game in collect_games(_games(files)) if game.previous]
        games, held_out = _split(games, self.held_out)
        data, threads = ratings.choices(games), self.threads or available_cores()
        model = Model()

        def weights() -> Weights | None:
            arrays = ratings.weight_arrays(model)
            return Weights("shogi", RATINGS_SET, command, arrays) if arrays else None

        with (
            writing_weights(output, weights),
            fit_with_progress("Fitting", self.iterations) as report,
        ):
            ratings.fit_ratings(data, self.iterations, threads, report, model)
        count, found = sum(map(len, data)), measure(model, ratings.choices(held_out))
        click.echo(f"Games trained on: {len(games):,}, with {count:,} moves. Wrote {output}.")
        click.echo(
            f"Games held out: {len(held_out):,}, with {found.choices:,} moves. On those: "
            f"log-likelihood {found.log_likelihood:.3f}, top 1 {found.top_1:.1%}, "
            f"top 5 {found.top_5:.1%}, top 20 {found.top_20:.1%}"
        )


@dataclass
class EvaluationTraining:
    teacher: str
    teacher_options: dict[str, str]
    ask: str
    positions: int
    playouts: int
    weights: tuple[Path, ...]
    held_out: float
    threads: int | None
    seed: int

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        if list(self._labels([write_sfen(START)], engines=1)) == [None]:
            raise InputError("the teacher gave no score for the start position")
        games = collect_games(_games(files)) if files else [START]
        # Without records, the two sets come from different games of self-play.
        games, held_out = _split(games, self.held_out) if len(set(games)) > 1 else (games, games)
        if not games:
            raise InputError("there is no game to start from")
        player, rng = self._player(), np.random.default_rng(self.seed)
        boards, labels = self._boards(player, games, self.positions, rng), list[int | None]()
        arrays, pawn, count = dict[str, Array](), 0.0, 0

        def fit() -> Weights | None:
            nonlocal arrays, pawn, count
            if not labels:
                return None
            usable, scores = _usable(boards, labels)
            pawn, count = tables.teachers_pawn(usable, scores), len(usable)
            arrays = tables.fit_evaluation(usable, scores * 100 / pawn)
            return Weights("shogi", EVALUATION_SET, command, arrays)

        with writing_weights(output, fit):
            labels.extend(self._label(boards))
        click.echo(f"Positions trained on: {count:,}. Wrote {output}.")

        boards = self._boards(player, held_out, self.positions * self.held_out, rng)
        boards, scores = _usable(boards, list(self._label(boards)))
        click.echo(
            f"Positions held out: {len(boards):,}. Root mean square error, a pawn being 100:"
        )
        for name, model in {"material alone": tables.material_only(), "trained": arrays}.items():
            errors = tables.values(model, boards) - scores * 100 / pawn
            click.echo(f"{name}: {np.sqrt(np.mean(errors**2)):.0f}")

    def _player(self) -> ShogiPlayer:
        weights = load_weights_of("shogi", *self.weights, defaults=tables.material_only())
        changes = {"threads": 1, "memory": 64, "seed": self.seed, "network": False}
        return ShogiPlayer(weights, Settings(SETTINGS, PRESETS["best"] | changes))

    def _labels(self, sfens: Iterator[str] | list[str], engines: int) -> Iterator[int | None]:
        command = split_command(self.teacher)
        return label_positions(command, self.teacher_options, sfens, self.ask, engines)

    def _boards(
        self, player: ShogiPlayer, games: Sequence[Position], count: float, rng: np.random.Generator
    ) -> Array:
        batches, source = list[Array](), quiet_boards(player, games, self.playouts, rng)
        with tqdm(desc="Playing", total=max(round(count), 1), unit=" positions") as bar:
            while bar.n < bar.total:
                batches.append(next(source)[: bar.total - bar.n])
                bar.update(len(batches[-1]))
        boards = np.concatenate(batches)
        return boards[np.sort(np.unique(boards["key"] ^ boards["turn"], return_index=True)[1])]

    def _label(self, boards: Array) -> Iterator[int | None]:
        sfens = (write_sfen(position_of(board)) for board in boards)
        labels = self._labels(sfens, self.threads or available_cores())
        return iter(tqdm(labels, "Labelling", len(boards), unit=" positions"))


def _usable(boards: Array, labels: Sequence[int | None]) -> tuple[Array, Array]:
    """Return the boards that have a usable score so far, and those scores."""
    scores = np.array(labels, float)
    usable = abs(scores) <= tables.MOST_SCORE  # a missing score is NaN, and fails this too
    if not usable.any():
        raise InputError("the teacher gave no usable score")
    return boards[: len(scores)][usable], scores[usable]


def _positions(file: Path) -> Array:
    records = map_positions(file)
    sample = records[:: -(-len(records) // SAMPLE)].copy()
    damaged = count_damaged(sample)
    finding = f"{shown(file)}: {damaged:,} of {len(sample):,} sampled records are not positions"
    if damaged > MOST_DAMAGED * len(sample):
        raise InputError(f"{finding}; it must hold uncompressed PackedSfenValue records")
    if damaged:
        click.echo(f"{finding}, and such are skipped.", err=True)
    return records


def _described(fit: Fit) -> str:
    return (
        f"win rate error {fit.error:.4f}, log-likelihood {fit.log_likelihood:.3f}, "
        f"top 1 {fit.top_1:.1%}"
    )


@dataclass
class NetworkTraining:
    epochs: int
    rate: float
    weights: Path | None
    held_out: float
    threads: int | None
    seed: int

    def run(self, files: Sequence[Path], output: Output, command: str) -> None:
        # A game's positions lie together, so a file's tail is other games than the rest.
        cut = [np.split(p, [int(len(p) * (1 - self.held_out))]) for p in map(_positions, files)]
        training, held_out = [head for head, _ in cut], [tail for _, tail in cut]
        count, rng = sum(map(len, training)), np.random.default_rng(self.seed)
        if not count:
            raise InputError("no position is left to train on once some are held out")
        click.echo(f"Positions to train on: {count:,}; held out: {sum(map(len, held_out)):,}.")
        trainer = self._trainer(rng)
        with (
            writing_weights(
                output, lambda: Weights("shogi", NETWORK_SET, command, trainer.arrays())
            ) as keep,
            tqdm(desc="Training", total=count * self.epochs, unit_scale=True, unit="") as bar,
        ):
            for epoch in range(1, self.epochs + 1):
                for batch in shuffled(training, BATCH, rng):
                    bar.update(len(batch))
                    batch["mirrored"] = np.repeat(rng.random(BATCH // RUN) < MIRRORED, RUN)[
                        : len(batch)
                    ]
                    trainer.step(batch, scheduled(self.rate, (bar.n - len(batch) / 2) / bar.total))
                bar.write(f"Epoch {epoch}: {_described(trainer.take_fit())}")
                keep()
                for batch in shuffled(held_out, BATCH, rng):
                    batch["mirrored"] = False
                    trainer.try_on(batch)
                bar.write(f"Held out: {_described(trainer.take_fit())}")
        click.echo(f"Wrote {output}.")

    def _trainer(self, rng: np.random.Generator) -> NnueTrainer:
        trainer = NnueTrainer(NETWORK_SHAPES, new_learner, self.threads or available_cores(), rng)
        if self.weights:
            weights = read_weights("shogi", self.weights)
            if weights.feature_set != NETWORK_SET:
                raise InputError(f"{shown(self.weights)}: these weights are not a network's")
            trainer.start_from(weights.arrays)
        return trainer
