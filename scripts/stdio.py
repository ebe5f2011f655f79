"""Running an engine on standard input and output, and ending it cleanly."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import BinaryIO, NoReturn

from ..protocols.background import THREAD_NAME, SearcherMaker


def run_engine(
    serve: Callable[[int, BinaryIO, SearcherMaker], None],
    searchers: AbstractContextManager[SearcherMaker],
) -> NoReturn:
    """Call `serve` with the input's descriptor, the output and what `searchers` gives."""
    status = 0
    try:
        with searchers as make_searcher:
            serve(sys.stdin.fileno(), sys.stdout.buffer, make_searcher)
    except KeyboardInterrupt:
        status = 130
    except BrokenPipeError:
        os._exit(0)  # the controller has gone, and a last flush would only fail again
    if any(thread.name == THREAD_NAME for thread in threading.enumerate()):
        os._exit(status)  # Python's shutdown would pull LLVM out from under that thread
    sys.exit(status)
