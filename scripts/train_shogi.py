"""The steps of `sakiyomi train shogi ratings` and `evaluation`, with progress bars and reports."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
from tqdm import tqdm

from ..engine.errors import InputError
from ..engine.learning.choices import measure
from ..engine.learning.holdout import hold_out
from ..engine.native.files import write_atomically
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
from ..protocols.records.shogi import SUFFIXES, read_games
from ..protocols.records.sources import walk_games
from ..weights import Weights
from .games import load_weights_of
from .train_progress import collect_games, fit_with_progress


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

    def run(self, files: Sequence[Path], output: Path, command: str) -> None:
        games = [game for game in collect_games(_games(files)) if game.previous]
        games, held_out = _split(games, self.held_out)
        data, threads = rating_training.choices(games), self.threads or available_cores()
        with fit_with_progress("Fitting", self.iterations) as report:
            model = rating_training.fit_ratings(data, self.iterations, threads, report)
        weights = Weights("shogi", RATINGS_SET, command, rating_training.weight_arrays(model))
        write_atomically(output, weights.to_bytes())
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

    def run(self, files: Sequence[Path], output: Path, command: str) -> None:
        if list(self._labels([write_sfen(START)], engines=1)) == [None]:
            raise InputError("the teacher gave no score for the start position")
        games = collect_games(_games(files)) if files else [START]
        # Without records, the two sets come from different games of self-play.
        games, held_out = _split(games, self.held_out) if len(set(games)) > 1 else (games, games)
        if not games:
            raise InputError("there is no game to start from")
        player, rng = self._player(), np.random.default_rng(self.seed)
        boards, scores = self._examples(player, games, self.positions, rng)
        pawn = tables.teachers_pawn(boards, scores)
        arrays = tables.fit_evaluation(boards, scores * 100 / pawn)
        write_atomically(output, Weights("shogi", EVALUATION_SET, command, arrays).to_bytes())
        click.echo(f"Positions trained on: {len(boards):,}. Wrote {output}.")

        boards, scores = self._examples(player, held_out, self.positions * self.held_out, rng)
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

    def _examples(
        self, player: ShogiPlayer, games: Sequence[Position], count: float, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        batches, source = list[Array](), quiet_boards(player, games, self.playouts, rng)
        with tqdm(desc="Playing", total=max(round(count), 1), unit=" positions") as bar:
            while bar.n < bar.total:
                batches.append(next(source)[: bar.total - bar.n])
                bar.update(len(batches[-1]))
        boards = np.concatenate(batches)
        boards = boards[np.sort(np.unique(boards["key"] ^ boards["turn"], return_index=True)[1])]
        sfens = (write_sfen(position_of(board)) for board in boards)
        labels = self._labels(sfens, self.threads or available_cores())
        scores = np.array(list(tqdm(labels, "Labelling", len(boards), unit=" positions")), float)
        usable = abs(scores) <= tables.MOST_SCORE  # a missing score is NaN, and fails this too
        if not usable.any():
            raise InputError("the teacher gave no usable score")
        return boards[usable], scores[usable]
