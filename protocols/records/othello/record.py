"""A recorded game of Othello."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from ....engine.errors import InputError
from ....engine.othello.rules.position import PASS, SQUARES, WHITE, Position
from ....engine.search.clock import Clock, TimeControl
from ..files import located

RESULT = r"1/2-1/2|½-½|[0-9]{1,2}-[0-9]{1,2}(?![0-9])|\*"  # as PGN closes a game

# A start position and the squares played from it, without passes. Nothing has checked legality.
MoveList: TypeAlias = tuple[Position, bytes]


@dataclass(frozen=True)
class OthelloRecord:
    """A game whose every move is legal."""

    position: Position  # the end; its history holds the forced passes too
    black: str = ""
    white: str = ""
    result: str = ""  # Black's margin as GGF writes it: "+4", "-64:r"; or else in words, or empty
    control: TimeControl | None = None
    white_control: TimeControl | None = None  # only where it is not Black's
    # Both are empty, or have an entry for each of `plies()`.
    seconds: tuple[float | None, ...] = ()
    evals: tuple[float | None, ...] = ()
    date: str = ""
    comment: str = ""

    @property
    def start(self) -> Position:
        *_, start = self.position.history()
        return start

    def plies(self) -> list[tuple[int, int]]:
        """Return the colour and the square or pass of each move."""
        steps = [(p.previous.to_move, p.last_move) for p in self.position.history() if p.previous]
        return steps[::-1]

    def clock(self, color: int) -> Clock | None:
        """Return what a side has left at the end: `flagged`, with no time, if it overran."""
        control = (color == WHITE and self.white_control) or self.control
        if control is None:
            return None
        clock = control.start()
        for (mover, move), seconds in zip(self.plies(), self.seconds, strict=False):
            if mover == color and (move != PASS or seconds is not None):
                clock = clock.after_move(seconds or 0.0)
        return clock


def result_of(black_score: int) -> str:
    """Return the result of a game in which Black scored so many discs of 64."""
    if not 0 <= black_score <= SQUARES:
        raise InputError(f"invalid score {black_score}: Black's discs are 0 to {SQUARES}")
    return f"{2 * black_score - SQUARES:+d}"


def parse_result(text: str, end: Position) -> str:
    """Read PGN's result, which has Black's side first: `1-0`, `1/2-1/2`, or discs as in `33-31`."""
    if not (found := re.fullmatch(r"([0-9]{1,2})-([0-9]{1,2})", text)):
        return "+0" if text in ("1/2-1/2", "½-½") else ""
    margin = int(found[1]) - int(found[2])
    if end.is_over() and margin * end.margin() > 0:
        return f"{end.margin():+d}"
    return {"1-0": "Black wins", "0-1": "White wins"}.get(text, f"{margin:+d}")


def replay(moves: Iterable[int], start: Position | None = None) -> Position:
    """Play moves from a start. Passes may be left out, or trail the end of the game."""
    position = start or Position()
    for number, move in enumerate(moves, 1):
        if move != PASS or not position.is_over():
            position = located(f"move {number}", position.play_next, move)
    return position
