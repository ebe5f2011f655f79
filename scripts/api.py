"""Sakiyomi from Python. All that `__all__` names keeps working in later releases."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar

from numba.extending import overload

from ..engine.errors import IllegalMoveError, InputError, quoted
from ..engine.games import GAMES, remark_on_ignored
from ..engine.go.rules.rule_sets import RULES
from ..engine.native import rng as native_rng
from ..engine.native.compiler import PartPipeline
from ..engine.native.kernel import OPTIONS, Record, kernel, layout
from ..engine.native.rng import Rng
from ..engine.search.budget import Budget, plan
from ..engine.search.contract import Game
from ..engine.search.machine import check_memory
from ..engine.search.searcher import Searcher
from ..engine.search.settings import SEARCH_SETTINGS, Settings
from ..engine.shogi.rules.sfen import parse_position
from ..protocols.records.files import located
from ..protocols.records.othello.text import parse_board
from ..protocols.text import shown
from ..weights import Weights, WeightsError, load_weights
from .boards.board import Board
from .boards.diagrams import picture
from .boards.go import GoBoard
from .boards.othello import OthelloBoard
from .boards.records.read import read_record
from .boards.shogi import ShogiBoard
from .cli.console import Style
from .cli.options import choose

__all__ = [
    "Candidate",
    "Engine",
    "Game",
    "IllegalMoveError",
    "InputError",
    "Position",
    "Search",
    "Weights",
    "WeightsError",
    "kernel",
    "layout",
    "load_weights",
    "random_below",
]

Move = TypeVar("Move", str, int)
_BOARD_GAMES = ("go", "shogi", "othello")
# Settings of play in a game, on a clock or on ranks. A search here does none of those.
_UNUSED = (
    *("ponder", "lag", "resign", "capture_dead", "handicap_komi", "variety"),
    *("jobs_per_rank", "job_playouts"),
)


def _check_type(name: str, value: object, kind: Any, noun: str) -> None:
    if not isinstance(value, kind) or isinstance(value, bool):
        raise InputError(f"{name} must be {noun}, not {type(value).__name__}")


def _changed(settings: Settings, given: Mapping[str, object], *unused: str) -> Settings:
    """Return the settings with those given. One that would be ignored may only be switched off."""
    changed = settings.changed(given)
    for name in (settings.find(each).name for each in given):
        if name in (*_UNUSED, *unused) and changed[name]:
            raise InputError(f"{name} has no effect on a search from Python; leave it out")
    check_memory(changed["memory"])
    return changed


@dataclass(frozen=True)
class Candidate(Generic[Move]):
    """A searched move. Its figures are for the side that plays it."""

    move: Move
    win_rate: float
    visits: int
    prior: float
    line: tuple[Move, ...]  # the expected moves, from this one on
    proven: bool  # whether `win_rate` is the result of perfect play
    score: float | None = None  # discs in Othello, points on a Go network; a shogi pawn is 100


class Position:
    """A position of Go, shogi or Othello, with the moves that led to it. It never changes.

    Make one with `go`, `shogi`, `othello` or `read`.
    """

    def __init__(self, board: Board) -> None:
        _check_type("board", board, Board, "made by Position.go, .shogi, .othello or .read")
        self._board = board

    def __getstate__(self) -> dict[str, Any]:
        """Put the oldest position first, or pickle would recurse once for each move of a game."""
        board: Any = self._board
        return {"_history": list(board.position.history())[::-1], "_board": board}

    @staticmethod
    def go(
        size: int = 19, *, komi: float | None = None, handicap: int = 0, rules: str = "chinese"
    ) -> Position:
        """Return the start. Komi is 7.5 unless given, or 0.5 with a handicap."""
        _check_type("size", size, Integral, "a whole number")
        _check_type("komi", komi, Real | None, "a number")
        _check_type("handicap", handicap, Integral, "a whole number")
        _check_type("rules", rules, str, "a string")
        return Position(GoBoard.start(int(size), komi, int(handicap), rules))

    @staticmethod
    def shogi(sfen: str | None = None) -> Position:
        """Return the start, or the position of an SFEN."""
        _check_type("sfen", sfen, str | None, "a string")
        text = "startpos" if sfen is None else f"sfen {sfen.strip().removeprefix('sfen ')}"
        return Position(ShogiBoard(parse_position(text)))

    @staticmethod
    def othello(board: str | None = None) -> Position:
        """Return the start, or a board: 64 cells of `X`, `O` and `-` from a1, then the mover."""
        _check_type("board", board, str | None, "a string")
        return Position(OthelloBoard() if board is None else OthelloBoard(parse_board(board)))

    @staticmethod
    def read(path: str | os.PathLike[str]) -> list[Position]:
        """Return the positions of a record's first game: before each move, and at the end."""
        _check_type("path", path, str | os.PathLike, "a string or a path")
        return list(map(Position, located(shown(Path(path)), read_record, Path(path)).boards))

    @property
    def game(self) -> str:
        return self._board.game

    @property
    def to_move(self) -> Literal["black", "white"]:
        return "white" if self._board.seat else "black"

    def is_over(self) -> bool:
        return self._board.is_over()

    def legal_moves(self) -> list[str]:
        """Return the moves as GTP or USI writes them; none once the game is over."""
        return [] if self.is_over() else list(map(self._board.name, self._board.legal_moves()))

    def play(self, *moves: str) -> Position:
        """Return the position after moves in any usual notation, or raise InputError."""
        board = self._board
        for move in moves:
            _check_type("a move", move, str, "a string")
            if board.is_over():
                raise IllegalMoveError(f"illegal move {quoted(move)}: the game is over")
            board = board.play(board.parse(move))
        return Position(board)

    def __str__(self) -> str:
        return picture(self._board, Style())

    def __repr__(self) -> str:
        return f"<Position of {self.game}, {self.to_move} to move>"


