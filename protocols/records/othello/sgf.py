"""Othello in SGF, `GM[2]`. Quarry writes the square f5 as `fe`, and Edax as `f5`."""

import re
from collections.abc import Iterator

from ....engine.errors import InputError, quoted
from ....engine.othello.rules.position import (
    BLACK,
    EMPTY,
    PASS,
    SQUARES,
    WHITE,
    Position,
    move_name,
    parse_move,
)
from ..files import attempted, located
from ..go.sgf.notes import Notation
from ..go.sgf.syntax import Node, comment_of, main_line, split_trees, text_of, to_utf8
from .record import OthelloRecord

SIGN = re.compile(r"(?i)(?<![A-Z])G(?:aMe|M)\s*+\[\s*+2\s*+\]")

_COLORS = {"B": BLACK, "W": WHITE}
_CONTENTS = {"AE": EMPTY, "AB": BLACK, "AW": WHITE}
_PASSES = (b"", b"tt", b"pa", b"pass", b"--")
_CENTER = (27, 28, 35, 36)
_ROWS = str.maketrans("abcdefgh", "12345678")


def read_games(data: bytes) -> Iterator[OthelloRecord | InputError]:
    for number, (tree, error) in enumerate(split_trees(to_utf8(data)), 1):
        yield attempted(f"game {number}", _record, tree, error)


def notation(text: str) -> Notation:
    """Return how to write moves into this file: as it has its own."""
    has_digits = re.search(r"(?i)(?<![A-Z])[BW]\[[a-h][1-8]\]", text)

    def value(move: int) -> bytes | None:
        if move == PASS:
            return None
        return (
            move_name(move) if has_digits else "abcdefgh"[move % 8] + "abcdefgh"[move // 8]
        ).encode()

    return Notation(value, parse_move, lambda name: name.strip().lower() not in _PASSES)


def _record(tree: bytes, error: InputError | None) -> OthelloRecord:
    if error:
        raise error
    nodes = main_line(tree)

    def info(name: str) -> str:
        return next((text_of(node, name) for node in nodes if name in node), "")

    for name, allowed in (("GM", "2"), ("SZ", "8|8:8|"), ("RU", "(?i)othello|reversi|standard|")):
        if not re.fullmatch(allowed, info(name)):
            raise InputError(
                f"{name} is {quoted(info(name))}, and only the usual Othello is supported"
            )
    discs, plies = dict[int, int](), list[tuple[int, list[bytes]]]()
    for node in nodes:
        located(f"setup before move {len(plies) + 1}", _set_up, node, discs, bool(plies))
        plies += [(_COLORS[name], node[name]) for name in node if name in _COLORS]
    turn = {"W": WHITE, "2": WHITE, "B": BLACK, "1": BLACK}.get(info("PL")[:1].upper())
    position = _start(discs, plies[0][0] if plies else turn or BLACK)
    for number, (color, values) in enumerate(plies, 1):
        position = located(f"move {number}", _played, position, color, values)
    comment = comment_of(nodes[0]) if "C" in nodes[0] else ""
    return OthelloRecord(
        position, info("PB"), info("PW"), _result(info("RE")), date=info("DT"), comment=comment
    )


def _square(value: bytes) -> int:
    name = "".join(value.decode().split()).lower()
    if not re.fullmatch("[a-h][a-h1-8]", name):
        raise InputError(f"{quoted(value.decode())} is not a square")
    return parse_move(name[0] + name[1].translate(_ROWS))


def _set_up(node: Node, discs: dict[int, int], has_begun: bool) -> None:
    for name, content in _CONTENTS.items():
        for value in filter(bytes.strip, node.get(name, ())):
            if has_begun:
                raise InputError(f"{name} changes the board during the game")
            rows, columns = zip(
                *(divmod(_square(at), 8) for at in value.split(b":", 1)), strict=True
            )
            for row in range(min(rows), max(rows) + 1):
                discs |= dict.fromkeys(
                    range(8 * row + min(columns), 8 * row + max(columns) + 1), content
                )


def _start(discs: dict[int, int], to_move: int) -> Position:
    """A setup that leaves the centre alone adds to the usual start."""
    if discs.keys().isdisjoint(_CENTER):
        discs |= {square: Position().color_at(square) for square in _CENTER}
    black, white = (
        sum(1 << square for square in range(SQUARES) if discs.get(square) == color)
        for color in (BLACK, WHITE)
    )
    return Position(black, white, to_move)


def _played(position: Position, color: int, values: list[bytes]) -> Position:
    if len(values) > 1:
        raise InputError("one node holds several moves of one colour")
    if values[0].strip().lower() not in _PASSES:
        return position.play_as(color, _square(values[0]))
    return position if position.is_over() else position.play_as(color, PASS)


def _result(text: str) -> str:
    if not (found := re.fullmatch(r"([BW])\+([0-9]{1,2}\b|[RT])?.*", text.upper())):
        return {"0": "+0", "draw": "+0", "void": "", "?": ""}.get(text.lower(), text)
    if not found[2]:
        return f"{'Black' if found[1] == 'B' else 'White'} wins"
    return ("+" if found[1] == "B" else "-") + {"R": "64:r", "T": "64:t"}.get(found[2], found[2])
