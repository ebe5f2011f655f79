"""A client's log: a new file, to which a line is added as each game ends."""

import contextlib
import os
import time
from collections.abc import Callable
from pathlib import Path

from ..outputs import Output, unused_name
from ..records.daifugo import HEADER


class Log:
    """A log that can't be written in mid-match is complained of once, and the match goes on."""

    def __init__(self, folder: Path, warn: Callable[[str], None]) -> None:
        """Raises InputError if it can't be written now."""
        name = f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.txt"
        self.path = Output(unused_name(folder / name)).path
        self._warn, self._has_failed = warn, False

    def add(self, line: str) -> None:
        """Append it, whole or not at all. Nothing that the file holds is replaced."""
        size = None
        try:
            with self.path.open("ab") as file:
                size = file.tell()
                file.write((line if size else HEADER + line).encode())
        except OSError as error:
            if size is not None:  # a full disk may have taken a part
                with contextlib.suppress(OSError):
                    os.truncate(self.path, size)
            if not self._has_failed:
                self._warn(f"The log can't be written to {self.path}: {error.strerror}")
            self._has_failed = True
