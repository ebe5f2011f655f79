"""A player is all that a protocol or a command sees of the search. Importing it needs no numba."""

from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

from .search.budget import Budget
from .search.settings import Settings
from .search.variety import varied_move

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
    _chosen: Candidate | None = None  # the root's move for play, if that is not its best

    def __init__(
        self, weights: Arrays, settings: Settings, make_searcher: SearcherMaker = on_threads
    ) -> None:
        """Make a player, compiling its kernels if the cache lacks them."""
        self.searcher, self.settings = make_searcher(self.game, settings), settings
        self._rng = Random(settings["seed"])
        self.use_weights(weights)
        self._compile()

    @classmethod
    def takes(cls, weights: Arrays) -> bool:
        """Say whether these weights are for this class, where a game has several."""
        return True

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
        if settings["seed"] != self.settings["seed"]:
            self._rng.seed(settings["seed"])
        self.settings, self._chosen = settings, None
        self._state, self._sim = self.searcher.new_workspace()  # for kernels called from here
        self._loaded: S | None = None
        self._fill_settings()

    def reseed(self, seed: int | None) -> None:
        """Start a new tree and new random streams, so that what follows depends on `seed` alone."""
        self.forget()
        self.searcher.reseed(seed)
        self._rng.seed(seed)
        self._state, self._sim = self.searcher.new_workspace()

    def forget(self) -> None:
        self.searcher.forget()
        self._chosen = None

    def load(self, situation: S, seconds: float = math.inf, only: RootMoves = ALL_MOVES) -> None:
        """Make a situation the root, keeping what the tree knows of it if `seconds` allow."""
        self.stop()
        is_stale = bool(self._fill_situation(situation))
        moves = None if self._loaded is None else situation.moves_since(self._loaded)
        self.searcher.advance(moves, seconds, only_if_proven=is_stale)  # proofs never go stale
        self.searcher.restrict(*only)
        self._loaded, self._chosen = situation, None

    def analyze(
        self,
        situation: S,
        budget: Budget,
        interrupted: Interrupted = never,
        moves: int = 1,
        *,
        only: RootMoves = ALL_MOVES,
    ) -> list[Candidate]:
        """Return the moves, best first, taking care over the values of the best `moves`.

        If the budget has a level, the move to play comes first, here and in `candidates`.
        """
        started = time.perf_counter()
        self.load(situation, budget.seconds, only)
        found = self.searcher.search(budget, interrupted, started, self._spread_over(moves))
        return self._choose(situation, budget, found)

    def _is_opening(self, situation: S) -> bool:
        """Say whether the setting `variety` applies, in a game that has it."""
        return False

    def _hasty_move(self, situation: S, moves: list[Candidate]) -> int:
        """Draw a move that looks natural, whatever the search found."""
        return self._rng.choices(moves, [move.prior + 1e-9 for move in moves])[0].move

    def _choose(self, situation: S, budget: Budget, moves: list[Candidate]) -> list[Candidate]:
        """In play, put a hasty move first now and then, and in the opening a near-equal one."""
        if budget.level is None or not moves:
            return moves
        is_hasty = self._rng.random() < budget.level.haste
        if is_hasty and (hasty := self._hasty_move(situation, moves)) != moves[0].move:
            # It was not read, so its figures are the position's.
            self._chosen = replace(moves[0], move=hasty, line=(hasty,), proven=False)
        elif self._is_opening(situation) and (variety := self.settings["variety"]):
            varied = varied_move(moves, variety, self.settings["minimax"], self._rng)
            if rank := moves.index(varied):
                self._chosen = self.candidates(rank + 1)[rank]  # with its line
        return self._chosen_first(moves)

    def _chosen_first(self, moves: list[Candidate]) -> list[Candidate]:
        chosen = self._chosen
        return [chosen, *(each for each in moves if each.move != chosen.move)] if chosen else moves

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
        return self._chosen_first(self.searcher.candidates(limit, lines=True))[:limit]

    def stats(self) -> Stats:
        return Stats(self.searcher.simulations, self.searcher.fullness)
