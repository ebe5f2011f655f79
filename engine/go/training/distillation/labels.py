"""Positions of one board size, each with the network's inputs and all that the teacher says."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ....errors import InputError
from ....native.kernel import Array
from ...convnet.inputs import SUPERKO
from ...convnet.model_file import GLOBALS
from ...convnet.records import LOGIT_UNIT, OWNERSHIP_UNIT

VALUES = ("win", "loss", "score", "deviation", "lead")
BOUND = 60  # of a head's outputs, as in the search
CPU_INSTEAD = "set CUDA_VISIBLE_DEVICES=-1 to use the CPU"


class Inputs(NamedTuple):
    planes: Array  # by position, row and column: a bit for each plane
    numbers: Array


Network = Callable[[Inputs], Array]  # returns labels


@cache
def label_type(size: int) -> np.dtype[Any]:
    """Points are in reading order, and the units are those of the evaluation's record."""
    return np.dtype(
        [
            ("planes", np.int32, (size, size)),
            ("numbers", np.float32, GLOBALS),
            ("logits", np.int16, (size, size)),
            ("pass_logit", np.int16),
            ("ownership", np.int8, (size, size)),
            *((name, np.float32) for name in VALUES),
        ]
    )


def size_of(labels: Array) -> int:
    return labels["planes"].shape[-1]


def labelled(inputs: Inputs, heads: Array, multipliers: Array) -> Array:
    """A row of `heads` has a model's HEADS in turn: three outputs of the result and of the score,
    and one of each other."""
    shape, area = inputs.planes.shape, inputs.planes[0].size
    if not np.isfinite(heads).all():
        raise InputError(f"a network's outputs overflow; if that is on a GPU, {CPU_INSTEAD}")
    bounded = heads.clip(-BOUND, BOUND)
    policy, passing, result, score, owners = np.split(bounded, np.cumsum([area, 1, 3, 3]), axis=1)
    odds = np.exp(result)
    odds[:, 2] *= 1 - inputs.numbers[:, SUPERKO]  # only simple ko allows a void game
    labels = np.empty(len(heads), label_type(shape[1]))
    labels["planes"], labels["numbers"] = inputs
    labels["logits"] = np.rint(policy * LOGIT_UNIT).reshape(shape)
    labels["pass_logit"] = np.rint(passing[:, 0] * LOGIT_UNIT)
    labels["ownership"] = np.rint(np.tanh(owners) * OWNERSHIP_UNIT).reshape(shape)
    labels["win"], labels["loss"], _ = odds.T / odds.sum(1)
    ends = labels["win"] + labels["loss"]
    labels["score"] = score[:, 0] * multipliers[0] * ends
    labels["deviation"] = np.logaddexp(0, score[:, 1]) * multipliers[1]
    labels["lead"] = score[:, 2] * multipliers[2] * ends
    return labels
