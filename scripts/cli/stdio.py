"""Running an engine on standard input and output, and ending it cleanly."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ...engine.player import SearcherMaker
from ...protocols.loading import THREAD_NAME
from .command import INTERRUPTED
from .distributed import Distribution


def _settle_blas() -> None:
    """See that no BLAS library is loaded once a thread is reading the input.

    On Windows it would wait for that read to end (numpy issue 24290). So numpy's is loaded now.
    numba would load scipy's, which no kernel uses, so scipy is hidden from it.
    """
    import_module("numpy")
    sys.modules.setdefault("scipy", None)  # pyright: ignore[reportArgumentType]


@contextmanager
def engine_process(game: str, options: dict[str, Any]) -> Iterator[SearcherMaker]:
    """Give the block the searcher that the options ask for, and then end the process."""
    searchers = Distribution.take(options).searchers(game)
    status = 0
    try:
        _settle_blas()
        with searchers as make_searcher:
            yield make_searcher
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BrokenPipeError:
        os._exit(0)  # the controller has gone, and a last flush would only fail again
    if any(thread.name == THREAD_NAME for thread in threading.enumerate()):
        os._exit(status)  # Python's shutdown would pull LLVM out from under that thread
    sys.exit(status)
