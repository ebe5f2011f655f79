"""A recorded game of Go, and its replay."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Self

from ....engine.errors import InputError
from ....engine.go.rules.points import WHITE
from ....engine.go.rules.position import Position
from ....engine.go.rules.rule_sets import RECORD_RULES
from ..files import located


@dataclass(frozen=True)
class GoRecord:
    """The main line of a game. Its points are on the board; only `position` tests legality."""

    size: int
    komi: float | None
    rules: str | None  # a key of RULES
    handicap: int  # 0, or 2 and more
    black: str
    white: str
    result: str
    moves: list[tuple[int, int]]  # (colour, point or PASS)
    # These are keyed by the number of moves played before them.
    setups: dict[int, dict[int, int]] = field(default_factory=dict)  # point -> its new content
    turns: dict[int, int] = field(default_factory=dict)  # the colour said to be on move
    comments: dict[int, list[str]] = field(default_factory=dict, compare=False)
    unknown_rules: str = ""  # their name, if it is none that we know
    notices: tuple[str, ...] = field(default=(), compare=False)  # on what was corrected

    def position(self, before_move: int | None = None) -> Position:
        """Return the position before a move, counted from 1, with that move's colour to play.

        None, or a number past the last move, gives the end. An illegal move raises InputError.
        """
        if before_move is not None and before_move < 1:
            raise InputError(f"invalid move number {before_move}: moves are counted from 1")
        played = min(len(self.moves), before_move - 1 if before_move else len(self.moves))
        return next(islice(self.positions(), played, None))

    def positions(self) -> Iterator[Position]:
        """Yield the position before each move, with that move's colour to play, then the end."""
        position = Position.empty(self.size)
        if self.handicap:
            position = replace(position, handicap=self.handicap, to_move=WHITE)
        position = self._set_up(position, 0)
        for number, (color, point) in enumerate(self.moves, 1):
            yield position.with_turn(color)
            position = located(f"move {number}", position.play, color, point, RECORD_RULES)
            position = self._set_up(position, number)
        yield position.with_turn(self.turns.get(len(self.moves), position.to_move))

    def legal_part(self) -> tuple[Self, str]:
        """Return the game up to its first illegal move, and that move's error if it has one."""
        played = -1
        try:
            for _ in self.positions():
                played += 1
        except InputError as error:
            if played < 0:
                raise
            turns = {**self.turns, played: self.moves[played][0]}
            return replace(self, moves=self.moves[:played], turns=turns), str(error)
        return self, ""

    def opening(self) -> Position:
        """Return the position before the first move."""
        return self.position(1)

    def playable_moves(self) -> list[tuple[int, int]]:
        """Return the moves that follow from `opening`, up to the first later change of stones."""
        return self.moves[: min((played for played in self.setups if played), default=None)]

    def _set_up(self, position: Position, played: int) -> Position:
        if played not in self.setups:
            return position
        changes = ((stone, at) for at, stone in self.setups[played].items())
        return located(f"before move {played + 1}", position.with_setup, changes)
