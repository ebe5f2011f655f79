"""Running a training's steps, with progress bars and a checkpoint to resume from.

A checkpoint is a weights file of its own feature set, with the run's conditions as its command.
"""

import hashlib
import json
import signal
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

import click
import numpy as np
from tqdm import tqdm

from ...engine.errors import InputError, quoted
from ...engine.learning.steps import Steps
from ...protocols.outputs import Output
from ...protocols.text import shown
from ...weights import Weights, WeightsError, load_weights
from ..cli.command import INTERRUPTED

CHECKPOINT_SET = "checkpoint-1"
SAVE_SECONDS = 60.0

Game = TypeVar("Game")


def digest_of(parts: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(len(part).to_bytes(8) + part)
    return digest.hexdigest()


@contextmanager
def noting_signals() -> Iterator[list[int]]:
    """Note an interrupt instead of raising it, so that the step in hand ends whole."""
    noted = list[int]()

    def note(kind: int, _: object) -> None:
        if noted:  # whoever asks twice doesn't want to wait
            raise KeyboardInterrupt
        noted.append(kind)

    earlier = signal.signal(signal.SIGINT, note)
    try:
        yield noted
    finally:
        signal.signal(signal.SIGINT, earlier)


def flags_of(options: Any, *ignored: str) -> dict[str, Any]:
    """Return those of a dataclass's options that a run must keep. Threads and paths may change."""
    return {
        f"--{name.replace('_', '-')}": value
        for name, value in asdict(options).items()
        if name not in ("threads", *ignored) and isinstance(value, int | float | str)
    }


def differences(theirs: Mapping[str, Any], ours: Mapping[str, Any]) -> str:
    """Say how stored conditions differ. One that they don't name came in a later release."""
    return ", and ".join(
        f"{name} {shown(str(theirs[name]), 60)}, not {our}" if name[0] == "-" else f"other {name}"
        for name, our in ours.items()
        if theirs.get(name, our) != our
    )


class Checkpoint:
    """`conditions` maps `method`, flags such as `--rate`, and names of data to their digests."""

    def __init__(self, game: str, output: Path, conditions: Mapping[str, Any]) -> None:
        self._game, self._file = game, output.with_name(f"{output.name}.checkpoint")
        self._conditions = conditions

    @staticmethod
    def of(game: str, method: str, output: Path, options: Any, **digests: str) -> "Checkpoint":
        return Checkpoint(game, output, {"method": method, **flags_of(options), **digests})

    def run(self, training: Steps, title: str, force: bool = False) -> None:
        """Take the steps that are left. On an interrupt, save and exit."""
        self._training = training
        first, saved = self._resume(training, force), time.monotonic()
        bar = tqdm(desc=title, total=training.steps, initial=first, mininterval=1)
        with bar, noting_signals() as noted:
            for number in range(first, training.steps):
                bar.set_postfix_str(training.step(number), refresh=False)
                bar.update()
                if noted or time.monotonic() - saved > SAVE_SECONDS:
                    self._save(training, number + 1)
                    saved = time.monotonic()
                if noted:
                    bar.close()
                    click.echo(f"Interrupted. The same command resumes {self._file}.", err=True)
                    raise SystemExit(INTERRUPTED)

    def keep(self) -> None:
        """Call this after `run`, so that the next one has no steps left."""
        self._save(self._training, self._training.steps)

    def discard(self) -> None:
        """Call this once the weights are written."""
        self._output.remove()

    def _save(self, training: Steps, done: int) -> None:
        arrays = {**training.state, "steps_done": np.array(done)}
        stored = Weights(self._game, CHECKPOINT_SET, json.dumps(self._conditions), arrays)
        self._output.write(stored.to_bytes())

    def _resume(self, training: Steps, force: bool) -> int:
        try:
            stored = self._read(training) if self._file.exists() else {}
        except (WeightsError, InputError) as error:
            if not force:
                advice = "delete it to start afresh, or give --force or another --output"
                raise InputError(f"{error}; {advice}") from error
            stored = {}
        # A checkpoint that has gained an array would lose it.
        is_whole = stored.keys() == {*training.state, "steps_done"}
        self._output = Output(
            self._file, force=force, resumed=self._file.read_bytes() if is_whole else b""
        )
        if not stored:
            return 0
        for name, array in training.state.items():
            array[...] = stored[name]
        done = int(stored["steps_done"])
        click.echo(f"Resuming {self._file} after step {done:,} of {training.steps:,}.", err=True)
        return done

    def _read(self, training: Steps) -> Mapping[str, Any]:
        stored = load_weights(self._game, self._file)
        try:
            self._check_conditions(stored)
            _check_state(training, stored.arrays)
        except InputError as error:
            raise InputError(f"{self._file}: {error}") from error
        return stored.arrays

    def _check_conditions(self, stored: Weights) -> None:
        try:
            theirs = dict(json.loads(stored.command))
        except (ValueError, TypeError, RecursionError):
            theirs = {}
        if stored.feature_set != CHECKPOINT_SET or "method" not in theirs:
            raise InputError("it is not a checkpoint that this release can read")
        if theirs["method"] != self._conditions["method"]:
            raise InputError(f"it was made by another method, {quoted(str(theirs['method']))}")
        if found := differences(theirs, self._conditions):
            raise InputError(f"it was made with {found}")


def _check_state(training: Steps, arrays: Mapping[str, Any]) -> None:
    for name, array in {**training.state, "steps_done": np.zeros((), np.int64)}.items():
        if name not in arrays or (arrays[name].shape, arrays[name].dtype) != (
            array.shape,
            array.dtype,
        ):
            raise InputError(f"it is corrupt: it lacks {name}")
    if not 0 <= arrays["steps_done"] <= training.steps:
        raise InputError("it is corrupt: its count of steps is impossible")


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


@contextmanager
def fit_with_progress(title: str, iterations: int) -> Iterator[Callable[[float], None]]:
    """Give the function that an iteration reports its log-likelihood to."""
    with tqdm(desc=title, total=iterations) as bar:

        def report(likelihood: float) -> None:
            bar.set_postfix_str(f"log-likelihood {likelihood:.4f}", refresh=False)
            bar.update()

        yield report
