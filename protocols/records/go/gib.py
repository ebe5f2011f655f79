"""GIB, the format of Tygem: a heading of `\\[KEY=value\\]`, then commands such as `STO`."""

import re

from ....engine.errors import InputError, quoted
from ....engine.go.rules.points import BLACK, PASS, WHITE, opponent
from ..files import located
from ..text import check_length, filled_lines
from . import terms
from .record import GoRecord
from .servers import MAX_LINE_CHARS, add_move, handicap_setup, point_from_top
from .sgf.values import parse_handicap, parse_size

SIGN = re.compile(r"(?im)^[^\S\n]*+(?:\\[HG]S[^\S\n]*+$|\\\[GAME\w++=)")

_HEADER = re.compile(r"\\\[(\w++)=(.*?)(?:\\\])?")
_STONE = re.compile(r"STO\s+\d+\s+\d+\s+([12])\s+(\d{1,3})\s+(\d{1,3})(?:\s.*)?")
_RESULTS = {"3": "B+R", "4": "W+R", "7": "B+T", "8": "W+T"}


def read_game(text: str) -> GoRecord:
    game = _Game()
    for place, line in filled_lines(text):
        located(place, game.read_line, line.rstrip())
        if game.has_ended:
            return located("the heading", game.record)
    raise InputError("the game is truncated: its closing \\GE is missing")


class _Game:
    def __init__(self) -> None:
        self.has_ended, self._size, self._handicap = False, 19, 0
        self._headers, self._moves = dict[str, str](), list[tuple[int, int]]()
        self._setups = dict[int, dict[int, int]]()

    def read_line(self, line: str) -> None:
        check_length(line, MAX_LINE_CHARS)
        command, *words = line.upper().split()
        if header := _HEADER.fullmatch(line):
            self._headers[header[1].upper()] = header[2].strip()
        elif command == "\\GS":
            self._size = parse_size(self._info("LINE"))
        elif command == "INI":
            if self._moves or len(words) < 3:
                raise InputError(f"expected the handicap before the moves, not {quoted(line)}")
            self._handicap = parse_handicap(words[2], self._size)
            self._setups = handicap_setup(self._size, self._handicap)
        elif command == "STO":
            if not (stone := _STONE.fullmatch(line.upper())):
                raise InputError(f"move {len(self._moves) + 1}: invalid move {quoted(line)}")
            point = point_from_top(int(stone[2]), int(stone[3]), self._size)
            add_move(self._moves, BLACK if stone[1] == "1" else WHITE, point)
        elif command == "SKI":  # a pass, which names no colour
            first = WHITE if self._handicap else BLACK
            add_move(self._moves, opponent(self._moves[-1][0]) if self._moves else first, PASS)
        self.has_ended = command == "\\GE"

    def _info(self, key: str, letter: str = "") -> str:
        """Return a figure, which a file may have in any of three places."""
        main, tag = (self._headers.get(name, "").upper() for name in ("GAMEINFOMAIN", "GAMETAG"))
        found = re.search(rf"\b{key}:([^,]*)", main)
        found = found or (letter and re.search(rf",{letter}(-?\d+)(?:,|$)", tag))
        return found[1].strip() if found else self._headers.get(f"GAME{key}", "")

    def record(self) -> GoRecord:
        tenths, code = terms.parse_komi(self._info("GONGJE", "G")), self._info("GRLT", "W")
        result = _RESULTS.get(code, "")
        if code in ("0", "1"):
            margin = terms.number(self._info("ZIPSU", "Z"))
            result = f"{'BW'[int(code)]}+{f'{margin / 10:g}' if margin else ''}"
        black, white = (
            re.sub(r"\([^()]*\)$", "", self._headers.get(f"GAME{side}NAME", "")).strip()  # the rank
            for side in ("BLACK", "WHITE")
        )
        komi = None if tenths is None else tenths / 10
        return GoRecord(
            self._size,
            komi,
            "japanese",
            self._handicap,
            black,
            white,
            result,
            self._moves,
            self._setups,
        )
