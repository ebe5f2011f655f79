"""JSON Kifu Format: one game a file, whose entries are moves or endings with comments and forks."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from ....engine.errors import IllegalMoveError, InputError, quoted
from ....engine.shogi.rules.pieces import KINDS, PROMOTED, SQUARES, make_piece
from ....engine.shogi.rules.position import Position
from ..files import attempted, located
from .csa.moves import kind_of
from .japanese import GLYPHS, MOVE, parse_move
from .kif.setup import SIDES, handicap_position
from .moves import holds, square_of
from .record import ShogiRecord

MAX_CHARS = 16 << 20
MAX_FORK_MOVES = 200_000

SIGN = re.compile(
    r'(?m)^[^\S\n]*+\{\s*+(?="(?:header|initial|moves)"\s*+:)'
    r'|\A\s*+\{(?=(?s:.*?)"moves"\s*+:\s*+\[\s*+\{)'
)

T = TypeVar("T")

_PRESETS = {
    **{"HIRATE": "平手", "KY": "香落ち", "KY_R": "右香落ち", "KA": "角落ち", "HI": "飛車落ち"},
    **{"HIKY": "飛香落ち", "2": "二枚落ち", "3": "三枚落ち", "4": "四枚落ち", "5": "五枚落ち"},
    **{"5_L": "左五枚落ち", "6": "六枚落ち", "7_L": "左七枚落ち", "7_R": "右七枚落ち"},
    **{"8": "八枚落ち", "10": "十枚落ち"},
}
_HINTS = str.maketrans("LCRUMDH", "左直右上寄引打")
_TYPES = {
    dict: "an object",
    list: "a list",
    str: "text",
    int: "a whole number",
    bool: "true or false",
}


def read_games(text: str) -> Iterator[ShogiRecord | InputError]:
    try:
        yield read_game(text)
    except InputError as error:
        yield error


def read_game(text: str) -> ShogiRecord:
    game = _loaded(text)
    start = located("initial", _start, _field(game, "initial", dict, {}))
    headers = {key: str(value) for key, value in _field(game, "header", dict, {}).items()}
    names = {SIDES[key]: name for key, name in headers.items() if key in SIDES}
    record = _line(start, _field(game, "moves", list))
    return replace(record, black=names.get(0, ""), white=names.get(1, ""), headers=headers)


def read_forks(text: str, record: ShogiRecord) -> Iterator[ShogiRecord]:
    """Yield the variations that can be played, each after the line that it leaves, as in KIF."""
    pending, total = list(_forks(record, _loaded(text)["moves"])), 0
    while pending:
        position, entries = pending.pop()
        if (total := total + len(entries) + 1) > MAX_FORK_MOVES:
            raise InputError(f"its forks have more than the limit of {MAX_FORK_MOVES:,} moves")
        fork = attempted("fork", _line, position, entries)
        if isinstance(fork, ShogiRecord) and fork.comments:
            yield fork
            pending += _forks(fork, entries)


def _forks(line: ShogiRecord, entries: list[Any]) -> Iterator[tuple[Position, list[Any]]]:
    starts = [*(position for position, _ in line.last_plies()), line.position]
    steps = (entry for entry in entries if entry.get("move") or entry.get("special"))
    for position, entry in zip(starts, steps, strict=False):
        for fork in reversed(_field(entry, "forks", list, [])):
            if isinstance(fork, list):
                yield position, fork


def _loaded(text: str) -> dict[str, Any]:
    if len(text) > MAX_CHARS:
        raise InputError(f"the game is larger than the limit of {MAX_CHARS >> 20} MiB")
    sign = SIGN.search(text)
    try:
        return json.JSONDecoder().raw_decode(text, text.index("{", sign.start() if sign else 0))[0]
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: invalid JSON: {error.msg}"
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError(
            "invalid JSON: it is nested too deeply, or a number is too long"
        ) from error


def _field(parent: object, key: str, kind: type[T], default: T | None = None) -> T:
    if not isinstance(parent, dict):
        raise InputError(f"expected an object, not {quoted(str(parent))}")
    value = default if parent.get(key) is None else parent[key]
    if not isinstance(value, kind):
        raise InputError(f'"{key}" must be {_TYPES[kind]}')
    return value


def _color(parent: object) -> int:
    """Files from before version 1 have true for Black."""
    color = _field(parent, "color", int)
    if color not in (0, 1):
        raise InputError('"color" must be 0 or 1')
    return int(not color) if isinstance(color, bool) else color


def _start(initial: dict[str, Any]) -> Position:
    preset = str(initial.get("preset") or ("OTHER" if "data" in initial else "HIRATE"))
    if preset in _PRESETS:
        return handicap_position(_PRESETS[preset])
    if preset != "OTHER":
        raise InputError(f"unknown preset {quoted(preset)}")
    data = _field(initial, "data", dict)
    files, held = _field(data, "board", list), _field(data, "hands", list)
    squares = [cell for file in files if isinstance(file, list) and len(file) == 9 for cell in file]
    if len(squares) != SQUARES or len(files) != 9 or len(held) != 2:
        raise InputError("expected a board of 9 by 9 squares and two hands")
    cells = bytes(
        make_piece(_color(at), kind_of(_field(at, "kind", str))) if at else 0 for at in squares
    )
    hands = bytearray(16)
    for color, hand in enumerate(held):
        for code in _field({"hands": hand}, "hands", dict):
            if count := _field(hand, code, int):
                if kind_of(code) >= PROMOTED or not 0 < count < 256:
                    raise InputError(f"{count} of {code} can't be in hand")
                hands[8 * color + kind_of(code)] = count
    return Position(cells, bytes(hands), _color(data)).checked(composed=True)


def _line(position: Position, entries: list[Any]) -> ShogiRecord:
    """Replay entries. The record has comments and times for just their moves."""
    ending, foul = "", None
    seconds, comments = list[float | None](), [list[str]()]  # the line's own, then each move's

    def read(entry: object, place: str) -> None:
        nonlocal position, ending, foul
        if move := _field(entry, "move", dict, {}):
            if ending or foul:
                raise InputError("it comes after the end of the game")
            try:
                position = position.play(_move(position, move))
            except IllegalMoveError as error:
                foul = IllegalMoveError(f"{place}: {error}")
                return
            now = _field(_field(entry, "time", dict, {}), "now", dict, {})
            parts = (min(max(_field(now, unit, int, 0), 0), 10**6) for unit in "hms")
            seconds.append(
                sum(n * unit for n, unit in zip(parts, (3600, 60, 1), strict=True)) if now else None
            )
            comments.append([])
        ending = ending or _field(entry, "special", str, "").removeprefix("%")
        comments[-1] += map(str, _field(entry, "comments", list, []))

    for entry in entries:
        place = f"move {position.plies + 1}"
        try:
            located(place, read, entry, place)
        except InputError as error:
            raise foul or error from None  # the first fault stands
    if foul and "ILLEGAL" not in ending:
        raise foul
    comment, *texts = ("\n".join(lines) for lines in comments)
    return ShogiRecord(
        position, "", "", ending, tuple(seconds), tuple(texts), comment, foul=str(foul or "")
    )


def _digits(move: dict[str, Any], key: str) -> tuple[int, int]:
    file, rank = (_field(_field(move, key, dict), axis, int) for axis in "xy")
    if not (1 <= file <= 9 and 1 <= rank <= 9):
        raise InputError(f'"{key}" is off the board')
    return file, rank


def _move(position: Position, move: dict[str, Any]) -> int:
    """A file that was made from KI2 has no origins, and one from CSA has the piece as it ends."""
    kind, promotes = kind_of(_field(move, "piece", str)), _field(move, "promote", bool, False)
    mark = "▲△"[_color(move)] if "color" in move else ""
    target = (
        "同" if move.get("same") and not move.get("to") else "{:d}{:d}".format(*_digits(move, "to"))
    )
    how = _field(move, "relative", str, "").translate(_HINTS)
    if move.get("from"):
        file, rank = _digits(move, "from")
        if position.cells[square_of(file, rank)] & KINDS == kind - PROMOTED > 0:
            kind, promotes = kind - PROMOTED, True
        how = f"{'成' * promotes}({file:d}{rank:d})"
    elif promotes:
        how += "成"
    elif not how and "promote" not in move and mark and "to" in move and holds(position, kind):
        how = "打"  # a complete move without an origin
    if not (found := MOVE.fullmatch(text := f"{mark}{target}{GLYPHS[kind]}{how}")):
        raise InputError(f"invalid move {quoted(text)}")
    return parse_move(position, found)
