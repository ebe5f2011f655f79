"""The score of a game, by a network.

Players stop before the neutral points are filled, though filling them can force connections that
cost points. So the network's first choices finish the game, and then the board is counted.
"""

from collections.abc import Callable
from dataclasses import replace

from ..rules.position import Position
from ..rules.seki import shared_liberties
from ..rules.situation import Situation
from ..rules.verdict import Verdict, dead_stones, verdict_of
from .outputs import Outputs

MOST_CLOSING_MOVES = 60
TOLERANCE = 3  # points; if finishing changes more than this, it has started a fight

Network = Callable[[Situation, int], Outputs]  # takes a symmetry


def judge(position: Position, ownership: list[float], is_glance: bool = False) -> Verdict:
    shared = shared_liberties(position, dead_stones(position, ownership))
    return verdict_of(position, ownership, shared, is_glance)


def _is_near_end(position: Position, verdict: Verdict) -> bool:
    return verdict.unsettled <= position.size**2 / 4


def _finished_count(network: Network, situation: Situation, lead: float) -> float | None:
    even = replace(situation, komi=situation.komi + round(lead))  # so that every point matters
    for number in range(MOST_CLOSING_MOVES):
        position, outputs = even.position, network(even, number % 8)
        after = position.play(position.to_move, outputs.favorite(), even.rules)
        if after.passes == 2:
            verdict = judge(position, outputs.ownership.tolist())
            finished = replace(situation, position=position)
            return finished.score(verdict.dead, verdict.seki, verdict.ownership)
        even = replace(even, position=after)
    return None


def final_score(network: Network, situation: Situation, verdict: Verdict, lead: float) -> float:
    """Return Black's margin. For a game that is far from over, that is the search's `lead`."""
    position, rules = situation.position, situation.rules
    as_it_stands = situation.score(verdict.dead, verdict.seki, verdict.ownership)
    is_closed = not verdict.has_open_border and _is_near_end(position, verdict)
    is_ended = position.passes == 2 or is_closed
    needs_filling = verdict.dame > 0 and rules.scoring == "territory"
    if rules.all_alive or (is_ended and not needs_filling):
        return as_it_stands
    afresh = replace(situation, position=position.with_setup(()))  # with no passes behind it
    # Once the game has ended, an invasion that the network would still try is none of the count.
    expected = as_it_stands if is_ended else round(lead + situation.komi) - situation.komi
    count = _finished_count(network, afresh, lead) if _is_near_end(position, verdict) else None
    return count if count is not None and abs(count - expected) <= TOLERANCE else expected
