"""Reading shogi problems: the next move, or a mate."""

from dataclasses import dataclass
from pathlib import Path

from ....engine.errors import InputError
from ....engine.shogi.rules.notation import parse_move
from ....engine.shogi.rules.position import Position
from ..files import located
from ..sources import read_each
from .read import SUFFIXES, read_games
from .record import ShogiRecord


@dataclass(frozen=True)
class Problem:
    position: Position
    answers: frozenset[int]


def read_problems(path: Path) -> list[Problem]:
    """Read lines of a position, a tab, and the right moves."""
    return list(read_each(path, SUFFIXES, read_games, _problem))


def _problem(record: ShogiRecord, number: int) -> Problem:
    return Problem(record.position, located(f"problem {number}", _answers, record))


def _answers(record: ShogiRecord) -> frozenset[int]:
    answers = [parse_move(word) for field in record.fields[:1] for word in field.split()]
    if not answers:
        raise InputError("it has no answer after a tab")
    for move in answers:
        record.position.play(move)
    return frozenset(answers)


def read_mates(path: Path) -> list[ShogiRecord]:
    """Read lines of a position and the moves of one mate."""
    return list(read_each(path, SUFFIXES, read_games, _mate))


def _mate(record: ShogiRecord, number: int) -> ShogiRecord:
    if record.position.plies % 2 == 0 or record.position.has_move():
        raise InputError(f"problem {number}: its moves don't end in the first mover's mate")
    return record
