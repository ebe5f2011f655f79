"""Opens the JSON file that a match or an experiment resumes from, and will write again."""

import json
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

from ...engine.errors import InputError
from ..outputs import Output
from ..text import shown

T = TypeVar("T")


def open_results(
    path: Path, version: int, keys: Collection[str], decode: Callable[[Any], T], force: bool
) -> tuple[T | None, Output]:
    """Return what `decode` makes of the file, if there is one, and the means to replace it.

    A key that is not among `keys` is the user's, and writing the file again would lose it.
    """
    stored, resumed = None, b""
    if data := path.read_bytes() if path.is_file() else b"":
        try:
            fields = json.loads(data)
            found = fields["format"]
            if found <= version:
                stored = decode(fields)
                resumed = data if _keys_of(fields).issubset(keys) else b""
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            if not force:
                raise InputError(
                    f"{shown(path)} is corrupt, or is not a results file; --force replaces it"
                ) from None
        else:
            if stored is None:
                raise InputError(f"{shown(path)} has the newer format {found}: upgrade Sakiyomi")
    return stored, Output(path, force=force, resumed=resumed)


def _keys_of(fields: dict[str, Any]) -> set[str]:
    """Return an object's keys, with those of the objects in its lists."""
    listed = (item for value in fields.values() if isinstance(value, list) for item in value)
    return set(fields).union(*(_keys_of(item) for item in listed if isinstance(item, dict)))
