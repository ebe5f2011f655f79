"""Reading a user's file with a bound on its size, and saying where in it an error is."""

import stat
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, TypeVar

from ...engine.errors import InputError
from ..text import shown

# One file or archive member, after decompression. 40,000 games of Go fit in it.
MAX_FILE_BYTES = 64 << 20

T = TypeVar("T")


def cause(error: Exception) -> str:
    """Return why the system refused a path, without the path."""
    return (getattr(error, "strerror", None) or str(error)).lower()


def open_regular(path: Path) -> IO[bytes]:
    """Open a file. Pipes and devices are refused, since reading one may never end."""
    try:
        mode = path.stat().st_mode
        if stat.S_ISREG(mode):
            return path.open("rb")
    except (OSError, ValueError) as error:
        raise InputError(cause(error)) from error
    raise InputError("it is a folder, not a file" if stat.S_ISDIR(mode) else "not a regular file")


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"larger than the limit of {MAX_FILE_BYTES >> 20} MiB")


def read_bounded(stream: IO[bytes]) -> bytes:
    """Return the rest of a stream, or raise InputError as soon as it passes the limit."""
    data = bytearray()
    while chunk := stream.read(1 << 16):
        data += chunk
        check_size(len(data))
    return bytes(data)


def read_file(path: Path) -> bytes:
    """Return a file's content, or raise InputError with the cause alone."""
    try:
        with open_regular(path) as file:
            return read_bounded(file)
    except OSError as error:
        raise InputError(cause(error)) from error


def located(place: str | Path, read: Callable[..., T], *arguments: object) -> T:
    """Call `read`, and put `place` before the message of its InputError."""
    try:
        return read(*arguments)
    except InputError as error:
        raise type(error)(f"{shown(place)}: {error}") from error


def attempted(place: str, read: Callable[..., T], *arguments: object) -> T | InputError:
    """Like `located`, but return the error, so that one bad game does not end a file."""
    try:
        return located(place, read, *arguments)
    except InputError as error:
        return error


def first(games: Iterator[T | InputError]) -> T:
    """Return a file's first game, or raise why it can't be read."""
    game = next(games, InputError("it holds no game"))
    if isinstance(game, InputError):
        raise game
    return game
