"""The steps of `sakiyomi train shogi ratings` and `evaluation`, with progress bars and reports."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
from tqdm import tqdm

from ..engine.errors import InputError
from ..engine.learning.choices import Model, measure
from ..engine.learning.holdout import hold_out
from ..engine.native.kernel import Array
from ..engine.search.machine import available_cores
from ..engine.search.settings import Settings
from ..engine.shogi import evaluation_training as tables
from ..engine.shogi import rating_training
from ..engine.shogi.features import EVALUATION_SET, RATINGS_SET
from ..engine.shogi.player import ShogiPlayer
from ..engine.shogi.position import Position
from ..engine.shogi.self_play import position_of, quiet_boards
from ..engine.shogi.settings import PRESETS, SETTINGS
from ..engine.shogi.sfen import START, write_position, write_sfen
from ..protocols.arena.process import split_command
from ..protocols.arena.teacher import label_positions
from ..protocols.outputs import Output
from ..protocols.records.shogi import SUFFIXES, read_games
from ..protocols.records.sources import walk_games
from ..weights import Weights
from .games import load_weights_of
from .train_progress import collect_games, fit_with_progress
from .unfinished import writing_weights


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
        data, threads = rating_training.choices(games), self.threads or available_cores()
        model = Model()

        def weights() -> Weights | None:
            arrays = rating_training.weight_arrays(model)
            return Weights("shogi", RATINGS_SET, command, arrays) if arrays else None

        with (
            writing_weights(output, weights),
            fit_with_progress("Fitting", self.iterations) as report,
        ):
            rating_training.fit_ratings(data, self.iterations, threads, report, model)
        count, found = sum(map(len, data)), measure(model, rating_training.choices(held_out))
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
