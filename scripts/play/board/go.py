"""Go against a person, who may be new to it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from ....engine.go.rules.points import BLACK, WHITE, board_points
from ....engine.go.rules.scoring import SIGN, compensation, counted_points
from ....engine.go.rules.situation import Situation
from ....engine.player import Player
from ....engine.search.budget import Budget
from ....engine.search.levels import LEVELS, Level
from ....protocols.text import counted
from ...boards.board import SIDES, Board
from ...boards.diagrams import go_picture
from ...boards.go import GoBoard
from ...cli.console import Style
from .game import BoardGame
from .record import Seating

if TYPE_CHECKING:
    from ....engine.go.player import GoPlayer

# A network's first choice beats most people, so for the same level it searches less and errs more.
NETWORK_LEVELS = LEVELS | {
    "beginner": Level(4, 1.0),
    "easy": Level(4, 0.7),
    "medium": Level(8, 0.35),
    "hard": Level(30, 0.1),
}
PLAYOUTS, NETWORK_BUDGET = 1000, Budget(30)  # for an estimate of the score
CLEAR = 0.6  # the ownership from which a point is shown as one side's
_SCORED = {
    "area": "each of your stones and each empty point that only they surround",
    "territory": "each empty point that only your stones surround, and each stone that you took",
}


def _rules(situation: Situation) -> str:
    rules = situation.rules
    dead = "Stones that can't escape capture are then taken off"
    if rules.all_alive:
        dead = "Every stone on the board then lives, so capture first"
    extra = compensation(situation.position, rules)
    for_handicap = f", and {extra} for the handicap stones" * bool(extra)
    return (
        "Take turns to place a stone on an empty point. Stones that touch along the lines form a "
        "group, and a group with no empty point beside it is captured; one that keeps two separate "
        "spaces of its own (eyes) can't be. A move may not bring back the position before the last "
        "one (ko). Pass when there is nothing left to gain: two passes end the game. "
        f"{dead}. You get a point for {_SCORED[rules.scoring]}. "
        f"White adds {situation.komi:g} (komi){for_handicap}."
    )


class GoGame(BoardGame):
    def __init__(
        self, boards: Sequence[Board], seating: Seating, player: Player[Any], style: Style
    ) -> None:
        super().__init__(boards, seating, player, style)
        self._go_player = cast("GoPlayer", player)
        self.rules = _rules(cast(GoBoard, self._board).situation)

    def _levels(self) -> Mapping[str, Level]:
        return LEVELS if self._go_player.uses_playouts else NETWORK_LEVELS

    def own_commands(self) -> dict[str, tuple[str, Callable[[], str]]]:
        return {"score": ("whose points are whose, and who leads", self._score)}

    def _score(self) -> str:
        """Return the count of a finished game, and otherwise an estimate."""
        board, player = cast(GoBoard, self._board), self._go_player
        if board.is_over():
            verdict, rules = player.verdict(board.situation), board.situation.rules
            owners = counted_points(
                board.position, rules, self._dead, verdict.seki, verdict.ownership
            )
            return self._marked(self._dead, owners, self.result())
        lead, points = None, board_points(board.position.size)
        if player.uses_playouts:
            verdict = player.estimate(board.situation, PLAYOUTS)
        else:
            best, *_ = board.search(player, NETWORK_BUDGET)
            verdict = player.estimate(board.situation, PLAYOUTS)  # as that search has refined it
            lead = (best.score or 0.0) * SIGN[board.position.to_move]
        owners = {
            point: color
            for point in points
            for color in (BLACK, WHITE)
            if SIGN[color] * verdict.ownership[point] > CLEAR
        }
        if lead is None or len(owners) == len(points):  # count as the picture shows
            shares = (SIGN[owners[at]] if at in owners else verdict.ownership[at] for at in points)
            lead = sum(shares) - board.situation.offset
        undecided = counted(len(points) - len(owners), "point")
        estimate = f"{self._standing(round(lead))}, with komi. Undecided: {undecided}."
        return self._marked(verdict.dead & owners.keys(), owners, estimate)

    def _marked(self, dead: Collection[int], owners: Mapping[int, int], result: object) -> str:
        lines = (
            go_picture(cast(GoBoard, self._board), self._style, dead, owners),
            "Points marked b look like Black's, and w like White's; x and o are dead stones.",
            result,
        )
        return "\n".join(map(str, lines))

    def _standing(self, lead: int) -> str:
        """`lead` is Black's."""
        leader = SIDES[lead < 0] + " (you)" * ((lead < 0) == self._seat)
        points = counted(abs(lead), "point")
        return f"{leader} leads by about {points}" if lead else "It is about even"
