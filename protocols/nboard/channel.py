"""NBoard's framing. Input is read on a thread of its own, so that `ping` can end a search."""

import queue
import sys
import threading
from collections.abc import Iterator
from typing import BinaryIO

from ..lines import MAX_LINE_BYTES, cleaned, read_lines

_INTERRUPTING = ("ping", "quit")


def _interrupts(line: str | None) -> bool:
    return line is not None and line.partition(" ")[0].lower() in _INTERRUPTING


class Channel:
    def __init__(self, input_descriptor: int, output: BinaryIO) -> None:
        self._output = output
        self._lines = queue.Queue[str | None](maxsize=1024)
        self._interruptions_read = self._interruptions_taken = 0
        threading.Thread(target=self._read, args=(input_descriptor,), daemon=True).start()

    def _read(self, descriptor: int) -> None:
        for data in read_lines(descriptor):
            # Only players' names can be outside ASCII, and they don't matter here.
            line = " ".join(cleaned(data).decode(errors="replace").split())
            self._interruptions_read += _interrupts(line)
            if line:
                self._lines.put(line if len(data) <= MAX_LINE_BYTES else None)
        self._lines.put("")

    def lines(self) -> Iterator[str | None]:
        """Yield each line, or None for one that is too long, until the input ends."""
        while (line := self._lines.get()) != "":
            self._interruptions_taken += _interrupts(line)
            yield line

    def interrupted(self) -> bool:
        """Say whether a `ping` or a `quit` is waiting."""
        return self._interruptions_read > self._interruptions_taken

    def send(self, line: str) -> None:
        self._output.write(" ".join(line.split()).encode("ascii", "replace") + b"\n")
        self._output.flush()

    def complain(self, message: str) -> None:
        """The protocol has no error reply, so use the status line and stderr."""
        print(f"Error: {message}", file=sys.stderr, flush=True)
        self.send(f"status Error: {message}")
