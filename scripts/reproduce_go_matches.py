"""What the two Go papers' experiments share: their folder, and their matches."""

import shlex
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import mkdtemp

import click

from ..protocols.arena.go import GoMatch
from ..protocols.arena.runner import Plan, run_match
from ..protocols.arena.summary import tally_of
from .match_options import INTERRUPTED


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


def paper_player(preset: str, weights: Path, playouts: int) -> str:
    engine = [sys.executable, "-m", "sakiyomi.scripts", "gtp", "--threads=1", "--memory=128"]
    flags = [f"--preset={preset}", f"--weights={weights}", f"--playouts={playouts}"]
    return shlex.join([*engine, *flags, "--set=reuse_tree=false"])


def win_rate(
    engines: Sequence[str], names: Sequence[str], size: int, komi: float, games: int, folder: Path
) -> str:
    """Play a match, or finish it, and return the first engine's rate with its 95% interval."""
    match = GoMatch(size, komi, "cgos", handicap=0, max_moves=4 * size * size)
    report = run_match(match, Plan(engines, games, names, folder=folder))
    if report.interrupted:
        raise SystemExit(INTERRUPTED)
    tally = tally_of(0, report.results)
    low, high = tally.interval()
    return f"{tally.rate:.1%} ({low:.0%} to {high:.0%})"
