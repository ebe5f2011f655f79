"""What the two Go papers' experiments share: their folder, their players and their matches."""

import shlex
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import click
import numpy as np

from ....engine.errors import InputError
from ....engine.go.features import POLICY_SET
from ....protocols.arena.games.go import GoMatch
from ....protocols.arena.runner import Plan
from ....protocols.arena.store import RESULTS_NAME
from ....protocols.outputs import Output
from ....weights import Weights, WeightsError, load_weights
from ..matches import play_match


@contextmanager
def folder_for(output: Path | None) -> Iterator[Path]:
    """Give the folder that the experiment works in. A temporary one outlasts only a failure."""
    folder = output or Path(mkdtemp(prefix="sakiyomi-"))
    folder.mkdir(parents=True, exist_ok=True)
    try:
        yield folder.resolve()
    except BaseException:
        if output is None and any(folder.iterdir()):
            click.echo(f"To go on from the work so far, add --output {folder}", err=True)
        elif output is None:
            folder.rmdir()
        raise
    if output is None:
        shutil.rmtree(folder)


def slug(name: str) -> str:
    return name.lower().replace(" ", "-")


class Players:
    """An experiment's trained players, by name. Make it first: it checks their weights files."""

    def __init__(self, preset: str, names: Iterable[str], folder: Path, force: bool) -> None:
        self._preset, self._folder, self._force = preset, folder, force
        self._writer = f"sakiyomi reproduce go-{preset}"
        self._files = {name: folder / f"{slug(name)}.npz" for name in names}
        self._earlier = dict[str, Mapping[str, Any]]()
        for name, file in self._files.items():
            with suppress(WeightsError):
                if (weights := load_weights("go", file)).command == self._writer:
                    self._earlier[name] = weights.arrays
            if name not in self._earlier:
                Output(file, self._writer, force)

    def command(self, name: str, arrays: Mapping[str, Any], playouts: int) -> str:
        """Keep a player's weights, and return its command."""
        file, earlier = self._files[name], self._earlier.get(name, {})
        is_same = earlier.keys() == arrays.keys() and all(
            np.array_equal(earlier[key], arrays[key]) for key in arrays
        )
        if not is_same:
            for played in map(self._match_folder, self._files):
                if (played / RESULTS_NAME).exists():
                    raise InputError(
                        f"{played} holds a match of the weights before this training; "
                        "move the match-* folders away, or give another --output"
                    )
            weights = Weights("go", POLICY_SET, self._writer, arrays)
            Output(file, self._writer, self._force).write(weights.to_bytes())
        engine = [sys.executable, "-m", "sakiyomi.scripts", "gtp", "--threads=1", "--memory=128"]
        flags = [f"--preset={self._preset}", f"--weights={file}", f"--playouts={playouts}"]
        return shlex.join([*engine, *flags, "--set=reuse_tree=false"])

    def win_rate(
        self, engines: Sequence[str], names: Sequence[str], size: int, komi: float, games: int
    ) -> str:
        """Play a match, or finish it, and return the first engine's rate with its 95% interval."""
        match = GoMatch(size, komi, "cgos", handicap=0, max_moves=4 * size * size)
        folder = self._match_folder(names[0])
        tally = play_match(match, Plan(engines, games, names, folder=folder, force=self._force))
        low, high = tally.interval()
        return f"{tally.rate:.1%} ({low:.0%} to {high:.0%})"

    def _match_folder(self, name: str) -> Path:
        return self._folder / f"match-{slug(name)}"
