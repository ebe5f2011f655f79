"""The JSON files that users keep: their versions, and the conditions that they were made under."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from ..engine.errors import InputError
from .outputs import Output
from .text import shown

Fields = dict[str, Any]
T = TypeVar("T")


class CorruptError(InputError):
    """The file is damaged, or of another kind. One from a newer release is neither."""


@dataclass(frozen=True)
class Format(Generic[T]):
    """A JSON object whose `format` is its version. `decode` sees only the latest version."""

    what: str  # as in "not a results file"
    decode: Callable[[Any], T]  # may raise any error of a wrong type, key or value
    keys: Collection[str] = ()  # any other key is the user's, and writing again would lose it
    migrations: Sequence[Callable[[Fields], Fields]] = ()  # the first turns version 1 into 2

    @property
    def version(self) -> int:
        return len(self.migrations) + 1

    def encode(self, fields: Mapping[str, Any]) -> bytes:
        return f"{json.dumps({'format': self.version, **fields})}\n".encode()

    def parse(self, data: str | bytes) -> T:
        try:
            fields = {key.lower(): value for key, value in json.loads(data).items()}
            require((version := typed(fields["format"], int)) >= 1)
            if version <= self.version:
                for migrate in self.migrations[version - 1 :]:
                    fields = migrate(fields)
                return self.decode(fields)
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            raise CorruptError(f"corrupt, or not {self.what}") from None
        raise InputError(f"it has the newer format {shown(version, 20)}; upgrade Sakiyomi")

    def resume(self, path: Path, force: bool) -> tuple[T | None, Output]:
        """Return the file's content, if it has any, and the means to write it again."""
        stored, resumed = None, b""
        if data := path.read_bytes() if path.is_file() else b"":
            try:
                stored = self.parse(data)
                resumed = data if _keys_of(json.loads(data)).issubset(self.keys) else b""
            except CorruptError as error:
                if not force:
                    raise InputError(f"{shown(path)} is {error}; --force replaces it") from None
            except InputError as error:
                raise InputError(f"{shown(path)}: {error}") from None
        return stored, Output(path, force=force, resumed=resumed)


def changed(stored: Mapping[str, Any], current: Mapping[str, Any]) -> list[str]:
    """Name the conditions that differ. One that is not stored came in a later release."""
    return [name for name, value in stored.items() if value != current.get(name)]


def typed(value: Any, kind: type) -> Any:
    require(type(value) is kind)
    return value


def require(condition: bool) -> None:
    if not condition:
        raise ValueError("a value is out of place")


def _keys_of(fields: Fields) -> set[str]:
    """Return an object's keys, with those of the objects in its lists."""
    listed = (item for value in fields.values() if isinstance(value, list) for item in value)
    return set(fields).union(*(_keys_of(item) for item in listed if isinstance(item, dict)))
