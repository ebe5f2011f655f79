"""Moves and boards as CSA writes them, in records and on the wire."""

import re
from collections.abc import Iterable

from .....engine.errors import IllegalMoveError, InputError, quoted
from .....engine.shogi.rules.pieces import (
    COLOR_NAMES,
    EMPTY,
    GOLD,
    HAND_KINDS,
    KINDS,
    PROMOTED,
    SQUARES,
    board_move,
    drop_move,
    make_piece,
    split_move,
)
from .....engine.shogi.rules.position import Position
from .....engine.shogi.rules.sfen import START
from ..hands import full_hands

SIGNS = "+-"  # by colour
_CODES = ("", *re.findall("..", "FUKYKEGIKAHIKIOUTONYNKNGUMRY"))  # by kind
_KINDS = {code: kind for kind, code in enumerate(_CODES) if code}
_MOVE = re.compile(r"([+-])(00|[1-9]{2})([1-9]{2})([A-Z]{2})")
_PLACINGS = re.compile(r"(?:(?:00|[1-9]{2})[A-Z]{2})*")


def _square(digits: str) -> int:
    return 9 * (int(digits[0]) - 1) + int(digits[1]) - 1


def _digits(square: int) -> str:
    return f"{square // 9 + 1}{square % 9 + 1}"


def kind_of(code: str) -> int:
    if code not in _KINDS:
        raise InputError(f"unknown piece {quoted(code)}")
    return _KINDS[code]


def _cell(piece: int) -> str:
    return SIGNS[piece >> 4] + _CODES[piece & KINDS] if piece else " * "


def parse_move(position: Position, text: str) -> int:
    """Return the move that `+7776FU` names here. `Position.play` has yet to judge it."""
    if not (found := _MOVE.fullmatch(text)):
        raise InputError(f"invalid move {quoted(text)}")
    sign, origin, target, kind = found[1], found[2], _square(found[3]), kind_of(found[4])
    if sign != SIGNS[position.to_move]:
        raise IllegalMoveError(f"illegal move {text}: {COLOR_NAMES[position.to_move]} is to move")
    if origin == "00":
        if kind not in HAND_KINDS:
            raise IllegalMoveError(f"illegal move {text}: that piece can't be dropped")
        return drop_move(kind, target)
    before = position.cells[_square(origin)] & KINDS
    promotes = EMPTY < before < GOLD and kind == before + PROMOTED
    if kind != before and not promotes:
        raise IllegalMoveError(f"illegal move {text}: no such piece is on {origin}")
    return board_move(_square(origin), target, promotes)


def write_move(position: Position, move: int) -> str:
    """Return a move that is legal in the position. It names the piece as it is afterwards."""
    origin, target, promotes = split_move(move)
    if origin >= SQUARES:
        start, kind = "00", origin - SQUARES
    else:
        start, kind = _digits(origin), (position.cells[origin] & KINDS) + PROMOTED * promotes
    return SIGNS[position.to_move] + start + _digits(target) + _CODES[kind]


def write_board(position: Position) -> list[str]:
    """Return the lines of the board, the hands and the turn."""
    cells, hands = position.cells, position.hands
    lines = [f"P{rank + 1}" + "".join(map(_cell, cells[rank::9][::-1])) for rank in range(9)]
    for color, sign in enumerate(SIGNS):
        if held := "".join(f"00{_CODES[kind]}" * hands[8 * color + kind] for kind in HAND_KINDS):
            lines.append(f"P{sign}{held}")
    return [*lines, SIGNS[position.to_move]]


def parse_board(lines: Iterable[str]) -> Position:
    """Read what `write_board` writes, or any other form of it."""
    *rows, turn = [line.strip() for line in lines] or [""]
    if turn not in tuple(SIGNS):
        raise InputError("the board names no side to move")
    setup = Setup()
    for row in rows:
        setup.add(row)
    return setup.position(SIGNS.index(turn))


class Setup:
    """Builds a position from `PI`, `P1` to `P9`, `P+` and `P-` lines."""

    def __init__(self) -> None:
        self._cells, self._hands = bytearray(SQUARES), [0] * 16
        self._ranks = set[int]()
        self._gets_the_rest: int | None = None

    def add(self, line: str) -> None:
        head, rest = line[:2], "".join(line[2:].split())
        if head == "PI":
            self._set_handicap(rest)
        elif head in ("P+", "P-"):
            for digits, code in _placings(rest):
                self._place(SIGNS.index(head[1]), digits, code)
        elif re.fullmatch("P[1-9]", head):
            self._set_rank(int(head[1]) - 1, rest)
        else:
            raise InputError(f"expected a line of the board, not {quoted(line)}")

    def position(self, to_move: int, composed: bool = False) -> Position:
        if 0 < len(self._ranks) < 9:
            raise InputError(f"the board lacks its line P{min({*range(9)} - self._ranks) + 1}")
        if not any(self._cells):
            raise InputError("the board is missing: expected PI, or P1 to P9")
        held = full_hands(self._cells, self._hands, self._gets_the_rest)
        return Position(bytes(self._cells), held, to_move).checked(composed)

    def _set_handicap(self, text: str) -> None:
        self._cells[:] = START.cells
        for digits, code in _placings(text):
            if digits == "00" or self._cells[_square(digits)] & KINDS != kind_of(code):
                raise InputError(f"there is no {code} on {digits} to take off")
            self._cells[_square(digits)] = EMPTY

    def _set_rank(self, rank: int, text: str) -> None:
        cells = re.findall(r"[+-][A-Z]{2}|.", text)
        if unknown := next((cell for cell in cells if len(cell) == 1 and cell != "*"), None):
            raise InputError(f"invalid mark {quoted(unknown)} in the board")
        if len(cells) != 9:
            raise InputError(f"rank {rank + 1} has {len(cells)} squares, not 9")
        self._ranks.add(rank)
        self._cells[rank::9] = [
            EMPTY if cell == "*" else make_piece(SIGNS.index(cell[0]), kind_of(cell[1:]))
            for cell in reversed(cells)
        ]

    def _place(self, color: int, digits: str, code: str) -> None:
        if digits + code == "00AL":
            self._gets_the_rest = color
        elif digits == "00":
            if kind_of(code) not in HAND_KINDS:
                raise InputError(f"{code} can't be in hand")
            self._hands[8 * color + kind_of(code)] += 1
        elif self._cells[_square(digits)]:
            raise InputError(f"two pieces are on {digits}")
        else:
            self._cells[_square(digits)] = make_piece(color, kind_of(code))


def _placings(text: str) -> list[tuple[str, str]]:
    if not _PLACINGS.fullmatch(text):
        raise InputError(f"expected squares and pieces such as 82HI, not {quoted(text)}")
    return re.findall("(..)(..)", text)
