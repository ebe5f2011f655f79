"""A record as the commands see it, and the ways in which a review is added to its file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from ....protocols.records.notes import Note, add_below
from ....protocols.records.text import rewritten
from ..board import Board

Annotate: TypeAlias = Callable[[Sequence[Note]], bytes]


@dataclass(frozen=True)
class Recorded:
    """A game whose moves are all legal. Its texts are the file's, and may hold anything."""

    boards: Sequence[Board]  # before each move, and at the end
    moves: Sequence[int]
    players: tuple[str, str]
    result: str
    comments: Sequence[str]  # one for each board, without our earlier notes
    annotate: Annotate  # returns the file with a review in place of any earlier one of ours
    suffix: str  # of that file
    foul: str = ""  # the error of an illegal move, before which the boards stop
    names_rules: bool = False
    is_converted: bool = False  # whether the annotated file has another format than the original
    notices: tuple[str, ...] = ()  # sentences on what was corrected or assumed


class Source(NamedTuple):
    data: bytes
    text: str
    start: int  # where in the text the record begins

    def in_place(self, annotate: Callable[[str, Sequence[Note]], str]) -> Annotate:
        return lambda notes: rewritten(self.data, lambda text: annotate(text, notes))

    def below(self, end: int) -> Annotate:
        """For a game that has no place for comments but the lines after its end."""
        return self.in_place(partial(add_below, self.text.count("\n", 0, end)))
