"""Starting a player behind a protocol's handshake, which can't wait for the compiler."""

import gc
import math
import sys
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from typing import Any

from ..engine.search.clock import Clock
from ..engine.search.settings import Settings

THREAD_NAME = "compile"
SHORTEST_WAIT = 2.0  # seconds; with less to spare, a move doesn't wait for the compiler

SearcherMaker = Callable[[Any, Settings], Any]  # from a `Game` and settings to a `Searcher`


def on_threads(game: Any, settings: Settings) -> Any:
    """Return the ordinary searcher. Only calling this imports numba."""
    from ..engine.search.searcher import Searcher

    return Searcher(game, settings)


def _say_compiling() -> None:
    print(
        "Sakiyomi is compiling, which takes up to a minute, once. "
        "`sakiyomi compile` does it ahead of time.",
        file=sys.stderr,
        flush=True,
    )


class PendingPlayer:
    """Makes a player on a thread that also pays for importing numba, and doesn't delay an exit."""

    def __init__(self, make_player: Callable[[], Any]) -> None:
        self._future = Future[Any]()
        threading.Thread(
            target=self._make, args=(make_player,), name=THREAD_NAME, daemon=True
        ).start()

    def _make(self, make_player: Callable[[], Any]) -> None:
        try:
            from ..engine.native.kernel import when_compiling

            with when_compiling(_say_compiling):
                player = make_player()
            # A full collection walks all of numba's objects, which can take longer than a move.
            gc.collect()
            gc.freeze()
            self._future.set_result(player)
        except BaseException as error:
            self._future.set_exception(error)

    def is_ready(self, timeout: float | None = 0) -> bool:
        """Say whether the player is compiled, waiting up to `timeout` for it."""
        return bool(wait([self._future], timeout).done)

    def wait(self, interrupted: Callable[[], bool], clock: Clock | None = None) -> bool:
        """Return whether the player was ready before an interruption, and in time for a move."""
        spare = math.inf if clock is None else clock.limit / 2
        deadline = time.perf_counter() + spare * (spare > SHORTEST_WAIT)
        while not self.is_ready():
            if time.perf_counter() >= deadline or interrupted():
                return False
            self.is_ready(0.05)
        return True

    def get(self, settings: Settings) -> Any:
        player = self._future.result()
        if player.settings != settings:
            player.configure(settings)
        return player

    def has_failed(self) -> bool:
        return self.is_ready() and self._future.exception() is not None

    def stop_search(self) -> None:
        if self.is_ready() and not self.has_failed():
            self._future.result().searcher.stop()


def start_player(
    weights: Mapping[str, Any], settings: Settings, make_searcher: SearcherMaker = on_threads
) -> PendingPlayer:
    def make_player() -> Any:
        from ..engine.othello.player import OthelloPlayer

        return OthelloPlayer(weights, settings, make_searcher)

    return PendingPlayer(make_player)
