"""What a search on a network has found, under KataGo's names and for either side."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...engine.go.rules.points import PASS, board_points, vertex
from ...engine.go.rules.scoring import SIGN

if TYPE_CHECKING:
    from ...engine.go.convnet.outputs import Outputs
    from ...engine.native.kernel import Array
    from ...engine.search.candidates import Candidate

DIGITS = 6


class Figures:
    """`outputs` are the network's at the root. Rates and points come out as `viewer`'s."""

    def __init__(self, outputs: Outputs, viewer: int) -> None:
        self._outputs, self._viewer = outputs, viewer
        self._size = outputs.situation.position.size
        self._sign = SIGN[viewer] * SIGN[outputs.situation.position.to_move]
        self._raw_rate = 0.5 + (outputs["win"] - outputs["loss"]) / 2

    def move(self, move: Candidate, order: int) -> dict[str, Any]:
        """A move with no visit has the network's own view of the position."""
        rate, lead, reward = self._raw_rate, self._outputs["lead"], self._raw_rate
        if move.lead is not None:
            rate, lead, reward = move.value, move.lead, move.reward
        doubt = rate - move.lower_bound
        return {
            "move": vertex(move.move),
            "visits": move.visits,
            "edgeVisits": move.visits,
            **self._values(rate, lead, reward),
            "prior": round(move.prior, DIGITS),
            "lcb": self._rate(move.lower_bound),
            "utilityLcb": self._signed(2 * (reward - doubt) - 1),
            "weight": move.visits,
            "order": order,
            "pv": [vertex(each) for each in move.line],
        }

    def root(self, moves: Sequence[Candidate]) -> dict[str, Any]:
        """Return the means over all of the moves' visits, and the network's own view."""
        outputs, visits = self._outputs, sum(move.visits for move in moves)
        means = self._raw_rate, outputs["lead"], self._raw_rate
        if visits:
            sums = [
                (m.visits * m.value, m.visits * (m.lead or 0), m.visits * m.reward) for m in moves
            ]
            means = (sum(column) / visits for column in zip(*sums, strict=True))
        time_left, rate_error, score_error = outputs.uncertainties() or (-1.0, -2.0, -1.0)
        return {
            "visits": visits + 1,
            **self._values(*means),
            "weight": visits + 1,
            "rawWinrate": self._rate(self._raw_rate),
            "rawLead": self._signed(outputs["lead"]),
            "rawScoreSelfplay": self._signed(outputs["score"]),
            "rawScoreSelfplayStdev": round(outputs["deviation"], DIGITS),
            "rawNoResultProb": round(no_result(outputs), DIGITS),
            "rawStWrError": round(rate_error / 2, DIGITS),  # the network's is for a range of 2
            "rawStScoreError": round(score_error, DIGITS),
            "rawVarTimeLeft": round(time_left, DIGITS),
        }

    def ownership(self, blacks: Array) -> list[float]:
        """Return it in reading order."""
        return (SIGN[self._viewer] * blacks[list(board_points(self._size))]).round(4).tolist()

    def policy(self) -> list[float]:
        """Return it in reading order and then for a pass, with -1 for an illegal move."""
        policy = self._outputs.policy()
        return [policy.get(move, -1.0) for move in (*board_points(self._size), PASS)]

    def _values(self, rate: float, lead: float, reward: float) -> dict[str, float]:
        """The tree keeps only a lead, so the score's mean and deviation draw on the root's."""
        outputs = self._outputs
        return {
            "utility": self._signed(2 * reward - 1),
            "winrate": self._rate(rate),
            "scoreMean": self._signed(lead),
            "scoreStdev": round(outputs["deviation"], DIGITS),
            "scoreLead": self._signed(lead),
            "scoreSelfplay": self._signed(lead + outputs["score"] - outputs["lead"]),
        }

    def _rate(self, movers: float) -> float:
        return round(0.5 + self._sign * (movers - 0.5), DIGITS)

    def _signed(self, movers: float) -> float:
        return round(self._sign * movers, DIGITS)


def no_result(outputs: Outputs) -> float:
    return max(1 - outputs["win"] - outputs["loss"], 0.0)
