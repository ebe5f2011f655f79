"""Trained weights, laid out for the kernels."""

from collections.abc import Mapping

import numpy as np

from ..native.kernel import Array, Record, kernel, layout
from .features import BAD_SELF_ATARI, GROUPS, MODELS, NONE
from .patterns import is_sensible, seen_by
from .points import WHITE

HEAVIEST = 1 << 22  # 361 points of this weight still sum to less than 2**31
GROUP_COUNT = len(GROUPS)
GROUP_STARTS = np.cumsum([0, *GROUPS.values()])

POLICY = layout(
    near_boost=np.float64,
    reply_boost=(np.float64, GROUPS["reply"]),
    self_atari_odds=(np.float64, GROUPS["self_atari"]),
    pattern_weights=(np.int64, GROUPS["pattern"]),  # Black's and White's; 0 if not sensible
    prior_weights=(np.float32, int(GROUP_STARTS[-1])),
)


@kernel(cached=True)
def _pair_pattern_weights(policy: Record, weights: Array) -> None:
    for code in range(len(weights)):
        swapped = seen_by(code, WHITE)
        black, white = weights[code] * is_sensible(code), weights[swapped] * is_sensible(swapped)
        policy.pattern_weights[code] = black | white << 32


def _tempered(weights: Array, temperature: float) -> Array:
    """Return weights to the power 1 / temperature, in a range that no product can overflow."""
    return np.exp(np.clip(np.log(weights, dtype=np.float64) / temperature, -20, 20))


def fill_policy(
    policy: Record,
    weights: Mapping[str, Array],
    playout_temperature: float = 1.0,
    prior_temperature: float = 1.0,
) -> None:
    """Fill a POLICY record from weights that `check_weights` has passed."""
    pattern, near, reply, self_atari = (
        _tempered(weights[f"playout.{group}"], playout_temperature) for group in MODELS["playout"]
    )
    scaled = np.ceil(pattern * (HEAVIEST / pattern.max())).astype(np.int64)
    _pair_pattern_weights(policy, scaled)
    # The draw can only add weight near the last move, and only take it from a self-atari.
    policy["near_boost"] = boost = max(near[1] / near[NONE], 1.0)
    policy["reply_boost"] = boost * reply / reply[NONE]
    policy["self_atari_odds"] = np.minimum(self_atari / self_atari[NONE], 1.0)
    policy["self_atari_odds"][BAD_SELF_ATARI] = 0
    for (group, size), start in zip(GROUPS.items(), GROUP_STARTS, strict=False):
        trained = weights[f"prior.{group}"] if group in MODELS["prior"] else np.ones(size)
        policy["prior_weights"][start : start + size] = _tempered(trained, prior_temperature)
