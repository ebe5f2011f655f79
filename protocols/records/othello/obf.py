"""OBF: one position a line, with the known scores of its moves."""

import re
from dataclasses import dataclass

from ....engine.errors import InputError, quoted
from ....engine.othello.rules.position import SQUARES, Position, move_name, parse_move
from ..files import located
from ..text import content_lines, decode_text
from .text import parse_board, plain_line

_SCORE = re.compile(r"(\w+)\s*:\s*([+-]?[0-9]{1,3})(?:\.0*)?")


@dataclass(frozen=True)
class Problem:
    position: Position
    scores: dict[int, int]  # move -> the mover's final margin, in the file's order; may be empty


def read_problems(data: bytes) -> list[Problem]:
    """Return every problem, or raise InputError at the first bad line."""
    problems = [located(place, _problem, line) for place, line in content_lines(decode_text(data))]
    if not problems:
        raise InputError("it holds no position")
    return problems


def _problem(line: str) -> Problem:
    board, *fields = plain_line(line).replace("\u2212", "-").split(";")
    position, scores = parse_board(board), dict[int, int]()
    for field in filter(None, map(str.strip, fields)):
        move, margin = _scored_move(field)
        position.play(move)  # refuses an illegal one
        if scores.setdefault(move, margin) != margin:
            raise InputError(f"{move_name(move)} has two scores")
    return Problem(position, scores)


def _scored_move(field: str) -> tuple[int, int]:
    pair = _SCORE.fullmatch(field)
    if not pair or abs(int(pair[2])) > SQUARES:
        raise InputError(f"expected MOVE:SCORE with a score of -64 to 64, not {quoted(field)}")
    return parse_move(pair[1]), int(pair[2])
