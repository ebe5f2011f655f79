"""A game of Othello behind GTP. Controllers may send forced passes or leave them out."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ...engine.errors import InputError
from ...engine.othello.position import (
    COLOR_NAMES,
    PASS,
    Position,
    move_name,
    opponent,
    parse_move,
)
from ...engine.othello.situation import Situation
from ...engine.search.settings import Settings
from ..background import SearcherMaker, on_threads
from ..othello_player import start_player
from .session import Session


def _is_stuck(position: Position, color: int) -> bool:
    return position.with_turn(color).legal_moves() in ([], [PASS])


class OthelloSession(Session):
    def __init__(
        self,
        weights: Mapping[str, Any],
        settings: Settings,
        make_searcher: SearcherMaker = on_threads,
    ) -> None:
        start = partial(start_player, weights, make_searcher=make_searcher)
        super().__init__(start, settings, Position())

    def start_position(self, size: int) -> Position:
        if size != Position.size:
            raise InputError("unacceptable size: Othello is played on 8x8")
        return Position()

    def parse_move(self, text: str) -> int:
        return parse_move(text)

    def move_text(self, move: int) -> str:
        return "pass" if move == PASS else move_name(move).upper()

    def played(self, position: Position, color: int, move: int) -> Position:
        if move == PASS and _is_stuck(position, color):  # out of turn, or after the end, too
            return replace(position, to_move=opponent(color), previous=position, last_move=PASS)
        # One `undo` takes back one command, with any pass that it implied.
        return replace(position.play_as(color, move), previous=position)

    def situation(self, color: int) -> Situation:
        position = self.position
        if color != position.to_move and position.must_pass():
            return Situation(position.play(PASS))
        if color != position.to_move and not _is_stuck(position, color):
            raise InputError(f"it is {COLOR_NAMES[position.to_move]}'s turn")
        return Situation(position.with_turn(color))

    def is_over(self) -> bool:
        return self.position.is_over()

    def rows(self) -> list[str]:
        """Return rows 1 to 8, as `X . O`."""
        marks = [".XO"[self.position.color_at(square)] for square in range(64)]
        return [" ".join(marks[start : start + 8]) for start in range(0, 64, 8)]

    def diagram(self) -> str:
        position = self.position
        turn = "Game over" if position.is_over() else f"{COLOR_NAMES[position.to_move]} to move"
        discs = f"Black (X) {position.black.bit_count()}, White (O) {position.white.bit_count()}"
        rows = [f"{number} {row}" for number, row in enumerate(self.rows(), 1)]
        return "\n".join(["  A B C D E F G H", *rows, f"{turn}; {discs}"])
