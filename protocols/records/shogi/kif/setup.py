"""The position that a KIF or KI2 record begins with: a named handicap, or a diagram."""

import re
import unicodedata
from dataclasses import replace

from .....engine.errors import InputError, quoted
from .....engine.shogi.rules.pieces import (
    BLACK,
    EMPTY,
    HAND_KINDS,
    KINDS,
    PAWN,
    SQUARES,
    WHITE,
    make_piece,
)
from .....engine.shogi.rules.position import Position
from .....engine.shogi.rules.sfen import START
from ..hands import full_hands
from ..japanese import KIND_OF, NUMERALS
from ..moves import square_of

SIDES = {"先手": BLACK, "下手": BLACK, "後手": WHITE, "上手": WHITE}
# The squares that White leaves empty.
KIF_HANDICAPS = {
    "平手": "",
    "香落ち": "11",
    "右香落ち": "91",
    "角落ち": "22",
    "飛車落ち": "82",
    "飛香落ち": "82 11",
    "二枚落ち": "82 22",
    "三枚落ち": "82 22 11",
    "四枚落ち": "82 22 11 91",
    "五枚落ち": "82 22 11 91 81",
    "左五枚落ち": "82 22 11 91 21",
    "六枚落ち": "82 22 11 91 21 81",
    "左七枚落ち": "82 22 11 91 21 81 31",
    "右七枚落ち": "82 22 11 91 21 81 71",
    "八枚落ち": "82 22 11 91 21 81 31 71",
    "十枚落ち": "82 22 11 91 21 81 31 71 41 61",
}
_PAWNS = " ".join(f"{file}3" for file in range(1, 10))
_LISHOGI = {
    "両香落ち": "11 91",
    "七枚落ち": KIF_HANDICAPS["右七枚落ち"],
    "九枚落ち": KIF_HANDICAPS["八枚落ち"] + " 61",
    "太閤将棋": "83",
    "トンボ+桂香": "31 41 61 71",
    "トンボ+香": "21 31 41 61 71 81",
    "トンボ": "11 21 31 41 61 71 81 91",
    **dict.fromkeys(("裸玉", "十九枚落ち", "歩三兵"), f"{KIF_HANDICAPS['十枚落ち']} {_PAWNS}"),
}
_LISHOGI_THREE = "82 22 91"  # its three pieces have the other lance than KIF's
HANDICAPS = KIF_HANDICAPS | _LISHOGI
# In a 得 game, Black has in hand what White gives.
HANDICAPS |= {name[:-2] + "得": HANDICAPS[name] for name in HANDICAPS if name.endswith("落ち")}
HANDICAPS["三枚得"] = _LISHOGI_THREE
ROW = re.compile(r"[|｜]([^|｜]{9,60})[|｜]")
_THE_REST = re.compile(r"残りの?駒?(全部|全て|すべて)?|全部")
_HELD = re.compile(rf"(\S)(十?)([{NUMERALS}]|\d{{0,2}})[\s,、]*")


def handicap_position(name: str, on_lishogi: bool = False) -> Position:
    cells, hands = bytearray(START.cells), bytearray(START.hands)
    given = _LISHOGI_THREE if on_lishogi and name == "三枚落ち" else HANDICAPS[name]
    for square in (square_of(*map(int, digits)) for digits in given.split()):
        hands[8 * BLACK + (cells[square] & KINDS)] += name.endswith("得")
        cells[square] = EMPTY
    hands[8 * WHITE + PAWN] = 3 * (name == "歩三兵")
    return replace(START, cells=bytes(cells), hands=bytes(hands), to_move=WHITE) if given else START


class Setup:
    """Gathers the lines of the heading that describe the position."""

    def __init__(self) -> None:
        self._handicap, self._rows, self._hands = "平手", list[list[int]](), [0] * 16
        self._turn: int | None = None
        self._gets_the_rest: int | None = None
        self._gives_odds = self._on_lishogi = False

    @property
    def has_diagram(self) -> bool:
        return bool(self._rows)

    def add_header(self, key: str, value: str) -> None:
        if key == "手合割":
            self._handicap = "".join(unicodedata.normalize("NFKC", value).split()) or "平手"
            if value.endswith("将棋") and value not in (*HANDICAPS, "本将棋", "詰将棋", "詰め将棋"):
                raise InputError(f"{quoted(value)} has other rules than shogi")
        elif key in ("場所", "棋戦"):
            self._on_lishogi |= "lishogi" in value.lower()
        elif key[:2] in SIDES and key[2:] in ("の持駒", "の持ち駒"):
            self._gives_odds |= key[:2] == "上手"
            if _THE_REST.fullmatch(value):
                self._gets_the_rest = SIDES[key[:2]]
            elif value != "なし":
                self._hold(SIDES[key[:2]], value)

    def add_line(self, line: str) -> None:
        """Read a rank of the diagram or the side to move. Any other line is prose."""
        if line[:2] in SIDES and line[2:] == "番":
            self._turn = SIDES[line[:2]]
        elif (row := ROW.match(line)) and re.search("[・･歩香桂銀角飛金玉王と]", row[1]):
            cells = re.findall(r"([vV^]?)(成?\S)", row[1])
            if len(cells) != 9:
                raise InputError(f"rank {len(self._rows) + 1} has {len(cells)} squares, not 9")
            self._rows.append([_piece(*cell) for cell in reversed(cells)])

    def position(self, first_mover: int | None = None) -> Position:
        if not self._rows:
            return self._named()
        if len(self._rows) != 9:
            raise InputError(f"the board has {len(self._rows)} ranks, not 9")
        cells = bytes(self._rows[square % 9][square // 9] for square in range(SQUARES))
        turn = next(t for t in (self._turn, first_mover, int(self._gives_odds)) if t is not None)
        hands = full_hands(cells, self._hands, self._gets_the_rest)
        return Position(cells, hands, turn).checked(composed=True)

    def _named(self) -> Position:
        name = re.sub("落$", "落ち", self._handicap)
        if name not in HANDICAPS or any(self._hands) or self._gets_the_rest is not None:
            raise InputError(f"the board is missing, and {quoted(name)} does not describe it")
        position = handicap_position(name, self._on_lishogi)
        return position if self._turn is None else replace(position, to_move=self._turn)

    def _hold(self, color: int, text: str) -> None:
        for name, tens, units in _HELD.findall(text[:100]):
            if KIND_OF.get(name, EMPTY) not in HAND_KINDS:
                raise InputError(f"{quoted(name)} can't be in hand")
            count = 10 * bool(tens) + (NUMERALS.find(units) + 1 or int(units) if units else 0)
            self._hands[8 * color + KIND_OF[name]] += count or 1


def _piece(side: str, name: str) -> int:
    if name in "・･":
        return EMPTY
    if name not in KIND_OF:
        raise InputError(f"unknown piece {quoted(name)}")
    return make_piece(WHITE if side.lower() == "v" else BLACK, KIND_OF[name])
