"""An engine's standard input and output, in any protocol.

Input is read on a thread of its own, so that a search can look at what is waiting.
"""

import os
import queue
import re
import select
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar

MAX_LINE_BYTES = 256 * 1024
TOO_LONG = f"line too long: the limit is {MAX_LINE_BYTES} bytes"
MOST_WAITING = 1024
SCRIPT_SECONDS = 0.05  # a line that arrives this soon into a command was sent along with it
LINGER_SECONDS = 3.0  # an input still open this long into a command is not a script's
_CONTROL = re.compile(rb"[\x00-\x08\x0a-\x1f\x7f]")

Message = TypeVar("Message")


class Line(NamedTuple):
    text: bytes  # without a byte-order mark, or any control character but the tab
    arrived: float
    is_too_long: bool


def _read_lines(descriptor: int) -> Iterator[Line]:
    partial, chunk = b"", None
    while chunk != b"":
        try:
            # Not a buffered file, whose lock a blocked reader would hold when Python exits.
            chunk = os.read(descriptor, 1 << 16)
        except OSError:
            chunk = b""
        now = time.perf_counter()
        lines = [line[: MAX_LINE_BYTES + 1] for line in (partial + chunk).split(b"\n")]
        partial = lines.pop() if chunk else b""
        for line in lines:
            text = _CONTROL.sub(b"", line.removeprefix(b"\xef\xbb\xbf"))
            yield Line(text, now, len(line) > MAX_LINE_BYTES)


class Stdio(Generic[Message]):
    """Holds what `parse` makes of each line, unless that is None, and then `end`."""

    def __init__(self, parse: Callable[[Line], Message | None], end: Message) -> None:
        source, self._sink, self._end = sys.stdin.fileno(), sys.stdout.buffer, end
        self._arrivals = queue.Queue[tuple[Message, float]](MOST_WAITING)
        self._waiting = deque[tuple[Message, float]]()  # arrivals that have been looked at
        self._began = 0.0  # when the latest command was taken
        threading.Thread(target=self._read, args=(source, parse), daemon=True).start()

    def _read(self, source: int, parse: Callable[[Line], Message | None]) -> None:
        for line in _read_lines(source):
            if (message := parse(line)) is not None:
                self._arrivals.put((message, line.arrived))
        self._arrivals.put((self._end, time.perf_counter()))

    def next(self) -> Message:
        message, _ = self._waiting.popleft() if self._waiting else self._arrivals.get()
        self._began = time.perf_counter()
        return message

    def _look_ahead(self) -> deque[tuple[Message, float]]:
        while len(self._waiting) < MOST_WAITING and not self._arrivals.empty():
            self._waiting.append(self._arrivals.get())
        return self._waiting

    def waiting(self) -> list[Message]:
        return [message for message, _ in self._look_ahead()]

    def remove(self, message: Message) -> None:
        """Drop a waiting message that has been dealt with ahead of its turn."""
        del self._waiting[self.waiting().index(message)]

    def is_abandoned(
        self, quits: Callable[[Message], bool], searches: Callable[[Message], bool]
    ) -> bool:
        """Say whether the controller has died, or has quit in the middle of this command.

        A script is owed full answers. It shows itself by sending ahead: its `quit` is there
        when the command begins, or has another search before it. But a `quit` that comes next,
        on an input that stays open, is from a controller that is waiting for us to exit.
        """
        if self._is_output_closed():
            return True
        for message, arrived in self._look_ahead():
            if searches(message):
                break
            # Where a closed output can't be seen, the end of input is the only sign of a death.
            if quits(message) or (message is self._end and not hasattr(select, "poll")):
                lingers = time.perf_counter() > self._began + LINGER_SECONDS
                is_alone = len(self._waiting) == 1 and message is not self._end
                return arrived > self._began + SCRIPT_SECONDS or (lingers and is_alone)
        return False

    def _is_output_closed(self) -> bool:
        if not hasattr(select, "poll"):  # Windows
            return False
        poll = select.poll()
        poll.register(self._sink, select.POLLOUT)
        return any(events & (select.POLLERR | select.POLLHUP) for _, events in poll.poll(0))

    def write(self, data: bytes) -> None:
        self._sink.write(data)
        self._sink.flush()
