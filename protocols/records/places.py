"""Saying where in a file an error is."""

from collections.abc import Callable
from typing import TypeVar

from ...engine.errors import InputError

T = TypeVar("T")


def located(place: str, read: Callable[..., T], *arguments: object) -> T:
    """Call `read`, and put `place` before the message of its InputError."""
    try:
        return read(*arguments)
    except InputError as error:
        raise type(error)(f"{place}: {error}") from error


def attempted(place: str, read: Callable[..., T], *arguments: object) -> T | InputError:
    """Like `located`, but return the error, so that one bad game does not end a file."""
    try:
        return located(place, read, *arguments)
    except InputError as error:
        return error
