"""Finding a start position in a text: on one line, as in OBF, or drawn on eight."""

import re

from ....engine.errors import InputError
from ....engine.othello.rules.position import SQUARES, Position
from .text import MAX_LINE_CHARS, parse_board

_MARK = "[-._*xXbBoOwW●○]"
_SPACE = r"[^\S\n]"
_RUN = re.compile(rf"(?<![A-Za-z])(?:{_MARK}[ \t/]{{0,3}}+){{30,}}+")
_BOARD = re.compile(
    rf"(?i)((?:{_MARK}[\s/]*+){{64}})[\s;,]*+(black|white|[*xobw●○])(?: to (?:move|play))?"
)
_ROW = rf"{_SPACE}*+[1-8]?[ \t|]*+((?:{_MARK}[ \t|]*+){{8}})(?!{_MARK}{{2}}).*+"
_TO_MOVE = r"(?i:(?<!\w)(black|white|[*xo●○])(?: to (?:move|play)|'s (?:turn|move)))"
_GRID = re.compile(
    rf"(?m)^(?P<rows>(?:{_ROW}(?:\n{{1,2}}|\Z)){{8}})"
    rf"(?P<below>(?:\s*+(?i:a{_SPACE}*b{_SPACE}*c.*+))?"  # the letters of the columns
    rf"(?:\s*+(?:(?P<mover>(?i:black|white|[*xobw●○])){_SPACE}*+$|.*?{_TO_MOVE}.*+))?)"
)


def find_board(line: str) -> re.Match[str] | None:
    """Return what is meant for a board, even if miscounted. A rule of stars or dashes is none."""
    for run in _RUN.finditer(line, 0, MAX_LINE_CHARS):
        if re.search("[oOwW○]|[xX●].*[-.]|[-.].*[xX●]|[xX]{64}", run[0]):
            return run
    return None


def split_board(line: str) -> tuple[Position, str]:
    """Return the position on a line that has one, and the moves after it. OBF's scores are none."""
    run = find_board(line)
    assert run
    if not (found := _BOARD.match(line, run.start())):
        parse_board(run[0].replace("/", ""))  # raises with the count, or what else is amiss
        raise InputError(f"expected {SQUARES} cells and the side to move")
    rest = line[found.end() :].strip(" \t\"'")
    if rest.startswith(";") and not re.match(r"(?i);\s*(?:[a-h][1-8]|pa(?:ss)?\b)(?!\s*:)", rest):
        rest = ""
    return parse_board(found[1].replace("/", "") + found[2][0]), rest


def on_one_line(text: str) -> str:
    """Rewrite each drawn board as a line. The other lines keep their numbers."""

    def line_of(grid: re.Match[str]) -> str:
        cells = re.sub(r"[\s|]", "", "".join(re.findall(rf"(?m)^{_ROW}", grid["rows"])))
        said = re.search(_TO_MOVE, text[max(grid.start() - 80, 0) : grid.end()])
        mover = grid["mover"] or (said[1] if said else "")
        return f"{cells} {mover}" + "\n" * grid[0].count("\n")

    return _GRID.sub(line_of, text)
