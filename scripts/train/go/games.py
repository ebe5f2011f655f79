"""What Go's trainings on recorded games share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from tqdm import tqdm

from ....engine.errors import InputError
from ....engine.go.training.examples import Example, Replayer
from ....engine.go.training.mm import sample_choices
from ....engine.learning.choices import Accuracy, Choices
from ....engine.learning.holdout import hold_out
from ....protocols.records.go.examples import read_examples
from ...cli.console import print_table
from ..checkpoint import Checkpoint, digest_of
from ..options import HELD_OUT
from ..run import Training, collect_games


def digest_of_games(games: Iterable[Example]) -> str:
    return digest_of(game.start.cells + game.moves.tobytes() for game in games)


@dataclass(frozen=True)
class Games:
    training: Sequence[Example]
    held_out: Sequence[Example]

    @staticmethod
    def read(files: Sequence[Path], share: float) -> "Games":
        games = collect_games(read_examples(files, Replayer()))
        return Games(*hold_out(games, lambda game: game.moves.tobytes(), share))

    @property
    def digest(self) -> str:
        return digest_of_games(self.training)

    def held_out_by_size(self) -> dict[int, list[Example]]:
        sizes = sorted({game.start.size for game in self.held_out})
        return {size: [each for each in self.held_out if each.start.size == size] for size in sizes}


@dataclass(kw_only=True)
class RecordTraining(Training):
    game = "go"
    held_out: float = HELD_OUT
    seed: int = 0

    def read(self, files: Sequence[Path], checkpoint: Checkpoint) -> Games:
        games = Games.read(files, self.held_out)
        checkpoint.depends_on(games=games.digest)
        return games


def describe(
    replayer: Replayer,
    games: Sequence[Example],
    positions: int,
    rng: np.random.Generator,
    convert: Callable[[Choices], Choices] = lambda batch: batch,
) -> list[Choices]:
    """Return about `positions` of the games' moves, in batches that are not empty."""
    total, data = min(positions, sum(len(game.moves) for game in games)), list[Choices]()
    with tqdm(desc="Describing", total=total, unit=" positions", leave=False) as bar:
        for batch in filter(len, sample_choices(replayer, games, positions, rng)):
            data.append(convert(batch))
            bar.update(min(len(batch), total - bar.n))
    return data


def count_choices(data: Sequence[Choices]) -> int:
    if not data:
        raise InputError("there are no moves to train on")
    return sum(map(len, data))


def report(games: Games, rows: Iterable[tuple[int, str, Accuracy]]) -> None:
    """Print each board size's and model's accuracy."""
    cells = [
        [f"{size}x{size}", name, f"{found.choices:,}", f"{found.log_likelihood:.3f}"]
        + [f"{share:.1%}" for share in (found.top_1, found.top_5, found.top_20)]
        for size, name, found in rows
        if found.choices
    ]
    heads = ["board", "model", "positions", "log-likelihood", "top 1", "top 5", "top 20"]
    print_table(f"Games held out: {len(games.held_out):,}. On those:", heads, cells)
