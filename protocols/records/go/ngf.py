"""NGF, the format of WBaduk and Cyberoro: twelve lines in a fixed order, then the moves."""

import re

from ....engine.errors import InputError, quoted
from ....engine.go.rules.points import BLACK, PASS, WHITE
from ..files import located
from ..text import check_length, filled_lines, place_of
from . import terms
from .record import GoRecord
from .servers import MAX_LINE_CHARS, add_move, handicap_setup, point_from_top
from .sgf.values import parse_handicap, parse_size

_LINES = (
    r"(?P<size>\d{1,2})",
    r"(?P<white>.{1,200})",
    r"(?P<black>.{1,200})(?:\n\s*+.{1,200})??",  # and the server, if its line is not blank
    r"(?P<handicap>\d{1,2})",
    r"\d{1,3}",
    r"(?P<komi>\S{1,20})",
    r"\d{4}.{2,50}",  # the date
    r".{1,50}(?:\n\s*+(?P<result>(?!PM|\d+\s*$).{1,200}))?(?:\n\s*+(?P<count>\d{1,5}))?",
)
_HEADING = r"^[^\S\n]*+" + r"[^\S\n]*+\n\s*+".join(_LINES)
# An older heading has GI before each line, the size after the date, and no result.
_GI_HEADING = re.compile(
    r"(?im)^GI(?P<white>.{0,200})\nGI(?P<black>.{0,200})(?:\nGI.{0,200}){3}"
    r"\nGI(?P<size>\d{1,2})\nGI(?P<handicap>\d{1,2})\nGI\d{1,3}"
    r"\nGI(?P<komi>\S{1,20})\nGI(?P<count>\d{1,5})(?P<result>)$"
)
_MOVE = re.compile(r"PM[A-Z]{2}([BW])([A-Z])([A-Z])[A-Z]*")
SIGN = re.compile(rf"(?im){_HEADING}|^[^\S\n]*+PM[A-Z]{{2}}[BW][A-Z]{{4}}[^\S\n]*+$")

_SIDE = re.compile(r"(?i)(black|[흑黑黒])|white|[백白]")
_ENDINGS = {"R": "resign|불계|中盘|中盤|中押", "T": "time|시간|时|時間"}


def read_game(text: str) -> GoRecord:
    heading = _GI_HEADING.search(text) or SIGN.search(text)
    if not heading or not heading["size"]:
        place = place_of(text, heading.start() if heading else 0)
        raise InputError(f"{place}: the moves lack NGF's heading, with the size, handicap and komi")
    size = located(place_of(text, heading.start("size")), parse_size, heading["size"])
    place = place_of(text, heading.start("handicap"))
    handicap = located(place, parse_handicap, heading["handicap"], size)
    setups = located(place, handicap_setup, size, handicap)
    written = located(place_of(text, heading.start("komi")), terms.parse_komi, heading["komi"])
    # An even game's half point is left out.
    komi = (
        written + 0.5
        if written is not None and not written % 1 and not int(heading["handicap"])
        else written
    )
    moves = list[tuple[int, int]]()
    for place, line in filled_lines(text, heading.end()):
        if line[:2].upper() == "PM":
            located(f"{place}: move {len(moves) + 1}", _read_move, line.rstrip(), size, moves)
    notices = terms.notices(written, komi)
    if len(moves) < int(heading["count"] or 0):
        notices += (
            f"The record has only {len(moves)} of the {heading['count']} moves that it counts.",
        )
    black, white = (_name(heading[side]) for side in ("black", "white"))
    result = _result(heading["result"] or "")
    return GoRecord(
        size, komi, "japanese", handicap, black, white, result, moves, setups, notices=notices
    )


def _read_move(line: str, size: int, moves: list[tuple[int, int]]) -> None:
    """The first line of the board is B, and AA is a pass."""
    check_length(line, MAX_LINE_CHARS)
    if not (move := _MOVE.fullmatch(line.upper())):
        raise InputError(f"invalid move {quoted(line)}")
    column, row = (ord(letter) - ord("B") for letter in move.groups()[1:])
    point = PASS if column == row == -1 else point_from_top(column, row, size)
    add_move(moves, BLACK if move[1] == "B" else WHITE, point)


def _name(line: str) -> str:
    rank = r"(?i)\s(?:\d{1,2}|[初一二三四五六七八九])(?:DP|[DKP단급段級级])\*?$"
    return re.sub(rank, "", line.strip()).strip()


def _result(line: str) -> str:
    """Put "White wins by resign!" or "Black loses on time" as SGF does."""
    if not (side := _SIDE.search(line)):
        return line.strip()
    black_wins = bool(side[1]) != bool(re.search("(?i)los[et]|패|负|負", line))
    how = next((code for code, words in _ENDINGS.items() if re.search(words, line.lower())), "")
    if not how and (points := re.search(r"(\d+(?:\.\d)?)(?![\d.]*\s*[수手])(.?[반半])?", line)):
        how = points[1] + ".5" * bool(points[2])
    return f"{'B' if black_wins else 'W'}+{how}"
