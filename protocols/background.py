"""Compiling behind a protocol's handshake."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Player = TypeVar("Player")


def _say_compiling() -> None:
    print(
        "Sakiyomi is compiling, which takes about a minute, once. "
        "`sakiyomi compile` does it ahead of time.",
        file=sys.stderr,
        flush=True,
    )


def prepare(make_player: Callable[[], Player]) -> Future[Player]:
    """Make a player on a thread that also pays for importing numba, and doesn't delay an exit."""
    future = Future[Player]()

    def run() -> None:
        try:
            from ..engine.native.kernel import when_compiling

            with when_compiling(_say_compiling):
                future.set_result(make_player())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="compile", daemon=True).start()
    return future
