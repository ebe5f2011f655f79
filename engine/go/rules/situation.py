"""A position together with the terms on which it is played."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from .points import AROUND, BLACK, EMPTY, PASS, SIDES, WHITE, board_points, opponent
from .position import Position
from .rule_sets import RULES, Rules
from .scoring import compensation, score


@dataclass(frozen=True)
class Situation:
    position: Position
    komi: float = 7.5
    rules: Rules = RULES["chinese"]
    capture_dead: str = "auto"  # as the setting of that name

    def score(
        self,
        dead: Collection[int] = (),
        seki: Collection[int] = (),
        ownership: Sequence[float] | None = None,
    ) -> float:
        """Return Black's margin."""
        if self.rules.all_alive:
            return score(self.position, self.rules, self.komi)
        return score(self.position, self.rules, self.komi, dead, seki, ownership)

    @property
    def must_clear(self) -> bool:
        """Whether every dead stone has to be captured before the game ends."""
        return self.capture_dead == "always" or self.rules.all_alive

    @property
    def offset(self) -> float:
        """All that is taken off Black's area to give the score."""
        position = self.position
        offset = self.komi + compensation(position, self.rules)
        if self.rules.scoring == "territory":
            # Territory is area less the stones played, and those are on the board or prisoners.
            by_black, by_white = position.prisoners
            offset += (
                position.cells.count(BLACK) - position.cells.count(WHITE) + by_white - by_black
            )
        return offset

    def counted_otherwise(self) -> Situation:
        """Return the game under territory scoring if it has area scoring, and the reverse."""
        return replace(self, rules=RULES["japanese" if self.rules.scoring == "area" else "chinese"])

    def moves_left(self) -> float:
        """Estimate how many more moves the side to move will have to think about."""
        return max(0.4 * self.position.cells.count(EMPTY), self.position.size + 3)

    def moves_since(self, earlier: Situation) -> list[int] | None:
        """Return the alternating moves that lead here on the same terms, if there are such."""
        if (self.komi, self.rules) != (earlier.komi, earlier.rules):
            return None
        start, moves = earlier.position, list[int]()
        for at in self.position.history():
            # `with_turn` makes copies, so the same position need not be the same object.
            if at.previous is start.previous and at.cells is start.cells:
                return moves[::-1] if at.to_move == start.to_move else None
            if at.previous is None or at.previous.to_move == at.to_move:
                return None
            moves.append(at.last_move)
        return None

    def unsearched_move(self) -> int:
        """Return a legal move in open space, for when the clock can't wait for the compiler."""
        position, color = self.position, self.position.to_move
        cells = position.cells

        def is_open(point: int) -> bool:
            return any(cells[point + step] in (EMPTY, opponent(color)) for step in SIDES)

        def space(point: int) -> int:
            return sum(cells[point + step] == EMPTY for step in AROUND)

        points = sorted(filter(is_open, board_points(position.size)), key=space, reverse=True)
        strictest = replace(self.rules, ko="positional")
        return next((point for point in points if position.is_legal(color, point, strictest)), PASS)
