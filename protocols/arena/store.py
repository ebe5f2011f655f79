"""A match's folder: a record of each game, and the results file that lets the match resume."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from ...engine.errors import InputError
from ...engine.files import write_atomically
from ..outputs import Output, unused_name
from ..stored import Format, require, typed
from ..text import shown
from .identity import Identity, without_files
from .results import Ending, GameResult
from .schedule import Fixture

RESULTS_NAME = "results.json"
LOCK_NAME = ".sakiyomi.lock"
_GAME_KEYS = "score", "ending", "result", "detail", "moves", "seconds", "digest"
_GAME_KEYS += "margin", "adjudicated"  # left out where they don't apply
_KEYS = "format", "settings", "files", "names", "games", "seats", "number", *_GAME_KEYS


@contextmanager
def locked(folder: Path | None) -> Iterator[None]:
    """Create the folder, if there is one, and keep other matches out of it."""
    with ExitStack() as stack:
        if folder:
            try:
                folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(folder / LOCK_NAME, timeout=0))
            except Timeout:
                raise InputError(f"{folder}: another match is running in this folder") from None
        yield


class Records:
    """The files that a run's games will go to. One that is in the way is refused at once."""

    def __init__(self, paths: Iterable[Path], force: bool) -> None:
        self._replaced = {
            path: Output(path, force=force) for path in paths if os.path.lexists(path)
        }

    def write(self, path: Path, data: bytes) -> Path:
        """Return where it went, which is beside a file that has appeared meanwhile."""
        return (self._replaced.get(path) or Output(unused_name(path))).write(data)


class _Saved(NamedTuple):
    settings: dict[str, Any]
    files: dict[str, str] | None
    names: list[str]
    results: list[GameResult]


class Store:
    """The finished games, kept in `folder` if there is one. Hold `locked(folder)` meanwhile."""

    def __init__(
        self,
        folder: Path | None,
        identity: Identity,
        fixtures: Iterable[Fixture],
        suffix: str,
        force: bool = False,
    ) -> None:
        self._folder, self._identity, self._suffix = folder, identity, suffix
        self.names: list[str] = []
        self.results: list[GameResult] = []
        if folder:
            saved, self._output = _FORMAT.resume(folder / RESULTS_NAME, force)
            if saved and saved.results:
                identity.resume(folder, saved.settings, saved.files)
                self.names, self.results = saved.names, saved.results
        done = {result.fixture.label for result in self.results}
        self.missing = [fixture for fixture in fixtures if fixture.label not in done]
        # Encoding every game anew each time would hold up the threads that run the clocks.
        self._lines = [_encode(result) for result in self.results]
        if folder:
            self._records = Records((self._paths(folder, each)[0] for each in self.missing), force)
            for draft in folder.glob(f".*{suffix}.draft"):  # left by a kill or a full disk
                path = folder / draft.stem[1:]
                if path.stem in done and not os.path.lexists(path):
                    draft.rename(path)

    def set_names(self, names: Sequence[str]) -> None:
        self.names = list(names)
        if self._folder:
            self._save()

    def add(self, result: GameResult, record: bytes) -> None:
        """Keep a game. Its record is a hidden draft until the game is listed.

        So every listed game has a record, and a record that is not listed is never ours to replace.
        """
        self.results.append(result)
        self._lines.append(_encode(result))
        if self._folder:
            path, draft = self._paths(self._folder, result.fixture)
            self._identity.leave_out_logs()
            write_atomically(draft, record)
            self._save()
            self._records.write(path, record)
            draft.unlink()

    def _paths(self, folder: Path, fixture: Fixture) -> tuple[Path, Path]:
        name = fixture.label + self._suffix
        return folder / name, folder / f".{name}.draft"

    def _save(self) -> None:
        games, identity = ",\n".join(self._lines), self._identity
        text = (
            f'{{"format": {_FORMAT.version},\n"settings": {json.dumps(identity.settings)},\n'
            f'"files": {json.dumps(identity.files)},\n'
            f'"names": {json.dumps(self.names)},\n"games": [\n{games}\n]}}\n'
        )
        self._output.write(text.encode())


def _read(data: Any) -> _Saved:
    settings = typed(data["settings"], dict)
    files = None if data["files"] is None else typed(data["files"], dict)
    names = [shown(typed(name, str), 200) for name in typed(data["names"], list)]
    results = [_decode(game, len(names)) for game in typed(data["games"], list)]
    require(len(names) == len(settings["engines"]))
    require(len({result.fixture.label for result in results}) == len(results))
    return _Saved(settings, files, names, results)


def _encode(result: GameResult) -> str:
    game = vars(result.fixture) | {name: getattr(result, name) for name in _GAME_KEYS}
    game["seconds"] = [round(seconds, 3) for seconds in result.seconds]
    return json.dumps({key: v for key, v in game.items() if v is not None and v is not False})


def _decode(game: Any, engines: int) -> GameResult:
    first, second = (typed(seat, int) for seat in game["seats"])
    first_seconds, second_seconds = game["seconds"]
    require(first != second and 0 <= first < engines and 0 <= second < engines)
    require(game["score"] in (0, 0.5, 1) and game["number"] >= 0)
    require(0 <= first_seconds < 1e12 and 0 <= second_seconds < 1e12)
    margin = game.get("margin")
    require(margin is None or abs(typed(margin, int)) < 1e12)
    return GameResult(
        Fixture((first, second), typed(game["number"], int)),
        game["score"],
        Ending(game["ending"]),
        typed(game["result"], str),
        typed(game["detail"], str),
        typed(game["moves"], int),
        (first_seconds, second_seconds),
        typed(game["digest"], str),
        margin=margin,
        adjudicated=typed(game.get("adjudicated", False), bool),
    )


_FORMAT = Format("a results file", _read, _KEYS, [without_files])
