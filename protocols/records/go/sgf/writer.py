"""Writing a game of Go as SGF."""

import re
from decimal import Decimal

from sgfmill import sgf_grammar

from .....engine.errors import InputError
from .....engine.go.rules.points import BLACK, WHITE, opponent
from .....engine.go.rules.position import Position
from .....engine.go.rules.rule_sets import MAX_KOMI
from ..record import GoRecord
from .values import APPLICATION, RULE_NAMES, point_name

_LETTERS = {BLACK: b"B", WHITE: b"W"}


def write_game(
    position: Position,
    *,
    komi: float,
    rules: str,
    black: str,
    white: str,
    result: str,
    comment: str = "",
    time_limit: float | None = None,
) -> bytes:
    """Return UTF-8 SGF of the stones that `position` started from and the moves since."""
    if not abs(komi) <= MAX_KOMI:
        raise InputError(f"invalid komi {komi}")
    *_, start = position.history()
    texts = {
        b"AP": APPLICATION,
        b"SZ": str(position.size),
        b"KM": _real(komi),
        b"RU": RULE_NAMES.get(rules, rules),
        b"HA": str(start.handicap or ""),
        b"TM": "" if time_limit is None else _real(time_limit),
        b"PB": black,
        b"PW": white,
        b"RE": result,
        b"C": comment,
    }
    # CA goes ahead of all users' text, so that no reader has to guess or can be misled.
    pieces = [b"(;FF[4]GM[1]CA[UTF-8]"]
    pieces += [b"%b[%b]" % (name, _escaped(text)) for name, text in texts.items() if text]
    pieces += [*_setup(start), *_moves(position), b")"]
    return sgf_grammar.block_format(pieces) + b"\n"


def write_record(record: GoRecord, declares_utf8: bool) -> bytes:
    """Return UTF-8 SGF of a game that was read from another format, illegal moves and all."""
    texts = {
        b"AP": APPLICATION,
        b"SZ": str(record.size),
        b"KM": "" if record.komi is None else _real(record.komi),
        b"RU": RULE_NAMES.get(record.rules or "", record.rules),
        b"HA": str(record.handicap or ""),
        b"PB": record.black,
        b"PW": record.white,
        b"RE": record.result,
    }
    pieces = [b"(;FF[4]GM[1]" + b"CA[UTF-8]" * declares_utf8]
    pieces += [b"%b[%b]" % (name, _escaped(text)) for name, text in texts.items() if text]
    for played in range(len(record.moves) + 1):
        if stones := record.setups.get(played):
            pieces += [b";" * bool(played), *_stones(stones, record.size)]
        for color, point in record.moves[played : played + 1]:
            pieces.append(b";%b[%b]" % (_LETTERS[color], point_name(point, record.size)))
    return b"".join(pieces) + b")\n"


def _real(number: float) -> str:
    """SGF's numbers have no exponent."""
    return f"{Decimal(str(float(number))):f}".removesuffix(".0")


def _escaped(text: str) -> bytes:
    printable = re.sub(r"[\0-\x08\x0e-\x1f\x7f]", " ", text)
    return sgf_grammar.escape_text(printable.encode(errors="replace"))


def _stones(stones: dict[int, int], size: int) -> list[bytes]:
    pieces = []
    for color, letter in _LETTERS.items():
        if values := [b"[%b]" % point_name(at, size) for at in stones if stones[at] == color]:
            pieces += [b"A" + letter + values[0], *values[1:]]
    return pieces


def _setup(start: Position) -> list[bytes]:
    pieces = _stones({at: color for color in _LETTERS for at in start.stones(color)}, start.size)
    if pieces or start.handicap or start.to_move != BLACK:
        pieces.append(b"PL[%b]" % _LETTERS[start.to_move])
    return pieces


def _moves(position: Position) -> list[bytes]:
    moves, size = position.moves(), position.size
    pieces = [b";%b[%b]" % (_LETTERS[color], point_name(point, size)) for color, point in moves]
    if moves and position.to_move != opponent(moves[-1][0]):
        pieces.append(b";PL[%b]" % _LETTERS[position.to_move])
    return pieces
