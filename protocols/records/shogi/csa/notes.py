"""Adding a review to the first game of a CSA file, which keeps all else that it has."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from .....engine.shogi.rules.position import Position
from ...notes import Note, comment_lines, earlier_notes, inserted
from ..record import ShogiRecord
from .moves import write_move

_STATEMENTS = re.compile(r"(?im)^[^\S\n]*+(?![N$*])[^'\n]*")
_MOVE = re.compile(r"(?i)(?:^|(?<=,))[^\S\n]*+[+-]\d{4}\w\w")
# A move's time, and the comments on it.
_TAIL = re.compile(r"(?i)(?:[\s,]*+(?:T[\d.]+|['*].*))*+[^\S\n]*+,?")


def annotate(record: ShogiRecord, text: str, notes: Sequence[Note]) -> str:
    """CSA has no variations, so a better line is written as moves in a comment.

    ShogiHome draws its graph from the `'**` lines, which have Black's score and the best line.
    """
    end = max(islice(_move_ends(text), len(notes)), default=0)
    text = earlier_notes(r"'\*").sub("", text[:end]) + text[end:]
    additions = []
    for end, (position, move), note in zip(_move_ends(text), record.plies(), notes, strict=False):
        lines = [note.text, " ".join(_written(position, note.variation))]
        if note.score is not None:
            lines.append(
                " ".join([f"* {round(note.score)}", *_written(position.play(move), note.line)])
            )
        comment = comment_lines("'*", "\n".join(filter(None, lines)))
        additions.append((end, comment + "\n" * (text[end : end + 1] != "\n")))
    return inserted(text, additions)


def _written(position: Position, moves: Sequence[int]) -> Iterator[str]:
    for move in moves:
        yield write_move(position, move)
        position = position.play(move)


def _move_ends(text: str) -> Iterator[int]:
    for line in _STATEMENTS.finditer(text):
        for move in _MOVE.finditer(line[0]):
            tail = _TAIL.match(text, line.start() + move.end())
            assert tail
            yield tail.end()
