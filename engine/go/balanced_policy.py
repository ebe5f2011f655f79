"""Go's playout policy as one vector of log weights, for `learning.balancing`.

Features that are the same but for symmetry share a weight. So do those that the paper on UCT
balancing doesn't tell apart, when its features are asked for.
"""

import math
from collections.abc import Mapping

import numpy as np

from ..native.kernel import Array, Record, new_record
from . import features as kinds
from .features import POLICY_GROUPS
from .learning_game import FEATURE_COUNT, LEARNING_GO, NEAR, REPLY, ROOT, SELF_ATARI
from .policy import (
    HEAVIEST,
    fill_boosts,
    fill_policy,
    fill_priors,
    playout_weights,
    uniform_playouts,
)
from .root import load_root
from .situation import Situation
from .symmetry import plain_pattern_classes, possible_patterns, swap_colors, value_classes

PATTERN_REACH = math.log(HEAVIEST) / 2  # how far a pattern's log weight may lie from 0

# The paper's features 1 to 6, each with those of ours that it covers.
PAPER_FEATURES = (
    (NEAR + 1, NEAR + 2),
    (REPLY + kinds.CAPTURE_TO_SAVE,),
    (REPLY + kinds.CAPTURE_INTO_ATARI,),
    (REPLY + kinds.EXTEND, REPLY + kinds.EXTEND_INTO_LADDER),
    (REPLY + kinds.EXTEND_INTO_ATARI,),
    (REPLY + kinds.WIN_RACE,),
)


class BalancedPolicy:
    """With `paper`, it has that paper's features and begins uniform. Else it has all of those that
    `weights` use, and begins with them. Either way, a search has their simple priors."""

    game = LEARNING_GO

    def __init__(self, weights: Mapping[str, Array], paper: bool) -> None:
        self._source = weights
        groups = uniform_playouts() if paper else playout_weights(weights)
        if paper:
            groups["reply"][1 : kinds.EXTEND_INTO_LADDER] = 0
        codes = possible_patterns()
        # What isn't learned keeps these strengths. Patterns are centred, and the rest are ratios.
        top = groups["pattern"][codes].max() / (1 if paper else math.exp(PATTERN_REACH - 1))
        self._fixed = np.concatenate(
            [each / (top if name == "pattern" else each[0] or 1) for name, each in groups.items()]
        )
        others = [
            each for each in range(NEAR, FEATURE_COUNT) if each not in (NEAR, REPLY, SELF_ATARI)
        ]
        shared = PAPER_FEATURES if paper else [(each,) for each in others if self._fixed[each]]
        classes = (plain_pattern_classes() if paper else value_classes("pattern"))[codes]
        classes = len(shared) + np.unique(classes, return_inverse=True)[1]
        # The features that are learned, and the weight of each. Patterns come last.
        self._features = np.concatenate([*shared, codes])
        self._owners = np.concatenate(
            [np.repeat(range(len(shared)), list(map(len, shared))), classes]
        )
        self._tactics = len(self._features) - len(codes)
        self._white_places = codes.searchsorted(swap_colors(codes))
        self._bounds = self._find_bounds()
        self.first_weights = np.zeros(self._owners.max() + 1)
        self.first_weights[self._owners] = np.log(self._fixed[self._features])
        self.first_weights = self.bounded(self.first_weights)

    def new_root(self) -> Record:
        root = new_record(ROOT)
        fill_policy(root["policy"], self.arrays(self.first_weights))
        fill_priors(root["policy"], self._source)
        return root

    def load(self, root: Record, weights: Array, position: Situation) -> None:
        strengths, tactics = np.exp(weights)[self._owners], self._tactics
        boosts = self._fixed[NEAR:].copy()
        boosts[self._features[:tactics] - NEAR] = strengths[:tactics]
        fill_boosts(root["policy"], *np.split(boosts, [REPLY - NEAR, SELF_ATARI - NEAR]))
        table, codes = root["policy"]["pattern_weights"], self._features[tactics:]
        scaled = np.ceil(strengths[tactics:] * math.exp(PATTERN_REACH)).astype(np.int64)
        old = table[codes]  # a move that is not sensible has no weight, and gets none
        table[codes] = (
            scaled * (old << 32 != 0) | scaled[self._white_places] * (old >> 32 != 0) << 32
        )
        load_root(root, position)

    def take_gradient(self, root: Record) -> Array:
        sums = root["gradient"]["sums"]
        gradient = np.bincount(self._owners, sums[self._features])
        sums[self._features] = 0
        return gradient

    def bounded(self, weights: Array) -> Array:
        return np.clip(weights, *self._bounds)

    def arrays(self, weights: Array) -> dict[str, Array]:
        """Return the arrays of a weights file."""
        strengths = self._fixed.copy()
        strengths[:NEAR] = 1  # of the codes that no board has
        strengths[self._features] = np.exp(weights)[self._owners]
        parts = np.split(strengths.astype(np.float32), [NEAR, REPLY, SELF_ATARI])
        return {f"policy.{group}": part for group, part in zip(POLICY_GROUPS, parts, strict=True)}

    def _find_bounds(self) -> Array:
        """The draw can only add weight near the last move, and only take it from a self-atari."""
        features = self._features
        low = np.where(features < NEAR, -PATTERN_REACH, np.where(features < REPLY, 0, -15))
        high = np.where(features < NEAR, PATTERN_REACH, np.where(features < SELF_ATARI, 15, 0))
        bounds = np.zeros((2, self._owners.max() + 1))
        bounds[:, self._owners] = low, high
        return bounds
