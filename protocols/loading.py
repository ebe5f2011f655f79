"""Starting a player behind a protocol's handshake, which can't wait for the compiler."""

import gc
import math
import sys
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, suppress
from typing import Generic, TypeVar

from ..engine.errors import InputError
from ..engine.games import Entry
from ..engine.player import Arrays, Interrupted, P, SearcherMaker, on_threads
from ..engine.search.clock import Clock
from ..engine.search.settings import Settings

THREAD_NAME = "compile"
SHORTEST_WAIT = 2.0  # seconds; with less to spare, a move doesn't wait for the compiler

T = TypeVar("T")


def say(text: str) -> None:
    with suppress(OSError):  # a controller that closes our stderr is still owed its moves
        if sys.stderr:
            print(text, file=sys.stderr, flush=True)


def notice_of_compiling() -> AbstractContextManager[None]:
    """Tell whoever is waiting if, within the block, a kernel is not in the cache."""
    from ..engine.native.cache import must_save
    from ..engine.native.kernel import when_compiling

    notice = "Sakiyomi is compiling, which takes up to a minute, once."
    advice = "" if must_save.is_set() else " `sakiyomi compile` does it ahead of time."
    return when_compiling(lambda: say(notice + advice))


class Pending(Generic[T]):
    """Makes something on a thread that also pays for importing numba, and doesn't delay an exit."""

    def __init__(self, make: Callable[[], T]) -> None:
        self._future = Future[T]()
        threading.Thread(target=self._make, args=(make,), name=THREAD_NAME, daemon=True).start()

    def _make(self, make: Callable[[], T]) -> None:
        try:
            with notice_of_compiling():
                made = make()
            # A full collection walks all of numba's objects, which can take longer than a move.
            gc.collect()
            gc.freeze()
            self._future.set_result(made)
        except BaseException as error:
            self._future.set_exception(error)

    def is_ready(self, timeout: float | None = 0) -> bool:
        """Say whether it is made or has failed, waiting up to `timeout` for that."""
        return bool(wait([self._future], timeout).done)

    def has_failed(self) -> bool:
        return self.is_ready() and self._future.exception() is not None

    def wait(self, interrupted: Interrupted, clock: Clock | None = None) -> bool:
        """Return whether it was ready before an interruption, and in time for a move."""
        spare = math.inf if clock is None else clock.limit / 2
        deadline = time.perf_counter() + spare * (spare > SHORTEST_WAIT)
        while not self.is_ready():
            if time.perf_counter() >= deadline or interrupted():
                return False
            self.is_ready(0.05)
        return True

    def result(self) -> T:
        return self._future.result()


class PendingPlayer(Pending[P]):
    """It says on stderr what the player evaluates with, and again if that changes."""

    def __init__(self, make: Callable[[], P]) -> None:
        self._description = ""
        super().__init__(lambda: self._described(make()))

    def _described(self, player: P) -> P:
        if player.description != self._description:
            self._description = player.description
            say(f"Sakiyomi plays with {self._description}.")
        return player

    def get(self, settings: Settings, weights: Arrays | None = None) -> P:
        """Wait for the player, and bring it up to date."""
        player = self.result()
        if player.settings != settings:
            player.configure(settings)
        if weights is not None and weights is not player.weights:
            player.use_weights(weights)
        return self._described(player)

    def stop(self) -> None:
        if self.is_ready() and not self.has_failed():
            self.result().stop()


def start_player(
    game: Entry[P],
    weights: Arrays,
    settings: Settings,
    make_searcher: SearcherMaker = on_threads,
    fallback: Mapping[str, object] = {},
) -> PendingPlayer[P]:
    """Begin to make a player. If its settings are refused, try with the changes in `fallback`."""

    def make() -> P:
        if fallback:
            with suppress(InputError):
                return game.make_player(weights, settings, make_searcher)
        return game.make_player(weights, settings.changed(fallback), make_searcher)

    return PendingPlayer(make)
