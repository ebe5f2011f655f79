"""Othello as a `Board`."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ...engine.othello.rules.position import BLACK, PASS, SQUARES, Position, move_name, parse_move
from ...engine.othello.rules.situation import Situation
from ...engine.search.budget import Budget
from .board import MOST_CANDIDATES, Board, Outcome, Study, Valued, given_budget, logistic

if TYPE_CHECKING:
    from ...engine.othello.player import OthelloPlayer
    from ...engine.search.candidates import Candidate

# A win rate is logistic in the margin. Its scale is nominal: 6 discs at first, and 1 at the end.
LAST_SCALE, SCALE_A_SQUARE = 1.0, 1 / 12
ALWAYS_SOLVED = 20  # empty squares
OFTEN_SOLVED, LONG_SOLVE = 24, Budget(seconds=60.0)  # for a position by itself
LINE_SECONDS = 10.0  # for a solved line, which usually takes a millisecond


@dataclass(frozen=True)
class OthelloBoard(Board["OthelloPlayer"]):
    """A cell holds 1 for a black disc and 2 for a white one."""

    position: Position = field(default_factory=Position)
    game = "othello"
    title = "Othello"
    unit, least_score_loss = "discs", 4
    valued_moves, lists_all = MOST_CANDIDATES, True

    @property
    def seat(self) -> int:
        return self.position.to_move - BLACK

    @property
    def last_move(self) -> int | None:
        return self.position.last_move if self.position.previous else None

    def parse(self, text: str) -> int:
        return parse_move("".join(unicodedata.normalize("NFKC", text).split()))

    def name(self, move: int) -> str:
        return move_name(move)

    def play(self, move: int) -> OthelloBoard:
        """A forced pass may be left out."""
        return OthelloBoard(self.position.play_next(move))

    def legal_moves(self) -> list[int]:
        return self.position.legal_moves()

    def outcome(self) -> Outcome | None:
        if not self.position.is_over():
            return None
        margin = self.position.margin()
        discs = f"{(SQUARES + abs(margin)) // 2} to {(SQUARES - abs(margin)) // 2}"
        return Outcome(int(margin < 0) if margin else None, discs, margin)

    def must_pass(self) -> bool:
        return self.position.must_pass()

    def cells(self) -> bytes:
        return bytes(map(self.position.color_at, range(SQUARES)))

    def path(self, move: int) -> tuple[None, int | None]:
        return None, None if move == PASS else move

    def search(self, player: OthelloPlayer, budget: Budget, moves: int = 1) -> list[Valued]:
        player.analyze(Situation(self.position), budget, moves=moves)
        return [self._valued(player, found) for found in player.candidates()]

    def choose(self, player: OthelloPlayer, budget: Budget) -> int:
        return player.choose_move(Situation(self.position), budget)

    def budget(self, player: OthelloPlayer, usual: Budget) -> Budget:
        solves = player.settings["root_solve"] and self.position.empties <= ALWAYS_SOLVED
        return Budget() if solves else usual

    def study(self, player: OthelloPlayer, budget: Budget) -> Study:
        """Every legal move, by its margin. Those that too small a budget left out come last."""
        may_solve = player.settings["root_solve"] and not given_budget(player.settings)
        if may_solve and ALWAYS_SOLVED < self.position.empties <= OFTEN_SOLVED:
            budget = LONG_SOLVE
        moves = self.search(player, budget, len(self.legal_moves()))
        unsearched = [move for move in moves if not (move.found.visits or move.found.proven)]
        searched = sorted((m for m in moves if m not in unsearched), key=self.merit, reverse=True)
        return Study(searched + [replace(move, win_rate=0.5, score=None) for move in unsearched])

    def basis(self, move: Valued) -> str:
        return "not searched" if move.score is None else "exact" if move.is_exact else "estimate"

    def score_text(self, score: float, is_exact: bool = False) -> str:
        return f"{round(score):+}" if is_exact else f"~{round(score, 1) + 0.0:+.1f}"

    def _valued(self, player: OthelloPlayer, found: Candidate) -> Valued:
        margin = player.margin(found)
        if not player.settings["disc_scale"]:  # only wins were counted
            return Valued(found, found.value, margin)
        if player.is_exact(found):
            found = replace(found, line=player.whole_line(self.position, found, LINE_SECONDS))
            return Valued(found, 0.5 + 0.5 * ((margin > 0) - (margin < 0)), margin, is_exact=True)
        scale = LAST_SCALE + SCALE_A_SQUARE * self.position.empties
        return Valued(found, logistic(margin / scale), margin)
