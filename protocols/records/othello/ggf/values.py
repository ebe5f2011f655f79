"""The values inside GGF's brackets."""

import math
import re
from typing import NamedTuple

from .....engine.errors import InputError, quoted
from .....engine.othello.rules.position import Position, parse_move
from .....engine.search.clock import TimeControl
from ..text import parse_board

MAX_SECONDS = 1e9

_TIME = re.compile(r"(?:(?:(?:([0-9]{1,9})\.)?([0-9]{1,9}):)?([0-9]{1,9}):)?([^:]+)")
_UNITS = (86400, 3600, 60)


class Move(NamedTuple):
    move: int
    evaluation: float | None
    seconds: float | None


def parse_timed_move(text: str) -> Move:
    """Read `F5`, `F5/1.5` or `F5//2.4`. An evaluation that is no number counts as absent."""
    square, evaluation, time, *_ = (part.strip() for part in (text + "//").split("/"))
    return Move(parse_move(square), _number(evaluation), _seconds(time) if time else None)


def parse_control(text: str) -> TimeControl | None:
    """Read `main/increment/extension`. No time at all means no clock.

    The extension is dropped: on GGS, a player who needs it can no longer win.
    """
    parts = [part.partition(",")[0].strip() for part in text.split("/")]  # less move counts
    if len(parts) > 3:
        raise InputError(f"invalid clock {quoted(text)}")
    main, increment, *_ = (_seconds(part) if part else 0.0 for part in [*parts, ""])
    return TimeControl(main or increment, increment) if main or increment else None


def parse_start(text: str) -> Position:
    """Read the size, the cells and the side to move."""
    cells = text.lstrip().lstrip("0123456789")
    _check_board_size(text.removesuffix(cells).strip())
    return parse_board(cells)


def check_game(text: str) -> None:
    if text.strip().lower() not in ("othello", "reversi", ""):
        raise InputError(f"{quoted(text)} is not Othello in GGF")


def check_type(text: str) -> None:
    """Refuse the variants with other rules. Random starts and synchronous games have none."""
    size = re.search("[0-9]+", text)
    _check_board_size(size[0].lstrip("0") if size else "")
    if "a" in text.lower():
        raise InputError("anti-Othello is not supported")


def _check_board_size(size: str) -> None:
    if size not in ("", "8"):
        raise InputError(f"the board size is {quoted(size)}, and only 8 is supported")


def _seconds(text: str) -> float:
    """Read `[[[days.]hours:]minutes:]seconds`."""
    time = _TIME.fullmatch(text)
    seconds = _number(time[4]) if time else None
    if not time or seconds is None or not 0 <= seconds <= MAX_SECONDS:
        raise InputError(f"invalid time {quoted(text)}")
    counts = time.groups("0")
    return seconds + sum(int(count) * unit for count, unit in zip(counts, _UNITS, strict=False))


def _number(text: str) -> float | None:
    try:
        number = float(text.replace(",", "."))  # programs write in their user's locale
    except ValueError:
        return None
    return number if math.isfinite(number) else None
