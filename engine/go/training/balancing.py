"""Go for `learning.balancing`: its playout policy, and playouts that sum the policy's gradient.

Features that are the same but for symmetry share a weight. So do those that the paper on UCT
balancing doesn't tell apart, when its features are asked for.

The gradient of a move's log chance is its features less their mean over all moves. A second sample
stands in for that mean: it has the same expectation, and costs far less than a pass over the board.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...learning.balancing import add_term, close_playout, gradient_layout
from ...native.kernel import Array, Record, kernel, layout, new_record
from ...search.contract import Simulation, trace_move
from .. import features as kinds
from ..board.board import make_move
from ..board.patterns import seen_by
from ..board.tactics import self_atari_kind
from ..evaluation import tables
from ..evaluation.playout import count_area, longest_playout
from ..evaluation.priors import distance
from ..evaluation.sampling import sample_move
from ..features import NONE, POLICY_GROUPS
from ..game import GO, ROOT_FIELDS, GoState, add_pass, list_points, load_root, rate_by_patterns
from ..rules.points import BLACK, PASS
from ..rules.situation import Situation
from .symmetry import plain_pattern_classes, possible_patterns, swap_colors, value_classes

# Where each group's features begin, and where the last group's end.
_, NEAR, REPLY, SELF_ATARI, FEATURE_COUNT = np.cumsum([0, *POLICY_GROUPS.values()]).tolist()
ROOT = layout(**ROOT_FIELDS, gradient=gradient_layout(FEATURE_COUNT))
BalancingRoot = Record

PATTERN_REACH = math.log(tables.HEAVIEST) / 2  # how far a pattern's log weight may lie from 0

# The paper's features 1 to 6, each with those of ours that it covers.
PAPER_FEATURES = (
    (NEAR + 1, NEAR + 2),
    (REPLY + kinds.CAPTURE_TO_SAVE,),
    (REPLY + kinds.CAPTURE_INTO_ATARI,),
    (REPLY + kinds.EXTEND, REPLY + kinds.EXTEND_INTO_LADDER),
    (REPLY + kinds.EXTEND_INTO_ATARI,),
    (REPLY + kinds.WIN_RACE,),
)


@kernel
def _add_features(root: BalancingRoot, state: GoState, point: int, amount: float) -> None:
    """Add `amount` to the gradient of each feature that a move at `point` has."""
    board, gradient, reply = state.board, root.gradient, state.sampler.replies.kind[point]
    reply = reply if root.policy.reply_boost[reply] else NONE
    gap = distance(point, board.last_move)
    near = 1 if reply != NONE or gap == 2 else 2 * (gap == 3)
    add_term(gradient, seen_by(board.code[point], board.to_move), amount)
    add_term(gradient, NEAR + near, amount)
    add_term(gradient, REPLY + reply, amount)
    add_term(gradient, SELF_ATARI + self_atari_kind(board, point), amount)


@kernel
def _sample(root: BalancingRoot, state: GoState, sim: Simulation, amount: float) -> int:
    move = sample_move(state.board, root.policy, state.sampler, sim.rng)
    if root.gradient.is_on and move != PASS:
        _add_features(root, state, move, amount)
    return move


@kernel
def _evaluate(root: BalancingRoot, state: GoState, sim: Simulation) -> bool:
    """Play out, and add each move's features less those of a second sample."""
    board, moves = state.board, 0
    board.passes = 0
    while board.passes < 2 and moves < longest_playout(board):
        move = _sample(root, state, sim, 1.0)
        if move != PASS:
            trace_move(sim, board.to_move - BLACK, move)
            if root.gradient.is_on:
                _sample(root, state, sim, -1.0)
        make_move(board, root.policy, move)
        moves += 1
    sim.rewards[0] = 0.5 + 0.5 * np.sign(count_area(board, state.owners) - root.komi)
    sim.rewards[1] = 1 - sim.rewards[0]
    close_playout(root.gradient, sim, moves)
    return False


@kernel
def _list_moves(root: BalancingRoot, state: GoState, sim: Simulation) -> int:
    if state.board.passes >= 2:
        return 0
    count = list_points(root, state, sim)
    rate_by_patterns(root, state, sim, count)
    return add_pass(root, state.board, sim, count)


LEARNING_GO = replace(GO, root=ROOT, list_moves=_list_moves, evaluate=_evaluate)


class BalancedPolicy:
    """With `paper`, it has that paper's features and begins uniform. Else it has all of those that
    `weights` use, and begins with them. Either way, a search has their simple priors."""

    game = LEARNING_GO

    def __init__(self, weights: Mapping[str, Array], paper: bool) -> None:
        self._source = weights
        groups = tables.uniform_playouts() if paper else tables.playout_weights(weights)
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
        self._features = np.concatenate([*map(np.array, shared), codes])
        self._owners = np.concatenate(
            [np.repeat(range(len(shared)), list(map(len, shared))), classes]
        )
        self._tactics = len(self._features) - len(codes)
        self._white_places = codes.searchsorted(swap_colors(codes))
        self._bounds = self._find_bounds()
        self.first_weights = np.zeros(self._owners.max() + 1)
        self.first_weights[self._owners] = np.log(self._fixed[self._features])
        self.first_weights = self.bounded(self.first_weights)

    def new_root(self) -> BalancingRoot:
        root = new_record(ROOT)
        tables.fill_policy(root["policy"], self.arrays(self.first_weights))
        tables.fill_priors(root["policy"], self._source)
        return root

    def load(self, root: BalancingRoot, weights: Array, position: Situation) -> None:
        strengths, tactics = np.exp(weights)[self._owners], self._tactics
        boosts = self._fixed[NEAR:].copy()
        boosts[self._features[:tactics] - NEAR] = strengths[:tactics]
        tables.fill_boosts(root["policy"], *np.split(boosts, [REPLY - NEAR, SELF_ATARI - NEAR]))
        table, codes = root["policy"]["pattern_weights"], self._features[tactics:]
        scaled = np.ceil(strengths[tactics:] * math.exp(PATTERN_REACH)).astype(np.int64)
        old = table[codes]  # a move that is not sensible has no weight, and gets none
        table[codes] = (
            scaled * (old << 32 != 0) | scaled[self._white_places] * (old >> 32 != 0) << 32
        )
        load_root(root, position)

    def take_gradient(self, root: BalancingRoot) -> Array:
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
        """Sampling can only add weight near the last move, and only take it from a self-atari."""
        features = self._features
        low = np.where(features < NEAR, -PATTERN_REACH, np.where(features < REPLY, 0, -15))
        high = np.where(features < NEAR, PATTERN_REACH, np.where(features < SELF_ATARI, 15, 0))
        bounds = np.zeros((2, self._owners.max() + 1))
        bounds[:, self._owners] = low, high
        return bounds
