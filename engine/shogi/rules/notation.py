"""Squares and moves as USI writes them."""

import re

from ...errors import InputError, quoted
from .pieces import DECLARE, RESIGN, SQUARES, board_move, drop_move, split_move

LETTERS = " PLNSBRGK"  # by kind
_MOVE = re.compile(r"([1-9][a-i])([1-9][a-i])(\+?)|([plnsbrg])\*([1-9][a-i])", re.ASCII)


def square_name(square: int) -> str:
    return f"{square // 9 + 1}{'abcdefghi'[square % 9]}"


def _square(name: str) -> int:
    return 9 * (int(name[0]) - 1) + ord(name[1]) - ord("a")


def move_name(move: int) -> str:
    if move in (RESIGN, DECLARE):
        return "resign" if move == RESIGN else "win"
    origin, target, promotes = split_move(move)
    start = square_name(origin) if origin < SQUARES else LETTERS[origin - SQUARES] + "*"
    return start + square_name(target) + "+" * promotes


def parse_move(text: str) -> int:
    """Return the move that `7g7f`, `8h2b+` or `P*5e` names, legal or not."""
    found = _MOVE.fullmatch(text.lower()) if text.isascii() else None
    if not found:
        raise InputError(f"invalid move {quoted(text)}")
    if found[4]:
        return drop_move(LETTERS.index(found[4].upper()), _square(found[5]))
    return board_move(_square(found[1]), _square(found[2]), bool(found[3]))
