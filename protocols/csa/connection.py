"""A connection to a CSA server: lines in and out, and keep-alives."""

import queue
import socket
import threading
import time
from contextlib import suppress
from typing import NamedTuple

MAX_LINE_BYTES = 16 * 1024
CONNECT_SECONDS = 30
LEAST_KEEP_ALIVE = 30  # seconds between two; the protocol lets a server call more a foul
SILENT_KEEP_ALIVES = 3  # unanswered, from a server that used to answer them


class ConnectionLost(Exception):
    """The connection is of no more use. The message says why."""


class Line(NamedTuple):
    text: str
    arrived: float  # on `time.perf_counter`


class Connection:
    """Raises OSError if the server can't be reached."""

    def __init__(self, host: str, port: int, keep_alive: float) -> None:
        self._socket = socket.create_connection((host, port), CONNECT_SECONDS)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        self._keep_alive = keep_alive and max(keep_alive, LEAST_KEEP_ALIVE)
        self._sent = time.perf_counter()
        self._unanswered, self._answers = 0, False
        self._lines = queue.Queue[Line | ConnectionLost](maxsize=4096)
        self._is_closed = False
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        partial, cause = b"", "the server closed the connection"
        try:
            while chunk := self._receive():
                *whole, partial = (partial + chunk).split(b"\n")
                for data in (*whole, partial):
                    if len(data) > MAX_LINE_BYTES:
                        raise OSError(f"the server sent a line of over {MAX_LINE_BYTES} bytes")
                for data in whole:
                    self._put(Line(data.decode(errors="replace").strip(), time.perf_counter()))
        except OSError as error:
            cause = error.strerror or str(error)
        self._put(ConnectionLost(cause))

    def _receive(self) -> bytes:
        while not self._is_closed:
            with suppress(TimeoutError):
                return self._socket.recv(4096)
        return b""

    def _put(self, item: Line | ConnectionLost) -> None:
        while not self._is_closed:
            with suppress(queue.Full):
                return self._lines.put(item, timeout=1)

    def read(self, seconds: float) -> Line | None:
        """Return the next line that has text, if one comes in time, or raise ConnectionLost."""
        if self._keep_alive and time.perf_counter() - self._sent >= self._keep_alive:
            if self._answers and self._unanswered >= SILENT_KEEP_ALIVES:
                raise ConnectionLost("the server has stopped answering")
            self._unanswered += 1
            self.send("")
        try:
            line = self._lines.get(timeout=seconds)
        except queue.Empty:
            return None
        if isinstance(line, ConnectionLost):
            raise line
        self._unanswered, self._answers = 0, self._answers or not line.text
        return line if line.text else None

    def send(self, text: str) -> None:
        """A failure shows in `read`, after whatever the server said before it."""
        self._sent = time.perf_counter()
        try:
            self._socket.sendall(text.encode() + b"\n")
        except OSError:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RD)

    def close(self) -> None:
        self._is_closed = True
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()
