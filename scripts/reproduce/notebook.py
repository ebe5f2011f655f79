"""Counts that an experiment has finished, kept so that it can resume."""

import hashlib
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ...engine.errors import InputError
from ...protocols.arena.results_file import open_results
from ...protocols.text import shown

FORMAT = 1
_KEYS = "format", "conditions", "counts"


class Notebook:
    """Without a file, it keeps nothing. A file made under other `conditions` is refused."""

    def __init__(self, file: Path | None, conditions: dict[str, Any], force: bool = False) -> None:
        self._conditions, self._counts, self._output = conditions, dict[str, int](), None
        if file is None:
            return
        file.parent.mkdir(parents=True, exist_ok=True)
        stored, self._output = open_results(file, FORMAT, _KEYS, _decode, force)
        if stored:
            theirs, self._counts = stored
            if other := [name for name in theirs if theirs[name] != conditions.get(name)]:
                raise InputError(
                    f"{shown(file)}: it was made under other conditions ({other[0][:40]!r}); "
                    "give another --output"
                )
            if theirs != conditions:  # a condition that came in a later release holds from now
                self._save()

    def count(self, name: str, measure: Callable[[], int]) -> int:
        """Return a count, measuring it unless it is known."""
        if name not in self._counts:
            self._counts[name] = measure()
            self._save()
        return self._counts[name]

    def _save(self) -> None:
        if self._output:
            stored = {"format": FORMAT, "conditions": self._conditions, "counts": self._counts}
            self._output.write(json.dumps(stored, indent=1).encode())


def weights_digest(arrays: Mapping[str, Any]) -> str:
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays.values())).hexdigest()


def _decode(stored: Any) -> tuple[dict[str, Any], dict[str, int]]:
    return dict(stored["conditions"]), {name: int(n) for name, n in stored["counts"].items()}
