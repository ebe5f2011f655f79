"""A game of Go behind GTP."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...engine.go.handicap import apparent_handicap
from ...engine.go.points import (
    BLACK,
    COLOR_NAMES,
    COLUMNS,
    EMPTY,
    RESIGN,
    WHITE,
    parse_vertex,
    point_at,
    vertex,
)
from ...engine.go.position import Position
from ...engine.go.rules import RULES, Rules, guessed_rules
from ...engine.go.situation import Situation
from ...engine.search.settings import Settings
from ..background import PendingPlayer, SearcherMaker, on_threads
from .session import Session

MARKS = {BLACK: "X", WHITE: "O", EMPTY: "."}


class GoSession(Session):
    def __init__(
        self,
        weights: Mapping[str, Any],
        settings: Settings,
        make_searcher: SearcherMaker = on_threads,
    ) -> None:
        def make_player(settings: Settings) -> Any:
            from ...engine.go.player import GoPlayer

            return GoPlayer(weights, settings, make_searcher)

        def start_player(settings: Settings) -> PendingPlayer:
            return PendingPlayer(lambda: make_player(settings))

        super().__init__(start_player, settings, Position.empty(19))
        self.komi = 7.5
        self.record_rules: str | None = None  # a loaded record's, until the board is cleared
        self.negotiates = False  # the controller asks which stones are dead, as KGS does

    @property
    def rules(self) -> Rules:
        name = self.record_rules or self.settings["rules"]
        return guessed_rules(self.komi) if name == "auto" else RULES[name]

    def start_position(self, size: int) -> Position:
        return Position.empty(size)

    def new_game(self, size: int) -> None:
        super().new_game(size)
        self.record_rules = None

    def change_setting(self, name: str, value: str) -> None:
        super().change_setting(name, value)
        if self.settings.find(name).name == "rules":
            self.record_rules = None

    def parse_move(self, text: str) -> int:
        return parse_vertex(text, self.position.size)

    def move_text(self, move: int) -> str:
        return "resign" if move == RESIGN else vertex(move)

    def played(self, position: Position, color: int, move: int) -> Position:
        return position.play(color, move, self.rules)

    def situation(self, color: int) -> Situation:
        capture_dead = self.settings["capture_dead"]
        if capture_dead == "auto" and self.negotiates:
            capture_dead = "never"
        position = replace(self.position, to_move=color, handicap=apparent_handicap(self.position))
        return Situation(position, self.komi, self.rules, capture_dead)

    def is_over(self) -> bool:
        return self.position.passes >= 2

    def rows(self) -> list[str]:
        """Return the board's rows from the top, as `X . O`."""
        cells, size = self.position.cells, self.position.size
        return [
            " ".join(MARKS[cells[point_at(column, row)]] for column in range(size))
            for row in reversed(range(size))
        ]

    def diagram(self) -> str:
        position = self.position
        letters = "   " + " ".join(COLUMNS[: position.size])
        numbers = range(position.size, 0, -1)
        rows = [f"{n:2} {row} {n}" for n, row in zip(numbers, self.rows(), strict=True)]
        by_black, by_white = position.prisoners
        status = (
            f"{COLOR_NAMES[position.to_move].capitalize()} to move; komi {self.komi:g}; "
            f"prisoners {by_black} for Black, {by_white} for White"
        )
        return "\n".join([letters, *rows, letters, status])
