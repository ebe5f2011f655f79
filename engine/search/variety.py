"""Choosing among near-equal moves, so that games differ even where a search always repeats."""

from __future__ import annotations

import math
from random import Random
from typing import TYPE_CHECKING

from .settings import Setting

if TYPE_CHECKING:
    from .candidates import Candidate

VARIETY = Setting(
    "variety",
    float,
    0.0,
    "The reward that an opening move may give up, so that games differ.",
    0,
    1,
)
# A move's value is believed once it has a share of the best move's visits, or a multiple of their
# root. PUCT gives a near-equal move no more than that in a long search.
LEAST_SHARE, LEAST_ROOTS = 0.1, 2.0


def varied_move(moves: list[Candidate], variety: float, minimax: float, rng: Random) -> Candidate:
    """Draw one of the moves, which are best first, that is worth nearly as much as the best.

    In an even game it gives up at most `variety` of the reward. That shrinks as the reward nears 0
    or 1, where a small difference is a large mistake. `minimax` is the setting of that name.
    """

    def worth(move: Candidate) -> float:
        return move.reward + minimax * (move.minimax - move.reward)

    best = moves[0]
    if best.proven or not best.visits:
        return best
    least = worth(best) - variety * 4 * best.reward * (1 - best.reward)
    visits = min(LEAST_SHARE * best.visits, LEAST_ROOTS * math.sqrt(best.visits))
    read = [move for move in moves if not move.proven and move.visits >= visits]
    near = [move for move in read if worth(move) >= least] or [best]
    return rng.choices(near, [math.sqrt(move.visits) for move in near])[0]
