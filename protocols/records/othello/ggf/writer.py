"""Writing a game of Othello as GGF."""

import math
from itertools import zip_longest

from .....engine.othello.rules.position import BLACK, PASS, SQUARES, Position, move_name
from .....engine.search.clock import TimeControl
from ..record import OthelloRecord

MAX_TEXT_CHARS = 1000

_MARKS = "-*O"  # by colour
# GGF has no escapes, and readers look for `(;` and `;)` even inside a value.
_HARMLESS = str.maketrans("[];\\", "(),/")


def write_game(record: OthelloRecord, exact_clock: bool = False) -> str:
    """Return the game on one line, with its passes, as files and `set game` both take it.

    NBoard can't open a game whose clock has a fraction of a second, so that is rounded up.
    An engine that is to play on the clock needs `exact_clock`.
    """
    properties = [
        ("GM", "Othello"),
        ("PC", "Sakiyomi"),
        ("DT", _text(record.date)),
        ("PB", _text(record.black)),
        ("PW", _text(record.white)),
        ("RE", _text(record.result) or "?"),
        ("CO", _text(record.comment)),
        *_clocks(record, exact_clock),
        ("TY", "8"),
        ("BO", _board(record.start)),
        *_moves(record),
    ]
    return "(;" + "".join(f"{name}[{value}]" for name, value in properties if value) + ";)"


def timed_move(move: int, evaluation: float | None = None, seconds: float | None = None) -> str:
    """Return `F5/eval/seconds`, less the parts at its end that are unknown."""
    parts = (
        "PA" if move == PASS else move_name(move).upper(),
        "" if evaluation is None else f"{evaluation:.2f}",
        "" if seconds is None else _decimal(seconds),
    )
    return "/".join(parts).rstrip("/")


def _text(text: str) -> str:
    kept = text[:MAX_TEXT_CHARS].translate(_HARMLESS)
    return "".join(char if char.isprintable() else " " for char in kept).strip()


def _board(start: Position) -> str:
    cells = "".join(_MARKS[start.color_at(square)] for square in range(SQUARES))
    return f"8 {cells} {_MARKS[start.to_move]}"


def _moves(record: OthelloRecord) -> list[tuple[str, str]]:
    notes = zip_longest(record.evals, record.seconds)
    return [
        ("B" if color == BLACK else "W", timed_move(move, *next(notes, ())))
        for color, move in record.plies()
    ]


def _clocks(record: OthelloRecord, exact: bool) -> list[tuple[str, str]]:
    black, white = _control(record.control, exact), _control(record.white_control, exact)
    return [("TB", black), ("TW", white)] if white else [("TI", black)]


def _control(control: TimeControl | None, exact: bool) -> str:
    if control is None:
        return ""
    times = [control.main, control.increment] if control.increment else [control.main]
    return "/".join(_time(seconds if exact else math.ceil(seconds)) for seconds in times)


def _time(total: float) -> str:
    minutes, seconds = divmod(round(total, 3), 60)
    hours, minutes = divmod(int(minutes), 60)
    head = f"{hours}:{minutes:02}" if hours else str(minutes)
    return f"{head}:{'0' * (seconds < 10)}{_decimal(seconds)}"


def _decimal(seconds: float) -> str:
    return f"{seconds:.3f}".rstrip("0").rstrip(".")
