"""A recorded game of shogi."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ....engine.shogi.rules.pieces import BLACK, WHITE
from ....engine.shogi.rules.position import Position

MAX_GAME_LINES = 200_000
MAX_LINE_CHARS = 100_000  # the longest game fits on one line


@dataclass(frozen=True)
class ShogiRecord:
    """A game whose every move is legal."""

    position: Position  # the end; its history goes back to the start
    black: str = ""
    white: str = ""
    ending: str = ""  # CSA's word without the `%`, such as "TORYO"; empty if unknown
    # Both are empty, or have an entry for each move. A comment may have several lines.
    seconds: tuple[float | None, ...] = ()
    comments: tuple[str, ...] = ()
    comment: str = ""  # on the whole game
    headers: Mapping[str, str] = field(default_factory=dict)  # CSA's `$KEY:VALUE`, or KIF's
    fields: tuple[str, ...] = ()  # what follows the tabs of a USI line
    foul: str = ""  # the error of an illegal last move, which lost the game and is left out

    @property
    def start(self) -> Position:
        *_, start = self.position.history()
        return start

    def plies(self) -> list[tuple[Position, int]]:
        """Return each move with the position that it was played in."""
        return [(at.previous, at.last_move) for at in self.position.history() if at.previous][::-1]

    @property
    def winner(self) -> int | None:
        """The colour that the ending names; None for a draw or an undecided game."""
        mover = self.position.to_move
        if self.ending in ("TORYO", "TSUMI", "TIME_UP", "ILLEGAL_MOVE"):
            return 1 - mover
        return {"KACHI": mover, "+ILLEGAL_ACTION": WHITE, "-ILLEGAL_ACTION": BLACK}.get(self.ending)
