"""What makes a match the same match: its settings, and the files that its engines are given."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...engine.errors import InputError, quoted
from ..process.process import split_command
from ..stored import Fields, changed
from ..text import shown


def without_files(fields: Fields) -> Fields:
    """Migrate a match's results from version 1, which kept no digests of files."""
    return fields | {"files": None}


class Identity:
    """`settings["engines"]` lists the commands. `others` may name files too, and often don't.

    An engine takes `downloads` if they are there, so their absence is recorded too.
    """

    def __init__(
        self,
        settings: Mapping[str, Any],
        others: Iterable[str] = (),
        downloads: Iterable[Path] = (),
    ) -> None:
        self.settings = json.loads(json.dumps(settings))  # as a file gives them back
        self._paths = {name: os.path.expanduser(name) for name in others}
        for command in filter(None, [*settings["engines"], settings.get("referee")]):
            self._paths |= _paths_in(command)
        self.files = dict[str, str]()  # each one's digest, by the name that it was given
        for file in downloads:
            self._paths[file.name], self.files[file.name] = str(file), ""
        self._stamps = {name: _stamp(path) for name, path in self._paths.items()}
        for name, path in self._paths.items():
            if os.path.isfile(path):
                with suppress(OSError), open(path, "rb") as file:
                    self.files[name] = hashlib.file_digest(file, "sha256").hexdigest()

    def resume(
        self, folder: Path, settings: Mapping[str, Any], files: Mapping[str, str] | None
    ) -> None:
        """Refuse a stored match that is not this one."""
        for key in changed(dict.fromkeys(self.settings) | dict(settings), self.settings):
            was, now = (shown(json.dumps(side.get(key)), 300) for side in (settings, self.settings))
            raise InputError(
                f"{folder} holds a match with other settings ({shown(key, 40)}: {was}, not {now}); "
                "use another folder"
            )
        if files is not None:
            for name, digest in files.items():
                if self.files.get(name) != digest:
                    what = "changed; restore that file" if digest else "was downloaded; delete it"
                    raise InputError(
                        f"{folder} holds a match played before {quoted(name, 300)} {what}, "
                        "or use another folder"
                    )
            self.files = dict(files)

    def leave_out_logs(self) -> None:
        """Call this after each game. A file that changes during the first is an engine's log."""
        for name, stamp in self._stamps.items():
            if _stamp(self._paths[name]) != stamp:
                self.files.pop(name, None)
        self._stamps.clear()


def _paths_in(command: str) -> dict[str, str]:
    """Return whatever may be a path: the program, each word, and its parts, as in `--flag=FILE`."""
    program, *words = split_command(command)
    parts = [part for word in words for part in (word.partition("=")[2], *re.split("[=, ]", word))]
    paths = {name: os.path.expanduser(name) for name in (*words, *parts)}
    return paths | {program: shutil.which(program) or program}


def _stamp(path: str) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = os.stat(path)
        return status.st_mtime_ns, status.st_size
