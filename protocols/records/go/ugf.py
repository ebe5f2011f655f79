"""UGF and UGI, the formats of Pandanet: sections as in an INI file, with the moves in [Data]."""

import re

from ....engine.errors import InputError, quoted
from ....engine.go.rules.points import BLACK, PASS, WHITE
from ..files import located
from ..text import check_length, filled_lines
from . import terms
from .record import GoRecord
from .servers import MAX_LINE_CHARS, add_move, handicap_setup, point_from_top
from .sgf.values import parse_handicap, parse_size

SIGN = re.compile(
    r"(?im)^[^\S\n]*+\[Header\]\s*+(?:\w++=.*+\s*+){0,60}?(?:Ver=UG[FI]|Hdcp=|Player[BW]=|\[Data\])"
)

_MOVE = re.compile(r"([A-Z])([A-Z]),([BW])\d?,(\d{1,6})(?:,.*)?")
_ENDINGS = {"C": "R", "R": "R", "T": "T", "F": "F"}  # C is 中押し, a resignation


def read_game(text: str) -> GoRecord:
    game = _Game()
    for place, line in filled_lines(text):
        located(place, game.read_line, line.rstrip())
    return located("[Header]", game.record)


class _Game:
    def __init__(self) -> None:
        self._section, self._has_data, self._size = "", False, 19
        self._headers = dict[str, str]()
        self._moves, self._setups = list[tuple[int, int]](), dict[int, dict[int, int]]()

    def read_line(self, line: str) -> None:
        if re.fullmatch(r"\[\w+\]", line):
            # A second game's sections are passed over.
            self._section = "" if self._has_data else line[1:-1].lower()
            self._has_data |= self._section == "data"
        elif self._section == "header":
            check_length(line, MAX_LINE_CHARS)
            key, _, value = (part.strip() for part in line.partition("="))
            self._headers[key.lower()] = value
            if key.lower() == "size":
                self._size = parse_size(value)
        elif self._section == "data":
            check_length(line, MAX_LINE_CHARS)
            located(f"move {len(self._moves) + 1}", self._read_move, line)

    def _read_move(self, line: str) -> None:
        if not (move := _MOVE.fullmatch("".join(line.upper().split()))):
            raise InputError(f"invalid move {quoted(line)}")
        column, row = (ord(letter) - ord("A") for letter in move.groups()[:2])
        color = BLACK if move[3] == "B" else WHITE
        if self._headers.get("coordinatetype", "IGS").upper() == "IGS":  # counted from below
            row = self._size - 1 - row
        if move[1] > "S":  # beyond any board, as in YA
            add_move(self._moves, color, PASS)
        elif int(move[4]):
            add_move(self._moves, color, point_from_top(column, row, self._size))
        else:  # a stone that was set up
            stones = self._setups.setdefault(len(self._moves), {})
            stones[point_from_top(column, row, self._size)] = color

    def _fields(self, key: str) -> list[str]:
        return [field.strip() for field in f"{self._headers.get(key, '')},".split(",")]

    def record(self) -> GoRecord:
        if not self._has_data:
            raise InputError("the record stops before its [Data]")
        (stones, komi_text, *_), (winner, how, *_) = self._fields("hdcp"), self._fields("winner")
        handicap, written = parse_handicap(stones, self._size), terms.parse_komi(komi_text)
        rules = self._fields("rule")[0] or self._fields("rules")[0]
        komi = written and terms.in_points(written, rules)
        if 0 not in self._setups and not (self._moves and self._moves[0][0] == BLACK):
            self._setups |= handicap_setup(self._size, handicap)
        result = "0" if winner.upper() == "D" else ""
        if winner.upper() in ("B", "W"):
            margin = terms.number(how)
            result = (
                f"{winner.upper()}+{f'{margin:g}' if margin else _ENDINGS.get(how.upper(), '')}"
            )
        return GoRecord(
            size=self._size,
            komi=komi,
            rules=terms.parse_rules(rules),
            handicap=handicap,
            black=self._fields("playerb")[0],
            white=self._fields("playerw")[0],
            result=result,
            moves=self._moves,
            setups=self._setups,
            unknown_rules=terms.unknown_rules(rules),
            notices=terms.notices(written, komi, rules),
        )
