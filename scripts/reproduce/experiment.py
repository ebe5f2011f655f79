"""What the papers' experiments share: a folder, counts and matches that resume, and departures."""

import hashlib
import shlex
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import click

from ...engine.errors import InputError, quoted
from ...protocols.arena.runner import Game, Plan, check_match, run_match
from ...protocols.arena.statistics import Tally
from ...protocols.arena.summary import tally_of
from ...protocols.stored import Format, changed
from ...protocols.text import shown
from ...weights.format import shipped_files
from ..cli.command import INTERRUPTED

_COUNTS = Format(
    "a results file",
    lambda stored: (dict(stored["conditions"]), {k: int(n) for k, n in stored["counts"].items()}),
    ("format", "conditions", "counts"),
)


@dataclass(kw_only=True)
class Experiment:
    """`perform` opens its counts and plans its matches first, so refusals come before any work."""

    output: Path | None
    force: bool

    departures = ""  # from the paper

    def perform(self) -> None:
        raise NotImplementedError

    def run(self) -> None:
        """Perform it in its folder. A temporary one is kept only if work in it was cut short."""
        self.folder = (self.output or Path(mkdtemp(prefix="sakiyomi-"))).resolve()
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            self.perform()
        except BaseException:
            if self.output is None and any(self.folder.iterdir()):
                click.echo(f"To go on from the work so far, add --output {self.folder}", err=True)
            elif self.output is None:
                self.folder.rmdir()
            raise
        if self.output is None:
            shutil.rmtree(self.folder)
        click.echo(f"\nDepartures from the paper:{self.departures}")

    def open_counts(self, name: str, weights: Mapping[str, Any], **conditions: Any) -> None:
        """Resume `count` from this file, unless it has other weights or conditions."""
        digest = hashlib.sha256(b"".join(array.tobytes() for array in weights.values()))
        self._conditions = conditions | {"weights": digest.hexdigest()}
        stored, self._counts_file = _COUNTS.resume(self.folder / name, self.force)
        theirs, self._counts = stored or (self._conditions, {})
        if other := changed(theirs, self._conditions):
            raise InputError(
                f"{shown(self.folder / name)}: it was made under other conditions "
                f"({quoted(other[0])}); give another --output"
            )
        if theirs != self._conditions:  # a condition that came in a later release holds from now
            self._save_counts()

    def count(self, name: str, measure: Callable[[], int]) -> int:
        """Return a count, measuring it unless it is stored."""
        if name not in self._counts:
            self._counts[name] = measure()
            self._save_counts()
        return self._counts[name]

    def _save_counts(self) -> None:
        fields = {"conditions": self._conditions, "counts": self._counts}
        self._counts_file.write(_COUNTS.encode(fields))

    def plan_match(
        self, name: str, game: Game, engines: Mapping[str, str], games: int, parallel: int = 1
    ) -> Callable[[], Tally]:
        """Check the match's folder, and return what plays or finishes it.

        `engines` are commands by name. The tally is the first's, in `games` games and no more.
        """
        shipped = [str(file) for file in shipped_files(game.settings()["game"])]
        commands, folder = list(engines.values()), self.folder / name
        plan = Plan(commands, games, list(engines), parallel, folder, None, self.force, shipped)
        check_match(game, plan)

        def play() -> Tally:
            report = run_match(game, plan)
            if report.interrupted:
                raise SystemExit(INTERRUPTED)
            return tally_of(0, [each for each in report.results if each.fixture.number < games])

        return play


def own_engine(protocol: str, flags: Sequence[str]) -> str:
    """Return the command for Sakiyomi on one thread."""
    return shlex.join([sys.executable, "-m", "sakiyomi.scripts", protocol, "--threads=1", *flags])


def score_text(tally: Tally) -> str:
    return f"{tally.wins}-{tally.draws}-{tally.losses}"


def rate_text(tally: Tally, places: int = 0) -> str:
    """Return the win rate with its 95% interval."""
    low, high = tally.interval()
    return f"{tally.rate:.{places}%} ({low:.0%} to {high:.0%})"
