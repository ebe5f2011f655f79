"""What each move of a searched game lost, and which of them are its turning points."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isqrt
from typing import Any

from ...engine.search.budget import Budget
from ..boards.board import LEAST_LOSS, Board
from ..boards.records.recorded import Recorded
from .findings import Finding, line_of

MOST_TURNING_POINTS = 8  # and any further blunders
GRADES = {"blunder": 4, "mistake": 2, "inaccuracy": 1}  # by the least severity


@dataclass(frozen=True)
class Ply:
    """A move of the game. Its figures are those of the side that played it."""

    number: int
    board: Board[Any]
    move: int
    before: Finding
    after: Finding

    @property
    def win_rates(self) -> tuple[float, float]:
        seat = self.board.seat
        return self.before.for_seat(seat)[0], self.after.for_seat(seat)[0]

    @property
    def scores(self) -> tuple[float, float] | None:
        before, after = (each.for_seat(self.board.seat)[1] for each in (self.before, self.after))
        return None if before is None or after is None else (before, after)

    @property
    def is_exact(self) -> bool:
        return self.before.is_exact and self.after.is_exact

    @property
    def best(self) -> int:
        return self.before.candidates[0].move if self.before.candidates else self.move

    @property
    def line(self) -> tuple[int, ...]:
        """The best move and what follows it."""
        return line_of(self.board, self.before.candidates[0]) if self.before.candidates else ()

    @property
    def loss(self) -> float:
        """A fall after the search's own choice is the search's error, not the player's."""
        before, after = self.win_rates
        return 0.0 if self.move == self.best else max(before - after, 0.0)

    @property
    def score_loss(self) -> float | None:
        if not (scores := self.scores):
            return None
        return 0.0 if self.move == self.best else max(self.board.fall(*scores), 0.0)

    @cached_property
    def severity(self) -> float:
        """The larger of the two losses, each in multiples of the least that is marked."""
        return max(self.loss / LEAST_LOSS, (self.score_loss or 0) / self.board.least_score_loss)

    @property
    def grade(self) -> str | None:
        return next((grade for grade, least in GRADES.items() if self.severity >= least), None)

    def falls(self, arrow: str) -> list[str]:
        """Return the win rate before and after the move, and likewise the score if there is one."""
        texts = [[f"{rate:.0%}" for rate in self.win_rates]]
        if scores := self.scores:
            are_exact = self.before.is_exact, self.after.is_exact
            texts.append(list(map(self.board.score_text, scores, are_exact)))
        return [f" {arrow} ".join(pair) for pair in texts]


@dataclass(frozen=True)
class Standard:
    """How far an evaluator is searched and believed."""

    glance: Budget  # for each position, unless a budget is given
    second_look: Budget  # likewise, for each of a suspect's three searches
    least_severity: float = 1  # of a turning point
    least_lead_loss: float = 0  # likewise, in Go's points for each row of the board
    advice: str = ""

    def marks(self, ply: Ply) -> bool:
        least = self.least_lead_loss and self.least_lead_loss * isqrt(len(ply.board.cells()))
        return ply.severity >= self.least_severity and (ply.score_loss or 0) >= least


USUAL = Standard(Budget(seconds=0.25), Budget(seconds=1.0))
# Calibrated against KataGo's b10c128. In a close game, an error of a few points in this network's
# lead is enough to swing its win rate, so a fall in the win rate alone is not believed.
SHIPPED_GO_NETWORK = Standard(
    Budget(seconds=0.1),
    Budget(seconds=0.4),
    least_severity=2,
    least_lead_loss=0.16,
    advice="The shipped network marks only mistakes and blunders. "
    'The command "sakiyomi download go" adds a stronger one, which also marks inaccuracies.',
)


def costliest(plies: Sequence[Ply], standard: Standard) -> list[Ply]:
    worst = sorted(filter(standard.marks, plies), key=lambda ply: -ply.severity)
    return [ply for n, ply in enumerate(worst) if n < MOST_TURNING_POINTS or ply.grade == "blunder"]


@dataclass(frozen=True)
class Review:
    game: Recorded
    findings: Sequence[Finding]  # one for each board
    compared: Collection[int] = ()  # the numbers of the moves that a second look has judged
    engine: str = ""  # the player's description
    standard: Standard = USUAL

    @property
    def credit(self) -> str:
        return f"Sakiyomi reviewed it with {self.engine}."

    @property
    def remarks(self) -> list[str]:
        """What a reader must know besides the figures, each with the positions that it is about."""
        where = defaultdict[str, list[str]](list)
        for number, finding in enumerate(self.findings, 1):
            where[finding.remark].append(str(number))
        return [
            f"At move {', '.join(numbers)}: {remark}" if self.plies else remark
            for remark, numbers in where.items()
            if remark
        ]

    @cached_property
    def plies(self) -> list[Ply]:
        parts = zip(
            self.game.boards, self.game.moves, self.findings, self.findings[1:], strict=False
        )
        return [Ply(number, *part) for number, part in enumerate(parts, 1)]

    @cached_property
    def turning_points(self) -> dict[int, Ply]:
        """The costliest moves by their numbers, in the game's order."""
        compared = [ply for ply in self.plies if ply.number in self.compared]
        kept = costliest(compared, self.standard)
        return {ply.number: ply for ply in sorted(kept, key=lambda ply: ply.number)}
