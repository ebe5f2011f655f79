"""Shogi's moves in Japanese: with their origins, as in KIF, or without, as in KI2 and in books."""

import re

from ....engine.errors import IllegalMoveError, InputError, quoted
from ....engine.shogi.rules.pieces import (
    BISHOP,
    BLACK,
    COLOR_NAMES,
    DRAGON,
    GOLD,
    HORSE,
    KINDS,
    KING,
    PAWN,
    PROMOTED,
    ROOK,
    SQUARES,
    board_move,
    make_piece,
    ranks_to_go,
    split_move,
)
from ....engine.shogi.rules.position import Position
from .moves import checked_drop, holds, only_move, origins_of, square_of

MARKS = "▲△"  # by colour
ANY_MARK = "▲△☗☖▼▽"  # Black's and White's in turn
FILES, NUMERALS = "１２３４５６７８９", "一二三四五六七八九"
GLYPHS = "・歩香桂銀角飛金玉と杏圭全馬龍"  # by kind, as on a board
_NAMES = [{"杏": "成香", "圭": "成桂", "全": "成銀"}.get(glyph, glyph) for glyph in GLYPHS]
KIND_OF = {name: kind for names in (GLYPHS, _NAMES) for kind, name in enumerate(names) if kind}
KIND_OF |= {"王": KING, "竜": DRAGON, "个": PAWN + PROMOTED}

MOVE = re.compile(
    rf"(?P<mark>[{ANY_MARK}])?[^\S\n]*+"
    rf"(?=[1-9{FILES}同仝])(?:(?P<file>[1-9{FILES}])(?P<rank>[1-9{FILES}{NUMERALS}]))?"
    rf"[同仝]?[^\S\n]*+(?P<piece>{'|'.join(KIND_OF)})"
    r"(?P<hints>[左右直上引寄行入]{0,2})(?:[^\S\n]++(?=不成|[成生打]|[(（]\d\d[)）]))?"
    r"(?P<action>不成|[成生打])?"
    r"(?:[^\S\n]*+[(（](?P<origin>[1-9１-９]{2}|00)[)）])?"
)
_WAYS = {"上": 1, "行": 1, "入": 1, "直": 1, "寄": 0, "引": -1}
# In the order in which a writer prefers them.
_HINTS = ("", *"上引寄左右直", *(side + way for side in "左右" for way in "上引寄"))
_RANGING = (BISHOP, ROOK, HORSE, DRAGON)


def parse_move(position: Position, found: re.Match[str]) -> int:
    """Return the move that a match of MOVE names here. `Position.play` has yet to judge it."""
    text, kind, mover = found[0].strip(), KIND_OF[found["piece"]], position.to_move
    if found["mark"] and ANY_MARK.index(found["mark"]) % 2 != mover:
        raise IllegalMoveError(f"illegal move {quoted(text)}: {COLOR_NAMES[mover]} is to move")
    target, promotes = _target(position, found), found["action"] == "成"
    if found["action"] == "打" or found["origin"] == "00":
        return checked_drop(text, kind, target)
    if found["origin"]:
        origin = square_of(*map(int, found["origin"]))
        if position.cells[origin] != make_piece(mover, kind):
            raise IllegalMoveError(f"illegal move {quoted(text)}: no such piece is on that square")
        return board_move(origin, target, promotes)
    origins = origins_of(position, kind, target)
    if not (origins or found["hints"] or found["action"]) and holds(position, kind):
        return checked_drop(text, kind, target)
    return only_move(text, _fitting(position, origins, target, found["hints"]), target, promotes)


def _target(position: Position, found: re.Match[str]) -> int:
    if found["file"]:
        rank = NUMERALS.find(found["rank"]) + 1 or int(found["rank"])
        return square_of(int(found["file"]), rank)
    if position.previous is None:
        raise InputError(f"{quoted(found[0])} names the last move's square, but there is none")
    return split_move(position.last_move)[1]


def _fitting(position: Position, origins: list[int], target: int, hints: str) -> list[int]:
    """Return the origins that words such as 左 and 引 allow."""
    forward = 1 if position.to_move == BLACK else -1
    for way in filter(_WAYS.__contains__, hints):
        advances = ((at, forward * (at % 9 - target % 9)) for at in origins)
        origins = [at for at, ranks in advances if (ranks > 0) - (ranks < 0) == _WAYS[way]]
    if "直" in hints:
        origins = [at for at in origins if at // 9 == target // 9]
    if origins and ("左" in hints or "右" in hints):
        side = forward if "左" in hints else -forward
        offsets = {at: side * (at // 9 - target // 9) for at in origins}
        # A ranging piece is left or right of its twin, and any other of the target.
        least = max(offsets.values()) if position.cells[origins[0]] & KINDS in _RANGING else 1
        origins = [at for at in origins if offsets[at] >= least]
    return origins


def _beginning(position: Position, move: int) -> tuple[str, int]:
    """Return the text of a move's target and piece, and the piece's kind."""
    origin, target, _ = split_move(move)
    kind = origin - SQUARES if origin >= SQUARES else position.cells[origin] & KINDS
    is_same = position.previous and split_move(position.last_move)[1] == target
    return ("同　" if is_same else FILES[target // 9] + NUMERALS[target % 9]) + _NAMES[kind], kind


def kif_move(position: Position, move: int) -> str:
    """Return a legal move as `７六歩(77)`."""
    origin, _, promotes = split_move(move)
    text = _beginning(position, move)[0]
    if origin >= SQUARES:
        return text + "打"
    return f"{text}{'成' * promotes}({origin // 9 + 1}{origin % 9 + 1})"


def ki2_move(position: Position, move: int) -> str:
    """Return a legal move as `▲５八金右`."""
    (origin, target, promotes), mover = split_move(move), position.to_move
    text, kind = _beginning(position, move)
    origins = origins_of(position, kind, target)
    if origin >= SQUARES:
        return MARKS[mover] + text + "打" * bool(origins)
    hints = next(way for way in _HINTS if _fitting(position, origins, target, way) == [origin])
    could = kind < GOLD and min(ranks_to_go(mover, origin), ranks_to_go(mover, target)) < 3
    return MARKS[mover] + text + hints + ("成" if promotes else "不成" * could)
