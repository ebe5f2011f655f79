"""What a review adds to a record, and how the next review finds it again."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

SIGNATURE = "Sakiyomi: "
_GRADE = r"(?:Inaccuracy|Mistake|Blunder): (?:Black|White) .*"
_KNOWN = re.compile(rf"{SIGNATURE}|{_GRADE}|Better: ")


class Note(NamedTuple):
    """There is one for each move of the main line. Its figures are Black's, after that move."""

    comment: str  # its lines: the standing, then at a turning point the grade and "Better: MOVES"
    win_rate: float
    score: float | None
    variation: tuple[int, ...] = ()  # legal moves that replace this move and what follows
    line: tuple[int, ...] = ()  # the best moves after this move
    mate_in: int | None = None  # how many moves after this one, if a mate is proven

    @property
    def text(self) -> str:
        """The comment, with a signature on any line that `earlier_notes` would not know."""
        lines = self.comment.splitlines()
        return "\n".join(line if _KNOWN.match(line) else SIGNATURE + line for line in lines)


@cache
def earlier_notes(mark: str) -> re.Pattern[str]:
    """Match one of our notes, with the line break before it, where `mark` begins each line."""
    line = rf"\n[^\S\n]*+{mark}"
    more = rf"(?:{line}{SIGNATURE}(?!Black |White ).*)*+"
    return re.compile(
        rf"{line}(?:\d+\. )?{SIGNATURE}(?P<standing>(?=Black|White|.*\d).*){more}"
        rf"(?:{line}{_GRADE}{more})?(?:{line}Better: (?P<better>.*))?"
        rf"(?:{line}(?:[+-]\d{{4}}[A-Z]{{2}} ?)++$)?"  # CSA's copy of the better line
        rf"(?:(?:{line}#(?:評価値|詰み|読み筋)=.*){{1,2}}{line}#エンジン=Sakiyomi$"
        r"|\n'?\*\* -?\d.*)?",
        re.MULTILINE,
    )


def others_comment(comment: str) -> str:
    """Return a move's comment without our notes. CSA's lines still have a star before them."""
    return earlier_notes(r"\*?").sub("", f"\n{comment}").strip("\n")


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


def add_below(last_line: int, text: str, notes: Iterable[Note]) -> str:
    """Follow a game with a `#` comment a move. Its `last_line` is counted from 0."""
    game = "\n".join(text.split("\n", last_line + 1)[: last_line + 1])
    below = re.match(r"(?:\s*+[#%].*)*+", rest := text[len(game) :])
    assert below
    ours = (comment_lines("# ", f"{number}. {note.text}") for number, note in enumerate(notes, 1))
    return "".join([game, *ours, earlier_notes("# ").sub("", below[0]), rest[below.end() :]])
