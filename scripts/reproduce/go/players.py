"""What the two Go papers' experiments share: their trained players, and matches between them."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ....engine.errors import InputError
from ....engine.go.features import FEATURE_SET, POLICY_SET
from ....protocols.arena.games.go import GoMatch
from ....protocols.arena.statistics import Tally
from ....protocols.arena.store import RESULTS_NAME
from ....protocols.outputs import Output
from ....weights import Weights, WeightsError, load_weights
from ..experiment import Experiment, own_engine


def slug(name: str) -> str:
    return name.lower().replace(" ", "-")


class Players:
    """An experiment's trained players, by name. Make it first: it checks their weights files."""

    def __init__(self, experiment: Experiment, preset: str, names: Iterable[str]) -> None:
        self._experiment, self._preset = experiment, preset
        self._writer = f"sakiyomi reproduce go-{preset}"
        self._files = {name: experiment.folder / f"{slug(name)}.npz" for name in names}
        self._earlier = dict[str, Mapping[str, Any]]()
        for name, file in self._files.items():
            with suppress(WeightsError):
                if (weights := load_weights("go", file)).command == self._writer:
                    self._earlier[name] = weights.arrays
            if name not in self._earlier:
                Output(file, self._writer, experiment.force)

    def command(self, name: str, playouts: int, *changes: str) -> str:
        flags = ["--memory=128", f"--preset={self._preset}", f"--weights={self._files[name]}"]
        changes = "reuse_tree=false", *self._experiment.changes, *changes
        return own_engine("gtp", [*flags, f"--playouts={playouts}"], changes)

    def keep(self, name: str, arrays: Mapping[str, Any]) -> None:
        """Write a player's weights, unless matches were played with other ones."""
        if earlier := self._earlier.get(name):
            if earlier.keys() == arrays.keys() and all(
                np.array_equal(earlier[key], arrays[key]) for key in arrays
            ):
                return
            for results in self._experiment.folder.glob(f"match-*/{RESULTS_NAME}"):
                raise InputError(
                    f"{results.parent} holds a match of the weights before this training; "
                    "move the match-* folders away, or give another --output"
                )
        feature_set = FEATURE_SET if "prior.pattern" in arrays else POLICY_SET
        weights = Weights("go", feature_set, self._writer, arrays)
        Output(self._files[name], self._writer, self._experiment.force).write(weights.to_bytes())

    def plan_match(
        self,
        name: str,
        engines: Mapping[str, str],
        size: int,
        komi: float,
        games: int,
        parallel: int,
    ) -> Callable[[], Tally]:
        match = GoMatch(size, komi, "cgos", handicap=0, max_moves=4 * size * size)
        return self._experiment.plan_match(f"match-{slug(name)}", match, engines, games, parallel)
