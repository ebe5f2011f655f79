"""USI's framing. Input is read on a thread of its own, so that a search can watch it."""

import queue
import threading
import time
from collections import deque
from collections.abc import Collection
from typing import BinaryIO, NamedTuple

from ..lines import MAX_LINE_BYTES, cleaned, read_lines

END = "end of input"
MOST_WAITING = 1024


class Command(NamedTuple):
    name: str  # in lower case
    rest: str = ""
    arrived: float = 0.0  # when a clock began to run
    is_too_long: bool = False


class Channel:
    def __init__(self, input_descriptor: int, output: BinaryIO) -> None:
        self._output = output
        self._arrived = queue.Queue[Command](MOST_WAITING)
        self._put_off = deque[Command]()
        threading.Thread(target=self._read, args=(input_descriptor,), daemon=True).start()

    def _read(self, descriptor: int) -> None:
        for data in read_lines(descriptor):
            # Only a file's name can be outside ASCII, and its bytes are kept as they are.
            name, *rest = cleaned(data).decode(errors="surrogateescape").split(maxsplit=1) or [""]
            if name:
                is_too_long = len(data) > MAX_LINE_BYTES
                now = time.perf_counter()
                self._arrived.put(Command(name.lower(), "".join(rest).strip(), now, is_too_long))
        self._arrived.put(Command(END))

    def next(self) -> Command:
        return self._put_off.popleft() if self._put_off else self._arrived.get()

    def waiting(self, names: Collection[str]) -> Command | None:
        """Return the first waiting command of those names, if any, and leave it waiting.

        What follows another `go` is about that search, and is not looked at.
        """
        while len(self._put_off) < MOST_WAITING and not self._arrived.empty():
            self._put_off.append(self._arrived.get())
        first = next((c for c in self._put_off if c.name in names or c.name == "go"), None)
        return first if first and first.name in names else None

    def remove(self, command: Command) -> None:
        """Drop a waiting command that has been dealt with ahead of its turn."""
        self._put_off.remove(command)

    def send(self, line: str) -> None:
        self._output.write(" ".join(line.split()).encode("ascii", "backslashreplace") + b"\n")
        self._output.flush()

    def complain(self, message: str) -> None:
        self.send(f"info string Error: {message}")
