"""A client's log: a line is added as each game ends."""

import os
import time
from collections.abc import Callable
from pathlib import Path

from ..records.daifugo import HEADER


class Log:
    """A log that can't be written is complained of once, and the match goes on."""

    def __init__(self, folder: Path, warn: Callable[[str], None]) -> None:
        self.path = folder / f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.txt"
        self._warn, self._has_failed = warn, False

    def add(self, line: str) -> None:
        try:
            with self.path.open("ab") as file:  # one write, so that a line is whole or absent
                file.write((line if file.tell() else HEADER + line).encode())
        except OSError as error:
            if not self._has_failed:
                self._warn(f"The log can't be written to {self.path}: {error.strerror}")
            self._has_failed = True
