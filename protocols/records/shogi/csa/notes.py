"""Adding a review to the first game of a CSA file, which keeps all else that it has."""

import re
from collections.abc import Iterator, Sequence

from ...notes import Note, comment_lines, inserted
from ..record import ShogiRecord
from .moves import write_move

_STATEMENTS = re.compile(r"(?im)^[^\S\n]*+(?![N$*])[^'\n]*")
_MOVE = re.compile(r"(?i)(?:^|(?<=,))[^\S\n]*+[+-]\d{4}\w\w")
# A move's time, and the comments on it.
_TAIL = re.compile(r"(?i)(?:[\s,]*+(?:T[\d.]+|['*].*))*+[^\S\n]*+,?")


def annotate(text: str, record: ShogiRecord, notes: Sequence[Note]) -> str:
    """CSA has no variations, so a better line is written as moves in a comment."""
    additions = []
    for end, (position, _), note in zip(_move_ends(text), record.plies(), notes, strict=False):
        moves = []
        for move in note.variation:
            moves.append(write_move(position, move))
            position = position.play(move)
        comment = comment_lines("'*", f"{note.comment}\n{' '.join(moves)}")
        additions.append((end, comment + "\n" * (text[end : end + 1] != "\n")))
    return inserted(text, additions)


def _move_ends(text: str) -> Iterator[int]:
    for line in _STATEMENTS.finditer(text):
        for move in _MOVE.finditer(line[0]):
            tail = _TAIL.match(text, line.start() + move.end())
            assert tail
            yield tail.end()
