"""A teacher's values of Go positions, as JSON lines.

The first line has the format's version and the conditions of the labelling. Each other line is a
position: its `number`, the `game` that it is from, `size`, `komi`, the `moves` that lead to it, and
the `value`, which is the chance that the side to move wins.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ....engine.errors import InputError, quoted
from ....engine.go.rules.points import BLACK, WHITE, parse_vertex, vertex
from ....engine.go.rules.position import Position
from ....engine.go.rules.situation import Situation
from ....engine.go.training.teacher_positions import TEACHER_RULES, replay
from ...stored import CorruptError, Format
from ..files import located, read_file
from ..text import check_length, decode_text, filled_lines

_HEAD = Format("a file of labels", lambda head: dict(head.get("conditions") or {}))
MAX_LINE = 100_000
_LETTERS = {BLACK: "B", WHITE: "W"}
_COLORS = {letter: color for color, letter in _LETTERS.items()}


@dataclass(frozen=True)
class Label:
    number: int
    game: int
    situation: Situation
    value: float


def move_words(position: Position) -> list[str]:
    """Return the moves that lead to a position, each like `B E5`."""
    return [f"{_LETTERS[color]} {vertex(point)}" for color, point in position.moves()]


def label_line(label: Label) -> str:
    position, komi = label.situation.position, label.situation.komi
    place = {"number": label.number, "game": label.game, "size": position.size, "komi": komi}
    return json.dumps({**place, "value": label.value, "moves": ", ".join(move_words(position))})


def write_labels(conditions: Mapping[str, Any], lines: Iterable[str]) -> bytes:
    body = "".join(f"{line}\n" for line in lines)
    return _HEAD.encode({"conditions": conditions}) + body.encode()


def read_labels(path: Path) -> tuple[dict[str, Any], list[Label]]:
    """Return a file's conditions and labels. Raises InputError, naming the file and the line."""
    return located(path, _read, path)


def _read(path: Path) -> tuple[dict[str, Any], list[Label]]:
    lines = filled_lines(decode_text(read_file(path)))
    try:
        conditions = _HEAD.parse(next(lines, ("", ""))[1])
    except CorruptError:
        raise InputError("not a file of labels, as `sakiyomi train go label` writes") from None
    return conditions, [located(place, _label, line) for place, line in lines]


def _object(line: str) -> dict[str, Any]:
    check_length(line, MAX_LINE)
    try:
        found = json.loads(line)
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict):
        raise InputError("not a whole JSON object")
    return {key.lower(): value for key, value in found.items()}


def _field(found: Mapping[str, Any], name: str, kind: Any, low: float, high: float) -> Any:
    value: Any = found.get(name)
    if isinstance(value, bool) or not isinstance(value, kind) or not low <= value <= high:
        noun = "a whole number" if kind is int else "a number"
        raise InputError(f"its {name} must be {noun} from {low:,} to {high:,}")
    return value


def _move(text: str, size: int) -> tuple[int, int]:
    words = text.upper().split()
    if len(words) != 2 or words[0] not in _COLORS:
        raise InputError(f"{quoted(text.strip())} is not a move like 'B E5'")
    return _COLORS[words[0]], parse_vertex(words[1], size)


def _label(line: str) -> Label:
    found = _object(line)
    if "conditions" in found:
        raise InputError("another file of labels begins here; give the two separately")
    size, text = _field(found, "size", int, 2, 19), found.get("moves")
    if not isinstance(text, str):
        raise InputError("its moves must be text like 'B E5, W C3'")
    position = replay(size, [_move(each, size) for each in text.split(",") if each.strip()])
    komi = float(_field(found, "komi", int | float, -1000, 1000))
    number, game = (_field(found, name, int, 0, 2**63) for name in ("number", "game"))
    value = float(_field(found, "value", int | float, 0, 1))
    return Label(number, game, Situation(position, komi, TEACHER_RULES), value)
