"""The run that every training method shares: check, read, take steps, write and report."""

import shlex
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import click
from tqdm import tqdm

from ...engine.errors import InputError
from ...engine.native.kernel import Array
from ...engine.search.machine import available_cores
from ...protocols.outputs import Output
from ...weights import Weights
from .checkpoint import Checkpoint

Game = TypeVar("Game")


class Trained(NamedTuple):
    feature_set: str
    arrays: Mapping[str, Array]
    report: Callable[[], object] = lambda: None  # is called once the weights are written


@dataclass(kw_only=True)
class Training:
    """A method. A subclass is a dataclass of the command's options, and has `train`."""

    threads: int | None = None

    game = method = ""

    def train(self, files: Sequence[Path], checkpoint: Checkpoint) -> Trained:
        """Read the data, tell `checkpoint.depends_on`, and give each phase to `checkpoint.run`."""
        raise NotImplementedError

    def run(self, files: Sequence[Path], path: Path, force: bool = False) -> None:
        output = Output(path, f"train {self.game} {self.method}", force)
        checkpoint = self.checkpoint(path, force)
        feature_set, arrays, report = self.train(files, checkpoint)
        output.write(self.encode(feature_set, arrays))
        checkpoint.discard()
        click.echo(f"Wrote {output}.")
        report()
        if output.path != path:
            raise SystemExit(1)  # a script must not go on to use `path`

    def encode(self, feature_set: str, arrays: Mapping[str, Array]) -> bytes:
        """Return the content of the output."""
        command = shlex.join(["sakiyomi", *sys.argv[1:]])
        return Weights(self.game, feature_set, command, arrays).to_bytes()

    def checkpoint(self, output: Path, force: bool, **digests: str) -> Checkpoint:
        conditions = {"method": self.method, **self.flags(), **digests}
        return Checkpoint(self.game, output, conditions, force)

    def flags(self, *ignored: str) -> dict[str, Any]:
        """Return the options that a resumed run must keep. Threads and paths may change."""
        return {
            f"--{name.replace('_', '-')}": value
            for name, value in vars(self).items()
            if name not in ("threads", "weights", "method", *ignored)
            and isinstance(value, int | float | str)
        }

    @property
    def thread_count(self) -> int:
        return self.threads or available_cores()


def collect_games(records: Iterable[tuple[str, Game | InputError]]) -> list[Game]:
    """Return the games, naming and counting those that can't be used."""
    games, skipped = list[Game](), 0
    with tqdm(records, "Reading", unit=" games") as bar:
        for name, game in bar:
            if isinstance(game, InputError):
                bar.write(f"Skipped {name}: {game}", bar.fp)
                skipped += 1
            else:
                games.append(game)
    click.echo(f"Games read: {len(games):,}; skipped: {skipped:,}.")
    return games
