"""Taking a training's steps, with a progress bar and a checkpoint to resume from.

A checkpoint is a weights file of its own feature set, with the run's conditions as its command. It
holds the state of each phase so far. Names in the second phase begin with `2/`, and so on.
"""

import hashlib
import json
import math
import signal
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import click
import numpy as np
from tqdm import tqdm

from ...engine.errors import InputError, quoted
from ...engine.learning.steps import Steps
from ...engine.native.kernel import Array
from ...protocols.outputs import Output
from ...protocols.stored import changed
from ...protocols.text import shown
from ...weights import Weights, WeightsError, load_weights
from ..cli.command import INTERRUPTED

CHECKPOINT_SET = "checkpoint-1"
MOST_BYTES = 1 << 35  # unpacked: shogi's evaluation keeps all its positions
SAVE_SECONDS = 60.0
PATIENCE_SECONDS = 3.0  # `timeout` and hasty fingers send two signals at once


def digest_of(parts: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(len(part).to_bytes(8) + part)
    return digest.hexdigest()


def differences(theirs: Mapping[str, Any], ours: Mapping[str, Any]) -> str:
    """Say how stored conditions differ. Those that `ours` lacks wait for the data to be read."""
    return ", and ".join(
        f"{name} {shown(theirs[name], 60)}, not {ours[name]}" if name[0] == "-" else f"other {name}"
        for name in changed({name: theirs[name] for name in ours if name in theirs}, ours)
    )


class Interrupts:
    """Notes Ctrl-C instead of raising it, unless it comes again after `patience` seconds."""

    def __init__(self, patience: float = math.inf) -> None:
        self.patience, self.noted_at = patience, 0.0

    def __enter__(self) -> "Interrupts":
        self._earlier = signal.signal(signal.SIGINT, self._note)
        return self

    def __exit__(self, *_: object) -> None:
        signal.signal(signal.SIGINT, self._earlier)

    def _note(self, *_: object) -> None:
        self.noted_at = self.noted_at or time.monotonic()
        if time.monotonic() - self.noted_at > self.patience:
            raise KeyboardInterrupt


class Checkpoint:
    """The file beside `output`. `conditions` has `method` and flags such as `--rate`.

    One that was made under others is refused at once, or with `force` is started afresh.
    """

    def __init__(self, game: str, output: Path, conditions: dict[str, Any], force: bool) -> None:
        self._game, self._file = game, output.with_name(f"{output.name}.checkpoint")
        self._conditions, self._force, self._phases = conditions, force, 0
        self._theirs, self._stored, self._arrays = {}, dict[str, Array](), dict[str, Array]()
        if self._file.exists():
            with self._refusing():
                self._read()
        resumed = self._file.read_bytes() if self._stored else b""
        self._output = Output(self._file, force=force, resumed=resumed)

    def depends_on(self, **digests: str) -> None:
        """Add the data to the conditions. Call it as soon as they are read, and before `run`."""
        self._conditions |= digests
        with self._refusing():
            self._compare()

    def run(self, phase: Steps, title: str) -> None:
        """Take the steps that are left of the next phase. On an interrupt, save and exit."""
        self._phases += 1
        prefix, done = f"{self._phases}/" * (self._phases > 1), np.zeros((), np.int64)
        state = {prefix + name: each for name, each in {**phase.state, "steps_done": done}.items()}
        if any(name.startswith(prefix) for name in self._stored):
            with self._refusing():
                self._restore(phase, state, prefix)
        self._arrays |= state
        bar = tqdm(desc=title, total=phase.steps, initial=int(done), mininterval=1)
        due = time.monotonic() + SAVE_SECONDS
        with Interrupts(PATIENCE_SECONDS) as interrupts, bar, closing(phase.take(bar.n)) as steps:
            for words in steps:
                done += 1
                bar.set_postfix_str(words, refresh=False)
                bar.update()
                if interrupts.noted_at or done == phase.steps or time.monotonic() > due:
                    interrupts.patience = math.inf  # no signal cuts a save short
                    self._save()
                    if interrupts.noted_at:
                        break
                    interrupts.patience, due = PATIENCE_SECONDS, time.monotonic() + SAVE_SECONDS
            if interrupts.noted_at:
                bar.close()
                click.echo(f"Interrupted. The same command resumes {self._file}.", err=True)
                raise SystemExit(INTERRUPTED)

    def discard(self) -> None:
        self._output.remove()

    def _save(self) -> None:
        stored = Weights(self._game, CHECKPOINT_SET, json.dumps(self._conditions), self._arrays)
        self._output.write(stored.to_bytes())

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except (WeightsError, InputError) as error:
            if not self._force:
                cause = error if isinstance(error, WeightsError) else f"{self._file}: {error}"
                advice = "delete it to start afresh, or give --force or another --output"
                raise InputError(f"{cause}; {advice}") from error
            self._theirs, self._stored = {}, {}

    def _read(self) -> None:
        stored = load_weights(self._game, self._file, most_bytes=MOST_BYTES)
        with suppress(ValueError, TypeError, RecursionError):
            self._theirs = dict(json.loads(stored.command))
        if stored.feature_set != CHECKPOINT_SET or "method" not in self._theirs:
            raise InputError("it is not a checkpoint that this release can read")
        if (method := self._theirs["method"]) != self._conditions["method"]:
            raise InputError(f"it was made by another method, {quoted(str(method))}")
        self._compare()
        self._stored = dict(stored.arrays)

    def _compare(self) -> None:
        if found := differences(self._theirs, self._conditions):
            raise InputError(f"it was made with {found}")

    def _restore(self, phase: Steps, state: Mapping[str, Array], prefix: str) -> None:
        """Copy the stored arrays into `state`, or raise and leave it as it was."""
        for name, array in state.items():
            found = self._stored.get(name)
            if found is None or (found.shape, found.dtype) != (array.shape, array.dtype):
                raise InputError(f"it is corrupt: it lacks {name}")
            if not np.isfinite(found).all():
                raise InputError(f"it is corrupt: {name} holds what is not a number")
        for name in self._stored.keys() - state.keys():
            if name[: name.rfind("/") + 1] == prefix and not self._force:
                raise InputError(f"it has gained {quoted(name)}, which would be lost")
        fresh = {name: array.copy() for name, array in state.items()}
        for name, array in state.items():
            array[...] = self._stored.pop(name)
        done = int(state[f"{prefix}steps_done"])
        if not (0 <= done <= phase.steps and phase.is_sound()):
            for name, array in state.items():
                array[...] = fresh[name]
            raise InputError("it is corrupt: it holds values that no training gives")
        click.echo(f"Resuming {self._file} after step {done:,} of {phase.steps:,}.", err=True)
