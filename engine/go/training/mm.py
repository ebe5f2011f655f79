"""Training Go's two move models, the playout policy and the priors, on recorded games."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ...learning.choices import Choices, Model
from ...native.kernel import Array
from ..board.patterns import ATARI_SHIFT
from ..features import GROUPS, neutral_weights
from .examples import Example, Replayer
from .symmetry import value_classes

BATCH_POSITIONS = 4000
INNERMOST_LINE = 4  # from 0, for the paper's move order: it is learned on 9x9


def _sampling_rates(games: Sequence[Example], positions: int) -> dict[int, float]:
    """Share the positions equally among board sizes, so that a rare size is used whole."""
    available = Counter[int]()
    for game in games:
        available[game.start.size] += len(game.moves)
    rates, left = dict[int, float](), float(positions)
    for size, count in reversed(available.most_common()):
        taken = min(count, left / (len(available) - len(rates)))
        rates[size], left = taken / max(count, 1), left - taken
    return rates


def sample_choices(
    replayer: Replayer, games: Sequence[Example], positions: int, rng: np.random.Generator
) -> Iterator[Choices]:
    """Yield about `positions` of the games' moves, in batches."""
    rates, batch, count = _sampling_rates(games, positions), list[tuple[Example, Array]](), 0
    for game in games:
        wanted = rng.random(len(game.moves)) < rates[game.start.size]
        batch.append((game, wanted))
        count += wanted.sum()
        if count >= BATCH_POSITIONS:
            yield replayer.choices(batch)
            batch, count = [], 0
    yield replayer.choices(batch)


def class_counts(groups: Sequence[str]) -> dict[str, int]:
    """Return how many weights each group has. Values that are alike but for symmetry share one."""
    return {group: int(value_classes(group).max()) + 1 for group in groups}


def paper_order_classes() -> dict[str, Array]:
    """Return the class that stands for each, in the move order of the paper on UCT balancing.

    That tells apart only the 3x3 pattern without ataris, and the distance from the edge.
    """
    classes = value_classes("pattern")
    patterns = np.zeros(int(classes.max()) + 1, classes.dtype)
    patterns[classes] = np.resize(classes[: 1 << ATARI_SHIFT], len(classes))
    lines = np.minimum(np.arange(GROUPS["place"]) // 10 % 10, INNERMOST_LINE)
    return {"pattern": patterns, "place": (10 * lines).astype(value_classes("place").dtype)}


def weight_arrays(models: dict[str, Model]) -> dict[str, Array]:
    """Return the arrays of a weights file: a weight for each value, not each symmetry class."""
    return neutral_weights() | {
        f"{name}.{group}": weights[value_classes(group)].astype(np.float32)
        for name, model in models.items()
        for group, weights in model.items()
    }
