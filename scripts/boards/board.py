"""What Go, shogi and Othello have in common for a person: moves with names, and their values."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Generic, NamedTuple, Self

from ...engine.errors import InputError
from ...engine.player import P
from ...engine.search.budget import Budget, plan
from ...engine.search.settings import Settings
from ...protocols.text import counted

if TYPE_CHECKING:
    from ...engine.search.candidates import Candidate

SIDES = ("Black", "White")  # by seat
LEAST_LOSS = 0.05  # the least fall in win rate that a review marks
MOST_CANDIDATES = 5


class Outcome(NamedTuple):
    winner: int | None  # a seat
    how: str  # such as "by checkmate"
    score: float = 0.0  # Black's


@dataclass(frozen=True)
class Valued:
    """A searched move, with figures for the side that plays it."""

    found: Candidate
    win_rate: float
    score: float | None = None  # in the game's own unit, if its search has one
    is_exact: bool = False  # the score is that of perfect play

    @property
    def move(self) -> int:
        return self.found.move


class Study(NamedTuple):
    moves: list[Valued]
    remark: str = ""  # what a reader must know besides


def given_budget(settings: Settings) -> Budget | None:
    """Return the limits that the user has set for a search, if any."""
    return plan(settings, None, 1) if settings["playouts"] or settings["seconds"] else None


def logistic(x: float) -> float:
    return 0.5 + 0.5 * math.tanh(x / 2)


class Board(ABC, Generic[P]):
    """A position and the terms of its game. It never changes: playing returns a new one."""

    game: ClassVar[str]
    title: ClassVar[str]
    unit: ClassVar[str]  # of a score
    least_score_loss: ClassVar[float]  # the least fall in the score that a review marks
    valued_moves: ClassVar[int] = 1  # how many moves a review's searches take care over
    lists_all: ClassVar[bool] = False  # whether `study` gives each move a figure fit to show

    @property
    @abstractmethod
    def seat(self) -> int:
        """Who is to move: 0 for Black, 1 for White."""

    @property
    @abstractmethod
    def last_move(self) -> int | None: ...

    @abstractmethod
    def parse(self, text: str) -> int:
        """Return the move that any usual notation names. `play` has yet to judge it."""

    @abstractmethod
    def name(self, move: int) -> str:
        """Return a move as the game's protocol writes it, in ASCII."""

    def label(self, move: int) -> str:
        """Return a legal move as players write it."""
        return self.name(move)

    @abstractmethod
    def play(self, move: int) -> Self:
        """Return the next board, or raise InputError."""

    @abstractmethod
    def legal_moves(self) -> list[int]: ...

    @abstractmethod
    def outcome(self) -> Outcome | None:
        """Return the result, if the rules alone give one."""

    def judge(self, player: P) -> tuple[Outcome | None, frozenset[int]]:
        """Return the result once the game is over, and the stones that it takes for dead."""
        return self.outcome(), frozenset()

    def is_over(self) -> bool:
        return self.outcome() is not None

    def must_pass(self) -> bool:
        """Say whether a pass is forced. In Go it stays a choice, since it may end the game."""
        return False

    @abstractmethod
    def cells(self) -> bytes:
        """Return what is on each cell, in reading order, with 0 for nothing."""

    @abstractmethod
    def path(self, move: int) -> tuple[int | None, int | None]:
        """Return the cells that a move leaves and arrives at."""

    @abstractmethod
    def search(self, player: P, budget: Budget, moves: int = 1) -> list[Valued]:
        """Return the moves, best first, taking care over the values of the best `moves`."""

    @abstractmethod
    def choose(self, player: P, budget: Budget) -> int | None:
        """Return the move to play in a game, or None to resign."""

    def budget(self, player: P, usual: Budget) -> Budget:
        """Return a review's limits for this position, if the user has set none."""
        return usual

    def solved(self, player: P) -> Study | None:
        """Return the answer, if this position is part of a composed problem and is soon solved."""
        return None

    def study(self, player: P, budget: Budget) -> Study:
        """Like `search`, for a position that is asked about by itself."""
        return Study(self.search(player, budget, MOST_CANDIDATES))

    def merit(self, move: Valued) -> float:
        """Return what orders moves: the larger, the better."""
        return move.score or 0.0

    def fall(self, before: float, after: float) -> float:
        """Return what is lost between two scores."""
        return before - after

    def mate_in(self, move: Valued) -> int | None:
        """Return the number of moves up to a mate, by either side, if one is proven."""
        return None

    def basis(self, move: Valued) -> str:
        """Say what a move's figures rest on."""
        return counted(move.found.visits, "visit")

    def score_text(self, score: float, is_exact: bool = False) -> str:
        return f"{round(score, 1) + 0.0:+g}"

    def standing(self, win_rate: float, score: float | None, is_exact: bool = False) -> str:
        text = f"{win_rate:.0%}"
        return text if score is None else f"{text} ({self.score_text(score, is_exact)})"

    def along(self, line: Iterable[int]) -> Iterator[tuple[Self, int, Self]]:
        """Yield each move of a line between its two boards, for as long as it is legal."""
        board = self
        for move in line:
            try:
                after = board.play(move)
            except InputError:
                return
            yield board, move, after
            board = after

    def line_text(self, line: Iterable[int], plain: bool = False) -> str:
        steps = self.along(line)
        return " ".join(at.name(move) if plain else at.label(move) for at, move, _ in steps)