class Engine:
    """Searches positions of one game. It keeps its tree between searches, so use it on one thread.

    Further keywords are settings, such as `threads=1` or `seed=7`. The first engine of a game may
    compile for up to a minute.
    """

    def __init__(
        self,
        game: str,
        *,
        preset: str = "best",
        weights: Weights | str | os.PathLike[str] | None = None,
        **settings: object,
    ) -> None:
        _check_type("game", game, str, "a string")
        _check_type("preset", preset, str, "a string")
        _check_type("weights", weights, Weights | str | os.PathLike | None, "Weights or a path")
        if game not in _BOARD_GAMES:
            raise InputError(f"the game must be go, shogi or othello, not {quoted(game)}")
        choice = choose(game, preset=preset)
        _changed(choice.settings, settings)
        given = weights if weights is None or isinstance(weights, Weights) else Path(weights)
        choice = replace(choice.changed(settings), weights=given)
        self._rules = str(choice.changes.get("rules", ""))
        self._game, self._player = game, GAMES[game].make_player(*GAMES[game].load(choice))
        if remark := remark_on_ignored(game, choice):
            warnings.warn(remark, stacklevel=2)

    def search(
        self, position: Position, *, playouts: int | None = None, seconds: float | None = None
    ) -> list[Candidate[str]]:
        """Return the moves that were tried, best first; none once the game is over.

        Without a limit here or in the settings, it takes 2 s.
        """
        _check_type("position", position, Position, "a Position")
        if position.game != self._game:
            raise InputError(f"this engine plays {self._game}, not {position.game}")
        board, budget = position._board, _budget(self._player.settings, playouts, seconds)
        rules = RULES.get(self._rules)
        if rules and isinstance(board, GoBoard) and board.situation.rules != rules:
            raise InputError(
                f"this engine's rules are {self._rules}, but the position's are not; "
                "give the rules to Position.go"
            )
        moves = [] if position.is_over() else board.search(self._player, budget)
        return [
            Candidate(
                board.name(each.move),
                each.win_rate,
                each.found.visits,
                each.found.prior,
                tuple(map(board.name, each.found.line)),
                each.found.proven and not each.found.is_bound,
                each.score,
            )
            for each in moves
            if each.found.visits or each is moves[0]
        ]


class Search:
    """The search core on a game of your own. Keywords are settings; the defaults give UCB1."""

    def __init__(self, game: Game, **settings: object) -> None:
        _check_type("game", game, Game, "a Game")
        self._settings = _changed(Settings(SEARCH_SETTINGS), settings, "reuse_tree")
        self._searcher, self._is_compiled = Searcher(game, self._settings), False

    @property
    def root(self) -> Record:
        """The record that the game's `begin` reads. Set its fields by name before a run."""
        return self._searcher.root

    def run(
        self, *, playouts: int | None = None, seconds: float | None = None
    ) -> list[Candidate[int]]:
        """Search `root` afresh, and return its moves, best first; none once the game is over."""
        budget = _budget(self._settings, playouts, seconds)
        if not self._is_compiled:
            self._searcher.compile()
            self._is_compiled = True
        self._searcher.forget()
        self._searcher.search(budget)
        return [
            Candidate(each.move, each.value, each.visits, each.prior, each.line, each.proven)
            for each in self._searcher.candidates(lines=True)
        ]


def random_below(rng: Rng, bound: int) -> int:
    """In a kernel, return a seeded integer from 0 up to `bound`, which must be below 2**31."""
    raise InputError("random_below works only inside a kernel, on `sim.rng`")


_AS_KERNEL: Any = {**OPTIONS, "pipeline_class": PartPipeline}


@overload(random_below, jit_options=_AS_KERNEL, strict=False)
def _random_below_in_kernels(rng: Any, bound: Any) -> Any:
    return lambda rng, bound: native_rng.random_below(rng, bound)


def _budget(settings: Settings, playouts: int | None, seconds: float | None) -> Budget:
    limits: dict[str, Any] = {"playouts": playouts, "seconds": seconds}
    is_given = playouts is not None or seconds is not None
    return plan(settings.changed(limits) if is_given else settings, None, 1)
