"""Writing a game of Othello as GGF."""

from itertools import zip_longest

from ...engine.othello.position import BLACK, PASS, SQUARES, Position, move_name
from ...engine.search.clock import TimeControl
from .othello_record import OthelloRecord

MAX_TEXT_CHARS = 1000

_MARKS = "-*O"  # by colour
# GGF has no escapes, and readers look for `(;` and `;)` even inside a value.
_HARMLESS = str.maketrans("[];\\", "(),/")


def write_game(record: OthelloRecord) -> str:
    """Return the game on one line, with its passes, as files and `set game` both take it."""
    properties = [
        ("GM", "Othello"),
        ("PC", "Sakiyomi"),
        ("DT", _text(record.date)),
        ("PB", _text(record.black)),
        ("PW", _text(record.white)),
        ("RE", _text(record.result) or "?"),
        ("CO", _text(record.comment)),
        *_clocks(record),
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


def _clocks(record: OthelloRecord) -> list[tuple[str, str]]:
    if record.white_control:
        return [("TB", _control(record.control)), ("TW", _control(record.white_control))]
    return [("TI", _control(record.control))]


def _control(control: TimeControl | None) -> str:
    if control is None:
        return ""
    return _time(control.main) + (f"/{_time(control.increment)}" if control.increment else "")


def _time(total: float) -> str:
    minutes, seconds = divmod(round(total, 3), 60)
    hours, minutes = divmod(int(minutes), 60)
    head = f"{hours}:{minutes:02}" if hours else str(minutes)
    return f"{head}:{'0' * (seconds < 10)}{_decimal(seconds)}"


def _decimal(seconds: float) -> str:
    return f"{seconds:.3f}".rstrip("0").rstrip(".")
