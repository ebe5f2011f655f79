"""A player is all that a protocol or a command sees of the search. Importing it needs no numba."""

from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

from .search.budget import Budget
from .search.settings import Settings

if TYPE_CHECKING:
    from .native.kernel import Array
    from .search.candidates import Candidate
    from .search.contract import Game
    from .search.searcher import Searcher

Arrays = Mapping[str, "Array"]  # a game's checked weights, by name
Interrupted = Callable[[], bool]  # asked about every 20 ms, so it may also report progress
SearcherMaker = Callable[["Game", Settings], "Searcher"]  # on threads, or on ranks


class Situation(Protocol):
    """A position, with all else that its player may know, such as the komi."""

    def moves_since(self, earlier: Self) -> list[int] | None:
        """Return the moves that lead here, if the tree grown at `earlier` is still true."""


S = TypeVar("S", bound=Situation)
P = TypeVar("P", bound="Player[Any]")


class RootMoves(NamedTuple):
    """A search keeps to the `allowed` moves, if any are given, and from the `avoided` ones."""

    allowed: Collection[int] = ()
    avoided: Collection[int] = ()


class Stats(NamedTuple):
    simulations: int  # in the latest search
    fullness: float  # the share of the tree's memory that is in use


ALL_MOVES = RootMoves()


def never() -> bool:
    return False


def on_threads(game: Game, settings: Settings) -> Searcher:
    from .search.searcher import Searcher

    return Searcher(game, settings)


class Player(ABC, Generic[S]):
    """Keeps one tree in step with a game. A subclass fills the root's record and chooses moves.

    Only subclasses, training and what measures the search itself may use `searcher`.
    """

    game: ClassVar[Game]
    blank_weights: ClassVar[Arrays] = {}  # to compile with, if no shipped weights are for it
    spread: ClassVar[float] = 0.0  # the `root_spread` when several moves are to be valued

    def __init__(
        self, weights: Arrays, settings: Settings, make_searcher: SearcherMaker = on_threads
    ) -> None:
        """Make a player, compiling its kernels if the cache lacks them."""
        self.searcher, self.settings = make_searcher(self.game, settings), settings
        self.use_weights(weights)
        self._compile()

    @classmethod
    def takes(cls, weights: Arrays) -> bool:
        """Say whether these weights are for this class, where a game has several."""
        return True

    @property
    def is_shipped(self) -> bool:
        """Whether it runs on the kind of weights that come with Sakiyomi."""
        return not self.blank_weights

    @property
    @abstractmethod
    def description(self) -> str:
        """What it evaluates with, to follow "Sakiyomi plays with"."""

    def _fill_weights(self) -> None:
        """Copy into the root those weights that no setting changes."""

    @abstractmethod
    def _fill_settings(self) -> None:
        """Copy into the root the settings, and the weights that depend on them."""

    @abstractmethod
    def _fill_situation(self, situation: S) -> bool | None:
        """Copy a situation into the root. Return True if the tree's rewards are now stale."""

    def _compile(self) -> None:
        """Compile or load every kernel that play will need, so that no move waits for one."""
        self.searcher.compile()

    def use_weights(self, weights: Arrays) -> None:
        self.stop()
        self.weights = weights
        self._fill_weights()
        self.configure(self.settings)

    def configure(self, settings: Settings) -> None:
        """Take new settings and start a new tree."""
        self.searcher.configure(settings)
        self.settings = settings
        self._state, self._sim = self.searcher.new_workspace()  # for kernels called from here
        self._loaded: S | None = None
        self._fill_settings()

    def reseed(self, seed: int | None) -> None:
        """Start a new tree and new random streams, so that what follows depends on `seed` alone."""
        self.searcher.reseed(seed)
        self._state, self._sim = self.searcher.new_workspace()

    def forget(self) -> None:
        self.searcher.forget()

    def load(self, situation: S, seconds: float = math.inf, only: RootMoves = ALL_MOVES) -> None:
        """Make a situation the root, keeping what the tree knows of it if `seconds` allow."""
        self.stop()
        is_stale = bool(self._fill_situation(situation))
        moves = None if self._loaded is None else situation.moves_since(self._loaded)
        self.searcher.advance(moves, seconds, only_if_proven=is_stale)  # proofs never go stale
        self.searcher.restrict(*only)
        self._loaded = situation

    def analyze(
        self,
        situation: S,
        budget: Budget,
        interrupted: Interrupted = never,
        moves: int = 1,
        *,
        only: RootMoves = ALL_MOVES,
    ) -> list[Candidate]:
        """Return the moves, best first, taking care over the values of the best `moves`."""
        started = time.perf_counter()
        self.load(situation, budget.seconds, only)
        return self.searcher.search(budget, interrupted, started, self._spread_over(moves))

    def _spread_over(self, moves: int) -> dict[str, float]:
        return {"root_spread": self.spread} if self.spread and moves > 1 else {}

    @abstractmethod
    def choose_move(self, situation: S, budget: Budget, interrupted: Interrupted = never) -> int:
        """Return the move to play in a game, which may be to pass or to resign."""

    def ponder(self, situation: S) -> None:
        """Search in the background, until `stop` or the next search."""
        self.load(situation)
        self.searcher.start()

    def stop(self) -> None:
        self.searcher.stop()

    def candidates(self, limit: int | None = None) -> list[Candidate]:
        """Return the root's moves with their lines, best first. A search may be running."""
        return self.searcher.candidates(limit, lines=True)

    def stats(self) -> Stats:
        return Stats(self.searcher.simulations, self.searcher.fullness)
