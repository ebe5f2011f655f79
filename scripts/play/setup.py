"""Turning the options of `sakiyomi play` into a game, new or resumed, and running it."""

import contextlib
import secrets
import shlex
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import platformdirs

from ...engine.errors import InputError, quoted
from ...engine.games import DAIFUGO
from ...engine.search.levels import parse_level
from ...protocols.loading import notice_of_compiling
from ...protocols.records.files import located, read_file
from ...protocols.text import shown
from ..boards.board import Board, given_budget
from ..boards.go import GoBoard
from ..boards.othello import OthelloBoard
from ..boards.records.go import with_terms
from ..boards.records.read import read_record
from ..boards.records.recorded import Recorded
from ..boards.shogi import ShogiBoard
from ..cli.command import INTERRUPTED
from ..cli.console import Style
from ..cli.options import choose, load_game, make_player_aloud
from .board.game import BoardGame
from .board.go import GoGame
from .board.record import Seating, seating_of, write
from .files import SaveFiles
from .session import Session, TerminalGame

SUFFIXES = {"go": ".sgf", "shogi": ".csa", "othello": ".ggf", "daifugo": ".json"}
_GAMES_OF_OPTION = {
    "size": ("go",),
    "komi": ("go",),
    "handicap": ("go", "shogi"),
    "games": ("daifugo",),
    "color": ("go", "shogi", "othello"),
}


class Setup:
    def __init__(
        self, game: str, style: Style, resume: str | None, force: bool, **options: Any
    ) -> None:
        self._game, self._style, self._options = game, style, options
        self._check_options(resume is not None)
        self._settings = choose(game, **options).settings
        self._folder = platformdirs.user_data_path("sakiyomi", False) / "games"
        self._file = None if resume is None else Path(resume) if resume else self._latest()
        # Saving writes only the moves, and would drop whatever else a file has been given.
        self._force, self._as_saved = force, b""

    def _check_options(self, is_resumed: bool) -> None:
        for name, games in _GAMES_OF_OPTION.items():
            if self._options[name] is not None and self._game not in games:
                raise InputError(f"--{name} is not for {self._game}")
            if self._options[name] is not None and is_resumed and name not in ("color", "komi"):
                raise InputError(f"--{name} can't change a game that is resumed")
        self._options["level"] = self._options["level"] and parse_level(self._options["level"])

    def _latest(self) -> Path:
        kept = self._folder.glob(f"{self._game}-*{SUFFIXES[self._game]}")
        if latest := max(kept, key=lambda file: file.stat().st_mtime_ns, default=None):
            return latest
        raise InputError(f"there is no game of {self._game} to resume in {shown(self._folder)}")

    def _level(self, saved: str | None = None) -> str:
        usual = "best" if given_budget(self._settings) else "easy"
        return self._options["level"] or saved or usual

    def _start_go(self) -> GoBoard:
        size, komi, handicap = (self._options[name] for name in ("size", "komi", "handicap"))
        if handicap and not (handicap.isdecimal() and len(handicap) < 4):
            raise InputError(f"--handicap must be a number of stones, not {quoted(handicap)}")
        return GoBoard.start(size or 9, komi, int(handicap or 0), self._settings["rules"])

    def _resumed(self, file: Path) -> tuple[Recorded, Seating | None]:
        game = read_record(file)
        if game.boards[0].game != self._game:
            raise InputError(f"it is a game of {game.boards[0].game}, not of {self._game}")
        seating = seating_of(game)
        self._as_saved = write(game.boards[-1], seating, None) if seating else b""
        if isinstance(game.boards[0], GoBoard):
            game = with_terms(game, self._options["komi"], self._settings["rules"])
        fouls = [f"{game.foul}; the game stops before it."] if game.foul else []
        for notice in (*game.notices, *fouls):
            click.echo(f"{shown(file)}: {notice}", err=True)
        return game, seating

    def _board_game(self, start: Callable[[], Board]) -> TerminalGame:
        if self._file:
            game, saved = located(self._file, self._resumed, self._file)
            boards, seat = game.boards, saved.seat if saved else game.boards[-1].seat
        else:
            boards, seat, saved = [start()], 0, None
        seat = {"black": 0, "white": 1, None: seat}[self._options["color"]]
        seating = Seating(seat, self._level(saved and saved.level))
        player = make_player_aloud(self._game, **self._options)
        is_go = isinstance(boards[0], GoBoard)
        if is_go:
            click.echo(f"Sakiyomi has loaded {player.description}.", err=True)
        return (GoGame if is_go else BoardGame)(boards, seating, player, self._style)

    def _daifugo_game(self) -> TerminalGame:
        with notice_of_compiling():
            player = DAIFUGO.make_player(*load_game(self._game, **self._options))
        from .daifugo import series as daifugo_series
        from .daifugo.game import DaifugoGame

        if file := self._file:
            series, level = located(file, lambda: daifugo_series.read(read_file(file)))
            self._as_saved = daifugo_series.write(series, level)
        else:
            seed = self._settings["seed"]
            seed = secrets.randbits(48) if seed is None else seed
            series, level = daifugo_series.SavedSeries(seed, self._options["games"] or 3), None
        return DaifugoGame(series, self._level(level), player, self._style)

    def _files(self) -> SaveFiles:
        own = self._file if self._file and read_file(self._file) == self._as_saved else None
        name = f"{self._game}-{time.strftime('%Y%m%d-%H%M%S')}{SUFFIXES[self._game]}"
        autosave = self._folder / name
        if own and own.parent == self._folder:
            autosave, own = own, None
        return SaveFiles(autosave, own, self._as_saved, self._force)

    def play(self) -> None:
        start = {
            "go": self._start_go,
            "shogi": lambda: ShogiBoard.start(self._options["handicap"] or "even"),
            "othello": OthelloBoard,
        }.get(self._game)
        playing = self._board_game(start) if start else self._daifugo_game()
        files = self._files()
        session = Session(playing, self._style, click.echo, files)
        try:
            session.run(_ask)
        except EOFError:
            click.echo()
        except KeyboardInterrupt:
            click.echo()
            raise SystemExit(INTERRUPTED) from None
        finally:
            if session.is_kept:
                click.echo(_farewell(playing, files.autosave))


def _ask(prompt: str) -> str:
    if sys.stdin.isatty():
        with contextlib.suppress(ImportError):
            import readline  # noqa: F401  (gives `input` history and editing)
        return input(prompt)
    line = input(prompt)
    click.echo(shown(line[:80]))  # so that a piped game reads like a typed one
    return line


def _farewell(playing: TerminalGame, file: Path) -> str:
    if not playing.result():
        return f"To go on with this game: sakiyomi play {playing.game} --resume"
    if not playing.is_reviewable:
        return f"The games are kept in {shown(file)}"
    return f"To review this game: sakiyomi analyze {shlex.quote(shown(file))}"
