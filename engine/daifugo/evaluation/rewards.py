"""What each place is worth."""

from collections.abc import Sequence

import numpy as np

from ...native.kernel import Array
from ..rules.cards import DAIFUGO, SEATS
from ..rules.position import Example

POINTS = np.array([5.0, 4, 3, 2, 1])
HORIZON = 30  # games, after which a class has left no trace


def class_changes(games: Sequence[Example]) -> Array:
    """Return, for each class, the share of its games that end in each place."""
    counts = np.ones((SEATS, SEATS))
    for game in games:
        if DAIFUGO in game.start["classes"] and not game.end["alive"]:
            counts[game.start["classes"], game.end["places"]] += 1
    return counts / counts.sum(axis=1, keepdims=True)


def place_rewards(changes: Array) -> list[Array]:
    """Return each place's points, with those that its class goes on to earn, scaled to 0..1.

    There is a row for each number of games left before the classes are reset, up to HORIZON.
    """
    rows = [POINTS]
    for _ in range(HORIZON):
        rows.append(POINTS + changes @ rows[-1])
    return [(row - row.min()) / max(np.ptp(row), 1e-9) for row in rows]
