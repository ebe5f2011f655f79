"""One end of a connection: whole messages in and out."""

import socket

from .tables import NUMBER, TABLE


class LinkLost(Exception):
    """The connection is of no more use. The message says why."""


class Link:
    def __init__(self, connection: socket.socket) -> None:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        connection.settimeout(None)
        self._socket, self._stream = connection, connection.makefile("rb")

    def wait_up_to(self, seconds: float) -> None:
        """Limit each wait for the other end, which is otherwise endless."""
        self._socket.settimeout(seconds)

    def _read(self, size: int) -> bytes:
        try:
            data = self._stream.read(size)  # joins short reads
        except OSError as error:
            raise _lost(error) from error
        if len(data) < size:
            raise LinkLost("the connection was closed" + (" within a message" if data else ""))
        return data

    def read_table(self) -> bytes:
        return self._read(TABLE.size)

    def read_number(self) -> int:
        return NUMBER.unpack(self._read(NUMBER.size))[0]

    def send(self, data: bytes) -> None:
        """Send a table whole: the official server takes each with one read."""
        try:
            self._socket.sendall(data)
        except OSError as error:
            raise _lost(error) from error

    def close(self) -> None:
        self._stream.close()
        self._socket.close()


def _lost(error: OSError) -> LinkLost:
    if isinstance(error, TimeoutError):
        return LinkLost("there was no answer in time")
    return LinkLost(f"the connection was lost ({error.strerror or error})")
