"""Go's side of balancing: the gradient that its playouts note, against their own values."""

import numpy as np
import pytest

from sakiyomi.engine.go.evaluation.tables import POLICY, fill_policy
from sakiyomi.engine.go.features import FEATURE_SETS, POLICY_SET
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.go.training.balancing import BalancedPolicy
from sakiyomi.engine.go.training.symmetry import possible_patterns
from sakiyomi.engine.learning.balancing import Estimator, Method
from sakiyomi.engine.models.checks import checked_arrays
from sakiyomi.engine.native.kernel import new_record
from support.boards import diagram, random_game, shipped_weights


@pytest.mark.parametrize("paper", [True, False])
def test_the_file_plays_as_the_weights_in_training_do(paper):
    policy, stored = BalancedPolicy(shipped_weights(), paper), new_record(POLICY)
    noise = np.random.default_rng(1).normal(0, 0.3, len(policy.first_weights))
    weights, root = policy.bounded(policy.first_weights + noise), policy.new_root()
    *_, position = random_game(5, 1, 20)
    policy.load(root, weights, Situation(position))
    checked_arrays(FEATURE_SETS, POLICY_SET, policy.arrays(weights))
    fill_policy(stored, policy.arrays(weights))
    for name in ("near_boost", "reply_boost", "self_atari_odds"):
        assert root["policy"][name] == pytest.approx(stored[name], rel=1e-5)
    codes = root["board"]["code"]
    assert np.isin(codes[codes >= 0], possible_patterns()).all()
    ours, theirs = (each["pattern_weights"][codes[codes >= 0]] for each in (root["policy"], stored))
    ours, theirs = ours.view(np.int32), theirs.view(np.int32)  # Black's and White's in turn
    assert ours / ours.sum() == pytest.approx(theirs / theirs.sum(), abs=1e-3)


def test_a_step_up_the_gradient_raises_the_value():
    # Whoever plays B1 wins, and uniform playouts don't know.
    position = diagram("""
        . X . X O . O
        X X X X O O .
        X X X X X O O
        X X X X X O .
        X X X X X O O
        O O O O X O .
        . . . O X O O
    """)
    policy, situation = BalancedPolicy(shipped_weights(), paper=True), Situation(position)
    estimator = Estimator(policy, Method(1, 4000, 1))
    before = estimator.value(policy.first_weights, situation, 1)
    gradient = estimator.gradient(before)
    step = gradient / np.abs(gradient).max()
    up, down = (estimator.value(policy.bounded(each), situation, 2) for each in (step, -step))
    assert down + 0.15 < before < up - 0.15
