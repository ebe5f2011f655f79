"""Training data for move models, and how well a model predicts it.

In each choice, one of several candidates was picked. A candidate has one value in each group of
features. A model has a weight for each value, and picks in proportion to their product.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..native.kernel import Array

Model = dict[str, Array]


@dataclass(frozen=True)
class Choices:
    """A batch of choices. Those of choice i are candidates `starts[i]` up to `starts[i + 1]`."""

    values: Mapping[str, Array]  # by group, for each candidate
    starts: Array
    picked: Array  # for each choice, the index of a candidate

    def __len__(self) -> int:
        return len(self.picked)

    @staticmethod
    def joined(parts: "Sequence[Choices]") -> "Choices":
        offsets = np.cumsum([0, *(part.starts[-1] for part in parts)])
        placed = list(zip(parts, offsets, strict=False))
        return Choices(
            {group: np.concatenate([p.values[group] for p in parts]) for group in parts[0].values},
            np.concatenate([*(part.starts[:-1] + at for part, at in placed), offsets[-1:]]),
            np.concatenate([part.picked + at for part, at in placed]),
        )

    def check(self, sizes: Mapping[str, int]) -> None:
        """Raise ValueError unless kernels can trust every index."""
        starts, picked = self.starts, self.picked
        if len(starts) != len(picked) + 1 or starts[0] != 0:
            raise ValueError("starts must begin at 0 and have one more entry than picked")
        if not ((starts[:-1] <= picked) & (picked < starts[1:])).all():
            raise ValueError("a picked candidate lies outside its choice")
        for group, size in sizes.items():
            values = self.values[group]
            if len(values) != starts[-1] or values.min(initial=0) < 0:
                raise ValueError(f"{group} needs a value from 0 up for each candidate")
            if values.max(initial=0) >= size:
                raise ValueError(f"{group} has a value of {size} or more")

    def strengths(self, model: Model) -> Array:
        product = np.ones(self.starts[-1])
        for group, weights in model.items():
            product *= weights[self.values[group]]
        return product


@dataclass(frozen=True)
class Accuracy:
    choices: int
    log_likelihood: float  # the mean, in nats
    top_1: float
    top_5: float
    top_20: float


def _rank_picks(strengths: Array, batch: Choices) -> tuple[Array, Array]:
    """Return for each choice how many candidates are stronger than its pick, and how many equal."""
    beside = np.repeat(strengths[batch.picked], np.diff(batch.starts))
    above = np.add.reduceat(strengths > beside, batch.starts[:-1], dtype=np.int64)
    return above, np.add.reduceat(strengths == beside, batch.starts[:-1], dtype=np.int64)


def match_rates(model: Model, batches: Sequence[Choices], tops: Sequence[int]) -> list[float]:
    """Return how often the pick is among the N strongest. A tie counts as if broken at random."""
    hits = np.zeros(len(tops))
    for batch in filter(len, batches):
        above, equal = _rank_picks(batch.strengths(model), batch)
        hits += [np.clip((top - above) / equal, 0, 1).sum() for top in tops]
    return (hits / sum(map(len, batches))).tolist()


def occupancy(model: Model, batches: Sequence[Choices], tops: Sequence[int]) -> list[float]:
    """Return the mean share of a choice's strength that its N strongest candidates have."""
    shares = np.zeros(len(tops))
    for batch in filter(len, batches):
        counts = np.diff(batch.starts)
        table = np.zeros((len(batch), max(counts.max(), *tops)))
        table[np.arange(table.shape[1]) < counts[:, None]] = batch.strengths(model)
        running = np.sort(table)[:, ::-1].cumsum(axis=1)
        shares += (running[:, np.subtract(tops, 1)] / running[:, -1:]).sum(axis=0)
    return (shares / sum(map(len, batches))).tolist()


def measure(model: Model, batches: Sequence[Choices]) -> Accuracy:
    """Score a model on at least one choice."""
    count, likelihood = sum(map(len, batches)), 0.0
    for batch in filter(len, batches):
        strengths = batch.strengths(model)
        totals = np.add.reduceat(strengths, batch.starts[:-1])
        likelihood += np.log(strengths[batch.picked] / totals).sum()
    return Accuracy(count, float(likelihood / count), *match_rates(model, batches, (1, 5, 20)))
