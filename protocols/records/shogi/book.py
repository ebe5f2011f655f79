"""Opening books in YaneuraOu's `.db` format. A position's line is followed by its moves' lines:

    sfen BOARD TURN HANDS [NUMBER]
    MOVE [REPLY [SCORE [DEPTH [COUNT]]]]

A book may have gigabytes and need not be sorted. So one pass checks it and notes where each
position is, and a position's moves are read when it arises.
"""

import io
import re
from array import array
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import numpy as np

from ....engine.errors import InputError, quoted
from ....engine.shogi.rules.notation import parse_move
from ....engine.shogi.rules.pieces import SQUARES, board_move, split_move
from ....engine.shogi.rules.position import Position
from ....engine.shogi.rules.sfen import parse_sfen, write_sfen
from ..files import cause, located, open_regular

MAX_LINE = 1 << 16  # bytes
BOM = "\xef\xbb\xbf"  # UTF-8's, read as Latin-1
COMMENTS = ("#", "//")

_SFEN = re.compile(
    r"sfen\s+((?:[1-9plnsgbrk+]+/){8}[1-9plnsgbrk+]+)\s+([bw])\s+(-|[0-9plnsgbr]+)"
    r"(?:\s+([0-9]{1,9}))?(?:\s+(?:#|//).*)?",
    re.IGNORECASE | re.ASCII,
)
_MOVE = r"([1-9][a-i][1-9][a-i]\+?|[plnsgbr]\*[1-9][a-i]|none|resign|win)"
_FIGURE = r"(?:\s+(?:([-+]?[0-9]{1,20})|none))?"
# Whatever follows the count is a comment, marked or not.
_MOVE_LINE = re.compile(
    rf"{_MOVE}(?:\s+{_MOVE})?{_FIGURE * 3}(?:\s*(?:#|//).*|(?(5)(?:\s.*)?))",
    re.IGNORECASE | re.ASCII,
)
# ShogiHome 1.20 left a missing score or depth empty, between its single spaces.
_EMPTY_FIELDS = re.compile(r"(\S+ \S+) (\S*) (\S*) ([0-9]+)(?:\s*(?:#|//).*)?")
# How many squares each character of a board stands for.
_WIDTHS = bytes(int(c) if c in "123456789" else c not in "+/" for c in map(chr, range(256)))

_Line = tuple[int, int, str]  # its offset, number and text


class BookMove(NamedTuple):
    move: int  # legal or not
    reply: int | None
    score: int | None  # the mover's
    games: int  # how often it was played
    line: int


class Book:
    """Errors are InputErrors that name the file, and the line if one is at fault."""

    def __init__(self, path: Path) -> None:
        self.path, self._stamp = path, _stamp(path)
        # For each position: its hash, and its line's offset and number. That is 20 bytes.
        self._keys, self._offsets, self._numbers = array("I"), array("Q"), array("Q")
        located(path, self._index)

    def has_changed(self) -> bool:
        return _stamp(self.path) != self._stamp

    def _lines(self, offset: int = 0, number: int = 1) -> Generator[_Line, None, None]:
        """Yield each line that is neither blank nor a comment."""
        try:
            # In Latin-1 a character is a byte, and comments in any encoding do no harm.
            with io.TextIOWrapper(open_regular(self.path), "latin-1", newline="") as file:
                file.buffer.seek(offset)
                for line in iter(partial(file.readline, MAX_LINE), ""):
                    if len(line) == MAX_LINE:
                        raise InputError(f"line {number}: over the limit of {MAX_LINE >> 10} kB")
                    text = line.removeprefix(BOM).strip()
                    if text and not text.startswith(COMMENTS):
                        yield offset, number, text
                    offset, number = offset + len(line), number + 1
        except OSError as error:
            raise InputError(cause(error)) from error

    def _index(self) -> None:
        for offset, number, text in self._lines():
            if self._keys and _MOVE_LINE.fullmatch(text):
                continue
            sfen = _SFEN.fullmatch(text)
            if not sfen or sum(sfen[1].encode().translate(_WIDTHS)) != SQUARES:
                first = "a position after `sfen`, in UTF-8"
                expected = "a position or a move" if self._keys else first
                raise InputError(f"line {number}: expected {expected}, not {quoted(text, 100)}")
            self._keys.append(_key(sfen[1], sfen[2]))
            self._offsets.append(offset)
            self._numbers.append(number)
        if not self._keys:
            raise InputError("it holds no position")

    def moves(self, position: Position) -> list[BookMove]:
        """Return a position's moves. Many books hold it only as the other side would see it."""
        if self.has_changed():
            raise InputError(f"{self.path}: it has changed since it was opened")
        ply = position.plies + sum(at.earlier_plies for at in position.history()) + 1
        if found := located(self.path, self._find, position, ply):
            return found
        return [
            each._replace(move=_turned(each.move), reply=each.reply and _turned(each.reply))
            for each in located(self.path, self._find, _flipped(position), ply)
        ]

    def _find(self, position: Position, ply: int) -> list[BookMove]:
        """If it is there under several move numbers, take `ply`'s moves, or else the earliest's."""
        key, by_ply = _key(*write_sfen(position).split()[:2]), dict[int, list[BookMove]]()
        for index in np.flatnonzero(np.frombuffer(self._keys, np.uintc) == key):
            with closing(self._lines(self._offsets[index], self._numbers[index])) as lines:
                for _, number, text in islice(lines, 1):
                    sfen = " ".join(re.split("#|//", text)[0].split()[1:])
                    stored = located(f"line {number}", parse_sfen, sfen)
                    if stored == position and (moves := list(_entry(lines))):
                        by_ply.setdefault(stored.earlier_plies + 1, []).extend(moves)
        return by_ply.get(ply) or by_ply.get(min(by_ply, default=0), [])


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns


def _key(board: str, turn: str) -> int:
    """The hands are left out, since programs write them in different orders."""
    return crc32(f"{board} {turn.lower()}".encode())


def _entry(lines: Iterator[_Line]) -> Iterator[BookMove]:
    """Yield the moves up to the next position."""
    for _, number, text in lines:
        if fields := _EMPTY_FIELDS.fullmatch(text):
            text = " ".join(field or "none" for field in fields.groups())
        if not (found := _MOVE_LINE.fullmatch(text)):
            return
        move, reply, score, _, count = found.groups()
        if not move.isalpha():
            expected = parse_move(reply) if reply and not reply.isalpha() else None
            value = None if score is None else int(score)
            yield BookMove(parse_move(move), expected, value, max(int(count or 1), 0), number)


def _flipped(position: Position) -> Position:
    """Return the position turned round, with the sides exchanged."""
    cells = bytes(piece and piece ^ 1 << 4 for piece in position.cells[::-1])
    return Position(cells, position.hands[8:] + position.hands[:8], 1 - position.to_move)


def _turned(move: int) -> int:
    origin, target, promotes = split_move(move)
    origin = SQUARES - 1 - origin if origin < SQUARES else origin
    return board_move(origin, SQUARES - 1 - target, promotes)
