"""A game's record, saved after every move."""

import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...engine.errors import InputError
from ...engine.shogi.rules.position import Position
from ..outputs import Output, unused_name
from ..records.shogi.csa.writer import write_game
from ..records.shogi.record import ShogiRecord
from .summary import Summary

MAX_ID_CHARS = 100


def _new_file(folder: Path, game_id: str) -> Path:
    """The server chooses the id, so only its harmless characters reach the file's name."""
    harmless = re.sub(r"[^A-Za-z0-9+_-]", "_", game_id[:MAX_ID_CHARS])
    stem = f"{time.strftime('%Y%m%d-%H%M%S')}-{harmless}"
    while True:
        with suppress(FileExistsError):  # two clients may share the folder, and even the game
            path = unused_name(folder / f"{stem}.csa")
            path.touch(exist_ok=False)
            return path


class Journal:
    """A record that can't be written is complained of once, and the game goes on.

    Writing is left to a thread, since a busy disk can take longer than a move may. Until `end`,
    the record says that the game was broken off, which is true if the client gets no further.
    """

    def __init__(self, folder: Path, summary: Summary, say: Callable[[str], None]) -> None:
        self._folder, self._say, self._has_failed = folder, say, False
        self.path: Path | None = None
        headers = {"EVENT": summary.game_id, "START_TIME": time.strftime("%Y/%m/%d %H:%M:%S")}
        headers |= {"MAX_MOVES": str(summary.max_moves)} if summary.max_moves else {}
        self.record = ShogiRecord(
            summary.position,
            *summary.names,
            seconds=summary.seconds,
            comments=("",) * summary.position.plies,
            headers=headers,
            ending="CHUDAN",
            comment="The game had not ended when this was saved.",
        )
        self._output: Output | None = None
        self._saved: ShogiRecord | None = None
        self._writer = ThreadPoolExecutor(1)
        self._writer.submit(self._save)

    def add(self, position: Position, seconds: float, comment: str) -> None:
        record = self.record
        times, comments = (*record.seconds, seconds), (*record.comments, comment)
        self.record = replace(record, position=position, seconds=times, comments=comments)
        self._writer.submit(self._save)

    def end(self, ending: str, comment: str) -> None:
        self.record = replace(self.record, ending=ending, comment=comment)

    def close(self) -> None:
        """Return once all of the record is written."""
        self._writer.shutdown()
        self._save()

    def _save(self) -> None:
        if self._saved is self.record:
            return
        self._saved = record = self.record
        try:
            self._output = self._output or Output(_new_file(self._folder, record.headers["EVENT"]))
            self.path = self._output.write(write_game(record).encode())
        except (OSError, InputError) as error:
            if not self._has_failed:
                cause = getattr(error, "strerror", error)
                self._say(f"The record can't be saved in {self._folder}: {cause}")
            self._has_failed = True
