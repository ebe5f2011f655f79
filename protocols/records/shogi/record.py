"""A recorded game of shogi."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice

from ....engine.shogi.rules.pieces import BLACK, WHITE
from ....engine.shogi.rules.position import Position

MATE_SCORE = 30_000  # in a note, and in the comments of other programs
MAX_GAME_LINES = 200_000
MAX_LINE_CHARS = 100_000  # the longest game fits on one line

_MOVER_WINS = ("KACHI", "WIN_BY_DEFAULT")
_MOVER_LOSES = (
    "TORYO",
    "TSUMI",
    "TIME_UP",
    "ILLEGAL_MOVE",
    "TRY",
    "DISCONNECTED",
    "LOSS_BY_DEFAULT",
)


@dataclass(frozen=True)
class ShogiRecord:
    """A game whose every move is legal."""

    position: Position  # the end; its history goes back to the start
    black: str = ""
    white: str = ""
    ending: str = ""  # CSA's word without the `%`, such as "TORYO", or one of ours for KIF's others
    # Both are empty, or have an entry for each move. A comment may have several lines.
    seconds: tuple[float | None, ...] = ()
    comments: tuple[str, ...] = ()
    comment: str = ""  # on the whole game
    headers: Mapping[str, str] = field(default_factory=dict)  # CSA's `$KEY:VALUE`, or KIF's
    fields: tuple[str, ...] = ()  # what follows the tabs of a USI line
    foul: str = ""  # the error of an illegal last move, which lost the game and is left out
    named_winner: int | None = None  # a colour, where the record says so in words

    @property
    def start(self) -> Position:
        *_, start = self.position.history()
        return start

    def plies(self) -> list[tuple[Position, int]]:
        """Return each move with the position that it was played in."""
        return [(at.previous, at.last_move) for at in self.position.history() if at.previous][::-1]

    def last_plies(self) -> list[tuple[Position, int]]:
        """Return the plies that `comments` has entries for: in a variation, its own."""
        history = islice(self.position.history(), len(self.comments))
        return [(at.previous, at.last_move) for at in history if at.previous][::-1]

    @property
    def winner(self) -> int | None:
        """The colour that the ending names; None for a draw or an undecided game."""
        mover = self.position.to_move
        if self.named_winner is not None:
            return self.named_winner
        if self.ending in _MOVER_LOSES or self.ending in _MOVER_WINS:
            return mover if self.ending in _MOVER_WINS else 1 - mover
        return {"+ILLEGAL_ACTION": WHITE, "-ILLEGAL_ACTION": BLACK}.get(self.ending)
