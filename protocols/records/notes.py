"""What a review adds to a record."""

from collections.abc import Iterable
from typing import NamedTuple


class Note(NamedTuple):
    """There is one for each move of the main line. Its figures are Black's, after that move."""

    comment: str  # it may have several lines
    win_rate: float
    score: float | None
    variation: tuple[int, ...] = ()  # legal moves that replace this move and what follows


def inserted(text: str, additions: Iterable[tuple[int, str]]) -> str:
    """Return `text` with each addition at its offset. Those at one offset keep their order."""
    pieces, done = [], 0
    for offset, addition in sorted(additions, key=lambda pair: pair[0]):
        pieces += [text[done:offset], addition]
        done = offset
    return "".join([*pieces, text[done:]])


def comment_lines(mark: str, comment: str) -> str:
    """Return a comment as lines that each begin with a line break and a mark."""
    return "".join(f"\n{mark}{line}" for line in comment.splitlines())


def add_below(text: str, last_line: int, notes: Iterable[Note]) -> str:
    """Follow a game with a `#` comment a move. Its `last_line` is counted from 0."""
    offset = len("\n".join(text.split("\n", last_line + 1)[: last_line + 1]))
    comments = (f"{number}. {note.comment}" for number, note in enumerate(notes, 1))
    return inserted(text, ((offset, comment_lines("# ", comment)) for comment in comments))
