"""What the papers' experiments share: a folder, work that resumes, plots, claims and departures."""

import hashlib
import shlex
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import click

from ...engine.errors import InputError, quoted
from ...engine.search.settings import RESOURCES
from ...protocols.arena.runner import Game, Plan, check_match, run_match
from ...protocols.arena.statistics import Tally
from ...protocols.arena.summary import tally_of
from ...protocols.outputs import Output, unused_name
from ...protocols.stored import Format, changed
from ...protocols.text import shown
from ...weights.format import shipped_files
from ..cli.command import INTERRUPTED
from ..cli.console import print_table
from ..cli.options import choose
from .claims import Claim
from .plots import Panel, draw

_COUNTS = Format(
    "a results file",
    lambda stored: (dict(stored["conditions"]), {k: int(n) for k, n in stored["counts"].items()}),
    ("format", "conditions", "counts"),
)
_UNSET = {"--set": []}  # what a results file that doesn't name this condition was made under


@dataclass(kw_only=True)
class Experiment:
    """`perform` opens its counts and plans its matches first, so refusals come before any work."""

    output: Path | None
    force: bool
    changes: Sequence[str] = ()  # `--set`, for the paper's players
    claims: list[Claim] = field(default_factory=list, init=False)

    game = ""
    varied = tuple[str, ...]()  # the settings that tell its players apart
    departures = ""  # from the paper
    _plots_note = ""

    def perform(self) -> None:
        raise NotImplementedError

    def run(self) -> None:
        """Perform it in its folder. A temporary one is kept only if work in it was cut short."""
        self._check_changes()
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
        if self.claims:
            heads = "claim", "the paper's", "here (95%)", "verdict"
            print_table("The paper's claims:", heads, map(Claim.row, self.claims), "<>><")
        if self._plots_note:
            click.echo(f"\n{self._plots_note}")
        click.echo(f"\nDepartures from the paper:{self.departures}")

    def _check_changes(self) -> None:
        """Refuse bad settings, and spell the others in one way, so that a run resumes however
        they are typed."""
        given = choose(self.game, changes=self.changes).changes
        for name in given.keys() & {*self.varied, *(each.name for each in RESOURCES)}:
            raise InputError(f"--set can't change {name}, which the experiment sets itself")
        self.changes = [f"{name}={value}" for name, value in sorted(given.items())]
        if self.changes:
            flags = " --set ".join(self.changes)
            self.depart(f"The players have --set {flags}, in place of any value above.")

    def depart(self, sentence: str) -> None:
        """Add a departure that only this run makes."""
        self.departures += "\n" + click.wrap_text(sentence, 100, "- ", "  ")

    def make_own_data(self, what: str, lacking: str) -> None:
        """Say, now and among the departures, that data will be made in place of the real ones."""
        notice = f"Without {lacking}, this run makes its own data: {what}."
        click.echo(click.wrap_text(f"{notice} See --help for the real ones.", 100))
        self.depart(notice)

    def open_counts(self, name: str, weights: Mapping[str, Any], **conditions: Any) -> None:
        """Resume `count` from this file, unless it has other weights or conditions."""
        digest = hashlib.sha256(b"".join(array.tobytes() for array in weights.values()))
        self._conditions = conditions | {"--set": self.changes, "weights": digest.hexdigest()}
        stored, self._counts_file = _COUNTS.resume(self.folder / name, self.force)
        theirs, self.counts = stored or (self._conditions, {})
        if other := changed(_UNSET | theirs, self._conditions):
            raise InputError(
                f"{shown(self.folder / name)}: it was made under other conditions "
                f"({quoted(other[0])}); give another --output"
            )
        if theirs != self._conditions:  # a condition that came in a later release holds from now
            self._save_counts()

    def count(self, name: str, measure: Callable[[], int]) -> int:
        """Return a count, measuring it unless it is stored."""
        if name not in self.counts:
            self.counts[name] = measure()
            self._save_counts()
        return self.counts[name]

    def _save_counts(self) -> None:
        fields = {"conditions": self._conditions, "counts": self.counts}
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

    def plot(self, name: str, title: str, panels: Sequence[Panel]) -> None:
        """Write a figure into `--output`. A file of the user's with its name stays."""
        if self.output is None:
            self._plots_note = "With --output, the figures are also plotted."
            return
        try:
            image, path = draw(title, panels), self.output / f"{name}.png"
        except ImportError:
            self._plots_note = "The plots need matplotlib: install Sakiyomi with its extra `plot`."
            return
        try:
            Output(path, "reproduce: a plot", self.force, resumed=image).write(image)
        except InputError:
            beside = Output(unused_name(path)).write(image)
            click.echo(f"{shown(path)} is left alone, and {shown(beside)} is written.", err=True)
        self._plots_note = f"The plots are in {shown(self.output)}."


def own_engine(protocol: str, flags: Sequence[str], changes: Sequence[str] = ()) -> str:
    """Return the command for Sakiyomi on one thread."""
    words = protocol, "--threads=1", *flags, *(f"--set={change}" for change in changes)
    return shlex.join([sys.executable, "-m", "sakiyomi.scripts", *words])


def score_text(tally: Tally) -> str:
    return f"{tally.wins}-{tally.draws}-{tally.losses}"


def rate_text(tally: Tally, places: int = 0) -> str:
    """Return the win rate with its 95% interval."""
    low, high = tally.interval()
    return f"{tally.rate:.{places}%} ({low:.0%} to {high:.0%})"
