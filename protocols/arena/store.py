"""A match's folder: a record of each game, and the results file that lets the match resume."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ...engine.errors import InputError
from ...engine.native.files import write_atomically
from .process import printable
from .results import Ending, GameResult
from .schedule import Fixture

FORMAT = 1
RESULTS_NAME = "results.json"
LOCK_NAME = ".lock"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create the folder and keep other matches out of it.

    SQLite's is the standard library's one portable file lock, and it dies with its process.
    """
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = sqlite3.connect(folder / LOCK_NAME, timeout=0, isolation_level=None)
    except sqlite3.Error as error:
        raise InputError(f"{folder}: cannot write in this folder") from error
    with closing(lock):
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise InputError(f"{folder}: another match is running in this folder") from error
            raise InputError(f"{folder / LOCK_NAME}: cannot lock it: {error}") from error
        yield


class Store:
    """The finished games, kept in `folder` if there is one. Hold `locked(folder)` meanwhile.

    `settings` is whatever must not change during a match. Its `engines` lists their commands.
    """

    def __init__(self, folder: Path | None, settings: Mapping[str, Any]) -> None:
        self._folder = folder
        self._settings = json.loads(json.dumps(settings))  # as a file gives them back
        self.names: list[str] = []
        self.results: list[GameResult] = []
        if folder is not None and (folder / RESULTS_NAME).exists():
            saved, self.names, self.results = read_results(folder / RESULTS_NAME)
            if self.results:
                check_unchanged(folder, saved, self._settings)
        # Encoding every game anew each time would hold up the threads that run the clocks.
        self._lines = [_encode(result) for result in self.results]

    def set_names(self, names: Sequence[str]) -> None:
        self.names = list(names)
        self._save()

    def add(self, result: GameResult, record: bytes, suffix: str) -> None:
        """Keep a game. The record goes first, so every listed game has one."""
        if self._folder is not None:
            write_atomically(self._folder / (result.fixture.label + suffix), record)
        self.results.append(result)
        self._lines.append(_encode(result))
        self._save()

    def _save(self) -> None:
        if self._folder is None:
            return
        games = ",\n".join(self._lines)
        text = (
            f'{{"format": {FORMAT},\n"settings": {json.dumps(self._settings)},\n'
            f'"names": {json.dumps(self.names)},\n"games": [\n{games}\n]}}\n'
        )
        write_atomically(self._folder / RESULTS_NAME, text.encode())


def check_unchanged(folder: Path, saved: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
    for key in {**settings, **saved}:
        if saved.get(key) != settings.get(key):
            was, now = (json.dumps(side.get(key)) for side in (saved, settings))
            raise InputError(
                f"{folder} holds a match with other settings ({printable(key, 40)}: "
                f"{printable(was, 300)}, not {printable(now, 300)}); use another folder"
            )


def read_results(path: Path) -> tuple[dict[str, Any], list[str], list[GameResult]]:
    """Return a results file's settings, engine names and games."""
    try:
        data = json.loads(path.read_bytes())
        version = _typed(data["format"], int)
        if version <= FORMAT:
            return _decode_file(data)
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{path} is corrupt, or is not a results file") from error
    raise InputError(f"{path} has the newer format {version}: upgrade Sakiyomi to read it")


def _decode_file(data: Any) -> tuple[dict[str, Any], list[str], list[GameResult]]:
    settings = _typed(data["settings"], dict)
    names = [printable(_typed(name, str), 200) for name in _typed(data["names"], list)]
    results = [_decode(game, len(names)) for game in _typed(data["games"], list)]
    _require(data["format"] >= 1 and len(names) == len(settings["engines"]))
    _require(len({result.fixture.label for result in results}) == len(results))
    return settings, names, results


def _encode(result: GameResult) -> str:
    return json.dumps(
        {
            "seats": result.fixture.seats,
            "number": result.fixture.number,
            "score": result.score,
            "ending": result.ending,
            "result": result.result,
            "detail": result.detail,
            "moves": result.moves,
            "seconds": [round(seconds, 3) for seconds in result.seconds],
            "digest": result.digest,
        }
        | ({} if result.margin is None else {"margin": result.margin})
    )


def _decode(game: Any, engines: int) -> GameResult:
    first, second = (_typed(seat, int) for seat in game["seats"])
    first_seconds, second_seconds = game["seconds"]
    _require(first != second and 0 <= first < engines and 0 <= second < engines)
    _require(game["score"] in (0, 0.5, 1) and game["number"] >= 0)
    _require(0 <= first_seconds < 1e12 and 0 <= second_seconds < 1e12)
    margin = game.get("margin")
    _require(margin is None or abs(_typed(margin, int)) < 1e12)
    return GameResult(
        Fixture((first, second), _typed(game["number"], int)),
        game["score"],
        Ending(game["ending"]),
        _typed(game["result"], str),
        _typed(game["detail"], str),
        _typed(game["moves"], int),
        (first_seconds, second_seconds),
        _typed(game["digest"], str),
        margin=margin,
    )


def _typed(value: Any, kind: type) -> Any:
    _require(type(value) is kind)
    return value


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("a value is out of place")
