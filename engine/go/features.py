"""The features of a move, and which of them each of the two models uses.

A move has one value in each group, and its strength is the product of their weights. A weights
file holds one array for each model and group, named like `prior.pattern`.
"""

from typing import Any

import numpy as np

from ..models.checks import FeatureSets, Numbers, Strengths
from .evaluation.ranker_shape import RANKER_ARRAYS

FEATURE_SET = "go-patterns-1"  # both models
NETWORK_SET = "go-network-1"  # the move ranker, for better priors: see `evaluation.ranker_shape`
POLICY_SET = "go-policy-1"  # a playout policy alone, in which a weight of 0 has a meaning
# A user's file takes over from the shipped arrays whose names begin so.
REPLACES = {FEATURE_SET: ("network.", "policy.")}

NONE = 0

# Replies to the last move. A point that is several of these counts as the highest.
GAIN_LIBERTIES = 1  # extends a chain just cut to two liberties, to three or more
CATCH_LAST = 2  # an atari that catches the last move's chain
NAKADE = 3  # the vital point of an eye space beside the last move
CAPTURE_LAST = 4  # captures the last move's chain
RELIEVE = 5  # captures a neighbour of a chain just cut to two liberties
EXTEND_INTO_LADDER = 6  # as EXTEND, but a ladder catches it
# Features 6 down to 2 of the paper on UCT balancing. Its feature 1 is the group `near`.
WIN_RACE = 7  # catches a two-liberty neighbour of a chain just cut to two liberties
EXTEND_INTO_ATARI = 8  # as EXTEND, but it stays in atari
EXTEND = 9  # extends a chain just put in atari
CAPTURE_INTO_ATARI = 10  # as CAPTURE_TO_SAVE, but the chain stays in atari
CAPTURE_TO_SAVE = 11  # captures a neighbour of a chain just put in atari

# Moves that capture nothing and leave their own chain in atari.
THROW_IN = 1  # a single stone
DEAD_SHAPE = 2  # a sacrifice that leaves one eye
BAD_SELF_ATARI = 3  # any other; our own playouts never play it, which keeps a seki alive

FAR = 18  # distances are dx + dy + max(dx, dy), up to this

# Each group's number of values, in the order in which `priors.describe_move` writes them.
GROUPS = {
    "pattern": 1 << 20,  # the 3x3 pattern, with ataris
    "cross": 1 << 16,  # the two points in each straight direction
    "knight": 1 << 16,  # the eight points a knight's move away
    "near": 2,  # touches the last move, or is a reply to it
    "reply": 12,
    "self_atari": 4,
    "contact": 5 * 5 * 3,  # fewest liberties of an own and an enemy neighbour; liberties after
    "capture": 5,  # by size
    "escape": 5 * 2,  # by the size of the chain in atari, and whether a ladder catches it
    "atari": 5 * 2,  # likewise, for the enemy chain put in atari
    "last_move": FAR + 1,
    "move_before": FAR + 1,
    "place": 3 * 2 * 10 * 10,  # the board's size, whether it is nearly empty, the two lines
}
# The place of each group in a move's values.
PATTERN, CROSS, KNIGHT, NEAR, REPLY, SELF_ATARI, CONTACT, *_REST = range(len(GROUPS))
CAPTURE, ESCAPE, ATARI, LAST_MOVE, MOVE_BEFORE, PLACE = _REST
MODELS = {
    "playout": ("pattern", "near", "reply", "self_atari"),
    "prior": tuple(group for group in GROUPS if group != "near"),
}
# A POLICY_SET's groups. `near` is: far; on a side of the last move, or a reply to it; on a corner.
# A `reply` of 0 is not a feature, and a `self_atari` of 0 is never played.
POLICY_GROUPS = {group: GROUPS[group] for group in MODELS["playout"]} | {"near": 3}

FEATURE_SETS: FeatureSets = {
    FEATURE_SET: {
        f"{model}.{group}": Strengths((GROUPS[group],))
        for model, groups in MODELS.items()
        for group in groups
    },
    NETWORK_SET: {
        f"network.{name}": Numbers((size,), dtype) for name, (dtype, size) in RANKER_ARRAYS.items()
    },
    POLICY_SET: {
        f"policy.{group}": Strengths((size,), may_be_zero=group in ("reply", "self_atari"))
        for group, size in POLICY_GROUPS.items()
    },
}


def neutral_weights() -> dict[str, Any]:
    """Return weights that prefer nothing."""
    declared = FEATURE_SETS[FEATURE_SET]
    return {name: np.ones(each.shape, np.float32) for name, each in declared.items()}
