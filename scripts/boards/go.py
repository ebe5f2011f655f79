"""Go as a `Board`."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ...engine.errors import InputError
from ...engine.go.rules.handicap import free_handicap
from ...engine.go.rules.points import BLACK, EMPTY, PASS, RESIGN, board_points, parse_vertex, vertex
from ...engine.go.rules.position import Position
from ...engine.go.rules.rule_sets import MAX_KOMI, RULES, rules_for
from ...engine.go.rules.situation import Situation
from ...engine.search.budget import Budget
from .board import LEAST_LOSS, Board, Outcome, Valued

if TYPE_CHECKING:
    from ...engine.go.player import GoPlayer


@dataclass(frozen=True)
class GoBoard(Board["GoPlayer"]):
    """A cell holds 1 for a black stone and 2 for a white one."""

    situation: Situation
    game = "go"
    title = "Go"
    unit, least_score_loss = "points", 3

    @staticmethod
    def start(size: int, komi: float | None, handicap: int, rules: str) -> GoBoard:
        if rules not in ("auto", *RULES):
            raise InputError(f"the rules must be one of {', '.join(RULES)}")
        komi = (0.5 if handicap else 7.5) if komi is None else komi
        if not abs(komi) <= MAX_KOMI:
            raise InputError(f"komi must be from {-MAX_KOMI:g} to {MAX_KOMI:g}")
        position = Position.empty(size)
        if handicap:
            position = position.with_handicap(free_handicap(size, handicap))
        # People agree on dead stones, so nobody needs to capture them.
        return GoBoard(Situation(position, komi, rules_for(rules, komi), "never"))

    @property
    def position(self) -> Position:
        return self.situation.position

    @property
    def seat(self) -> int:
        return self.position.to_move - BLACK

    @property
    def last_move(self) -> int | None:
        return self.position.last_move if self.position.previous else None

    def parse(self, text: str) -> int:
        plain = "".join(unicodedata.normalize("NFKC", text).split()).replace("-", "")
        if plain[:1] in "Ii" and plain[1:].isdecimal():
            raise InputError("there is no column I: J comes after H")
        return parse_vertex(plain, self.position.size)

    def name(self, move: int) -> str:
        return vertex(move)

    def play(self, move: int) -> GoBoard:
        after = self.position.play(self.position.to_move, move, self.situation.rules)
        return GoBoard(replace(self.situation, position=after))

    def legal_moves(self) -> list[int]:
        position, rules = self.position, self.situation.rules
        points = (*board_points(position.size), PASS)
        return [point for point in points if position.is_legal(position.to_move, point, rules)]

    def outcome(self) -> None:
        """Only a search can tell which stones are dead, so `judge` gives the result."""

    def is_over(self) -> bool:
        return self.position.passes == 2

    def judge(self, player: GoPlayer) -> tuple[Outcome | None, frozenset[int]]:
        if not self.is_over():
            return None, frozenset()
        all_alive = self.situation.rules.all_alive
        dead = frozenset[int]() if all_alive else player.verdict(self.situation).dead
        margin = player.score(self.situation)
        winner = int(margin < 0) if margin else None
        how = f"by {abs(margin):g} point{'s' * (abs(margin) != 1)}" if margin else "on the count"
        return Outcome(winner, how, margin), dead

    def cells(self) -> bytes:
        cells = self.position.cells
        return bytes(cells[point] % EMPTY for point in board_points(self.position.size))

    def path(self, move: int) -> tuple[None, int | None]:
        return None, None if move == PASS else board_points(self.position.size).index(move)

    def search(self, player: GoPlayer, budget: Budget, moves: int = 1) -> list[Valued]:
        player.analyze(self.situation, budget)
        return [Valued(found, found.value, found.lead) for found in player.candidates()]

    def merit(self, move: Valued) -> float:
        """Points tell moves apart once the win rate no longer does."""
        return move.win_rate / LEAST_LOSS + (move.score or 0.0) / self.least_score_loss

    def choose(self, player: GoPlayer, budget: Budget) -> int | None:
        move = player.choose_move(self.situation, budget)
        return None if move == RESIGN else move

    def ownership(self, player: GoPlayer, playouts: int) -> list[float]:
        """Return each cell's likely owner, from -1 for White to 1 for Black."""
        verdict = player.estimate(self.situation, playouts)
        return [verdict.ownership[point] for point in board_points(self.position.size)]
