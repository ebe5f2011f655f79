"""Counts that an experiment has finished, kept so that it can resume."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...engine.errors import InputError
from ...engine.native.files import write_atomically
from ..records.files import read_file, shown
from ..records.places import located

FORMAT = 1


class Notebook:
    """Without a file, it keeps nothing. A file made under other `conditions` is refused."""

    def __init__(self, file: Path | None, conditions: dict[str, Any]) -> None:
        self._file, self._conditions, self._counts = file, conditions, dict[str, int]()
        if file and file.exists():
            self._counts = located(shown(file), self._read, file)

    def _read(self, file: Path) -> dict[str, int]:
        data = read_file(file)
        try:
            stored = json.loads(data)
            is_newer, conditions = stored["format"] > FORMAT, stored.get("conditions")
            counts = {} if is_newer else {key: int(n) for key, n in stored["counts"].items()}
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            raise InputError("corrupt, or not an experiment's results") from None
        if is_newer:
            raise InputError("its format is newer than this release's; upgrade Sakiyomi")
        if conditions != self._conditions:
            raise InputError("it was made under other conditions; give another --output")
        return counts

    def count(self, name: str, measure: Callable[[], int]) -> int:
        """Return a count, measuring it unless it is known."""
        if name not in self._counts:
            self._counts[name] = measure()
            if self._file:
                stored = {"format": FORMAT, "conditions": self._conditions, "counts": self._counts}
                self._file.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(self._file, json.dumps(stored, indent=1).encode())
        return self._counts[name]
