"""Trained weights, laid out for the kernels."""

from collections.abc import Mapping

import numpy as np

from ...native.kernel import Array, Record, kernel, layout
from ..board.patterns import is_sensible, seen_by
from ..features import BAD_SELF_ATARI, GROUPS, MODELS, NONE, POLICY_GROUPS
from ..rules.points import WHITE

HEAVIEST = 1 << 22  # the largest pattern weight: 361 of them sum to less than 2**31
GROUP_COUNT = len(GROUPS)
GROUP_STARTS = np.cumsum([0, *GROUPS.values()])

POLICY = layout(
    near_boost=(np.float64, 2),  # on a side of the last move, and on a corner
    reply_boost=(np.float64, GROUPS["reply"]),  # 0 if the kind is not a feature
    self_atari_odds=(np.float64, GROUPS["self_atari"]),  # the chance of accepting each kind
    good_reply_share=np.float64,  # how often a last good reply is played, if there is one
    keeps_seki=np.int64,  # whether a dead shape is sacrificed only where it can kill
    pattern_weights=(np.int64, GROUPS["pattern"]),  # Black's and White's; 0 if not sensible
    prior_weights=(np.float32, int(GROUP_STARTS[-1])),
)
GoPolicy = Record


@kernel(cached=True)
def _pair_pattern_weights(policy: GoPolicy, weights: Array) -> None:
    for code in range(len(weights)):
        swapped = seen_by(code, WHITE)
        black, white = weights[code] * is_sensible(code), weights[swapped] * is_sensible(swapped)
        policy.pattern_weights[code] = black | white << 32


def _tempered(weights: Array, temperature: float) -> Array:
    """Return weights to the power 1 / temperature, in a range that no product can overflow."""
    logarithms = np.log(np.where(weights, weights, 1), dtype=np.float64)
    return np.exp(np.clip(logarithms / temperature, -20, 20)) * (weights > 0)


def playout_weights(weights: Mapping[str, Array]) -> dict[str, Array]:
    """Return the weights of POLICY_GROUPS, from a policy of its own or else from both models'."""
    if "policy.pattern" in weights:
        return {group: weights[f"policy.{group}"] for group in POLICY_GROUPS}
    groups = {group: weights[f"playout.{group}"] for group in MODELS["playout"]}
    is_played = np.arange(GROUPS["self_atari"]) != BAD_SELF_ATARI
    return groups | {
        "near": groups["near"][[0, 1, 1]],
        "self_atari": groups["self_atari"] * is_played,
    }


def uniform_playouts() -> dict[str, Array]:
    return {group: np.ones(size) for group, size in POLICY_GROUPS.items()}


def fill_boosts(policy: GoPolicy, near: Array, reply: Array, self_atari: Array) -> None:
    # Sampling can only add weight near the last move, and only take it from a self-atari.
    policy["near_boost"] = boost = np.maximum(near[1:] / near[NONE], 1.0)
    policy["reply_boost"] = boost[0] * reply / (reply[NONE] or 1)
    policy["self_atari_odds"] = np.minimum(self_atari / (self_atari[NONE] or 1), 1.0)
    policy["self_atari_odds"][NONE] = 1


def fill_policy(
    policy: GoPolicy, weights: Mapping[str, Array], playout_temperature: float = 1.0
) -> None:
    """Fill a POLICY record's playouts from weights that `checked_arrays` has passed."""
    groups = playout_weights(weights).values()
    pattern, near, reply, self_atari = (_tempered(each, playout_temperature) for each in groups)
    scaled = np.ceil(pattern * (HEAVIEST / pattern.max())).astype(np.int64)
    _pair_pattern_weights(policy, scaled)
    fill_boosts(policy, near, reply, self_atari)


def fill_priors(policy: GoPolicy, weights: Mapping[str, Array], temperature: float = 1.0) -> None:
    for (group, size), start in zip(GROUPS.items(), GROUP_STARTS, strict=False):
        trained = weights[f"prior.{group}"] if group in MODELS["prior"] else np.ones(size)
        policy["prior_weights"][start : start + size] = _tempered(trained, temperature)
