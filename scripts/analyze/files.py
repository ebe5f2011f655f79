"""Reviewing the files of one `sakiyomi analyze`, and writing what it asks for."""

import json
import os
from collections.abc import Iterator, Sequence
from itertools import count, repeat
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from ...engine.errors import InputError
from ...engine.games import go_network
from ...protocols.outputs import Output
from ...protocols.records.files import cause
from ...protocols.text import shown
from ...weights.format import GO_NETWORK
from ..boards.go import GoBoard
from ..boards.records.go import with_terms
from ..boards.records.read import read_record
from ..boards.records.recorded import Recorded
from ..cli.console import Style
from ..cli.options import choose, make_player_aloud
from . import report
from .page import page
from .review import Review, review_game
from .verdicts import SHIPPED_GO_NETWORK, USUAL

_NO_FORMAT = ("", ".gz", ".xz", ".bz2", ".zip", ".tar", ".tgz", ".tbz", ".tbz2", ".txz")
_BAR = "{l_bar}{bar}| {elapsed}<{remaining}"


def _identity(path: Path) -> object:
    """Return what all the names of one file share, links among them."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


class Batch:
    def __init__(
        self,
        files: Sequence[Path],
        style: Style,
        as_json: bool,
        output: str | None,
        html: str | None,
        force: bool,
        komi: float | None,
        **search: Any,
    ) -> None:
        self._files, self._style, self._as_json = files, style, as_json
        self._output, self._html, self._komi, self._search = output, html, komi, search
        self._inputs, self._claimed = set(map(_identity, files)), set[object]()
        self._force, self._has_failed, self._has_printed = force, False, False

    def run(self) -> bool:
        """Return whether all went well. A bad record stops no other; a bad target stops all."""
        games, planned = self._read(), list[tuple[Output | None, Output | None]]()
        if self._output is not None or self._html is not None:
            games = list(games)
            for file, game in games:
                try:
                    planned.append(self._targets(file, game))
                except (InputError, OSError) as error:
                    self._complain(file, error)
            if len(planned) < len(games):
                return False
        for (file, game), targets in zip(games, planned or repeat((None, None)), strict=False):
            review = self._review(file, game)
            self._print(file, review)
            for notice in review.game.notices:
                click.echo(f"{shown(file)}: {notice}", err=True)
            try:
                self._write(file, review, *targets)
            except (InputError, OSError) as error:
                self._complain(file, error)
            if game.foul:
                self._complain(file, InputError(game.foul))
        return not self._has_failed

    def _read(self) -> Iterator[tuple[Path, Recorded]]:
        for file in self._files:
            try:
                yield file, read_record(file)
            except (InputError, OSError) as error:
                self._complain(file, error)

    def _complain(self, file: Path, error: Exception) -> None:
        self._has_failed, why = True, str(error)
        if isinstance(error, OSError):
            why = f"can't write {shown(error.filename)}: {cause(error)}"
        click.echo(f"Error: {shown(file)}: {why}", err=True)

    def _targets(self, file: Path, game: Recorded) -> tuple[Output | None, Output | None]:
        """Return where the record and the page go, having checked both before the search."""
        keeps_format = not game.is_converted and file.suffix.lower() not in _NO_FORMAT
        suffix = file.suffix if keeps_format else game.suffix
        stem = file.stem.removesuffix(suffix)
        record = self._target(self._output, stem, suffix, "record")
        return record, self._target(self._html, stem, ".html", "page")

    def _target(self, text: str | None, stem: str, suffix: str, kind: str) -> Output | None:
        if text is None:
            return None
        path = given = Path(text)
        if len(self._files) > 1 or given.is_dir() or text.endswith(("/", os.sep)):
            given.mkdir(parents=True, exist_ok=True)
            names = (given / f"{stem}{f'-{n}' * (n > 1)}{suffix}" for n in count(1))
            path = next(name for name in names if _identity(name) not in self._claimed)
        if _identity(path) in self._inputs:
            raise InputError(f"writing {shown(path)} would replace an original; give another path")
        if _identity(path) in self._claimed:
            raise InputError(f"--output and --html are both {shown(path)}")
        output = Output(path, f"analyze {kind}", self._force)
        self._claimed.add(_identity(path))
        return output

    def _review(self, file: Path, game: Recorded) -> Review:
        is_go = isinstance(game.boards[0], GoBoard)
        is_shipped = is_go and go_network(choose("go", **self._search)) == GO_NETWORK
        standard = SHIPPED_GO_NETWORK if is_shipped else USUAL
        # Each file gets a new player, so that a seeded review does not depend on the other files.
        player = make_player_aloud(game.boards[0].game, **self._search)
        if is_go:
            game = with_terms(game, self._komi, player.settings["rules"])
        with tqdm(desc=shown(file.name), bar_format=_BAR, leave=False, disable=None) as bar:

            def progress(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            return review_game(game, player, progress, bool(self._html), standard)

    def _print(self, file: Path, review: Review) -> None:
        if self._as_json:
            for entry in report.json_objects(str(file), review):
                click.echo(json.dumps(entry))
        else:
            click.echo("\n" * self._has_printed + report.summary(shown(file), review, self._style))
        self._has_printed = True

    def _write(
        self, file: Path, review: Review, record: Output | None, html: Output | None
    ) -> None:
        if html:
            self._write_to(html, page(shown(file.name), review, self._style.plain))
        if record:
            game = review.game
            how = f" as {game.suffix[1:].upper()}" * game.is_converted
            if not game.moves:
                how += ", without the review: it has no moves to comment on. --html keeps one."
            self._write_to(record, game.annotate(report.notes(review)), how)

    def _write_to(self, output: Output, data: bytes, how: str = "") -> None:
        self._has_failed |= output.write(data) != output.asked
        click.echo(f"Wrote {output}{how}", err=True)
