"""The policies' tables of weights. Each is its start in one vector, and then its shape.

A rank counts from the weakest in the order in force, but the 8 is always 5; the joker is 13.
An action is a rank and a kind: a lead or an answer of a single, a pair, a larger group or a
sequence, or a pass on a single or on anything else. A phase is a lead, an answer or a pass.
`play_features` and `gift_features` say what indexes each table.
"""

import math

from ..models.checks import Chances, FeatureSets, Numbers
from .rules.cards import SEATS

FEATURE_SET = "daifugo-tables-1"

RANKS, KINDS, PHASES = 14, 10, 3
ACTIONS = KINDS * RANKS

_sizes: list[int] = []


def _table(*shape: int) -> tuple[int, ...]:
    _sizes.append(math.prod(shape))
    return (sum(_sizes[:-1]), *shape)


# The hand that is left.
KEPT = _table(ACTIONS, 2, 13, 4, 2)
KEPT_RUNS = _table(2, 13, 3, 2)
PLAN = _table(PHASES, 4, 7, 5, 4, 2)
ENDS = _table(3, RANKS, RANKS, 3)
WEAKEST = _table(PHASES, RANKS, RANKS)
MEAN = _table(PHASES, 25, 5)
JOKERS = _table(PHASES, 4, 3, 6, 2)
PLAYS = _table(ACTIONS, 8)
# The move.
SPENT = _table(2, RANKS, 4, 5, 2, 2)
STEP = _table(4, RANKS, RANKS)
SUITS = _table(KINDS, 16, 5)
ORDER = _table(2, 2, SEATS, 13)
# The unseen cards.
TOPS = _table(ACTIONS, 4, 4, 3)
RISK = _table(ACTIONS, 8)
CONTROL = _table(KINDS, 8, 3, 5, 2)
STAGE = _table(ACTIONS, 6)
# The other players.
URGENCY = _table(PHASES, 3, 5, 5, 4)
NEXT = _table(KINDS, 4, 6, 3)
SHORTEST = _table(KINDS, 4, 5, 4)
OWNER = _table(SEATS, 6, 5, 2, 4)

# The exchange.
GIVEN_KEPT = _table(2, RANKS, 3, 13, 4, 2)
GIVEN = _table(2, RANKS, 4, 4)
GIVEN_NEIGHBOURS = _table(RANKS, 16, 2)
GIVEN_SUIT = _table(RANKS, 4, 2)
GIVEN_PAIR = _table(RANKS, RANKS, 2)
GIFT_PLAN = _table(2, 10, 7, 2)
GIFT_WEAKEST = _table(2, RANKS, 4, 2)
SIZE = sum(_sizes)

# `policy` is the player's own, and `model` is what it expects of the others. `class_changes` has
# the chance of each place, for each class.
FEATURE_SETS: FeatureSets = {
    FEATURE_SET: {
        "policy": Numbers((SIZE,)),
        "model": Numbers((SIZE,)),
        "class_changes": Chances((SEATS, SEATS)),
    }
}
