"""Positions of one board size, each with the network's inputs and all that the teacher says."""

from functools import cache
from typing import Any

import numpy as np

from ....native.kernel import Array
from ...convnet.model_file import GLOBALS
from ...convnet.outputs import Outputs
from ...convnet.player import ConvnetPlayer
from ...rules.points import PASS, board_points
from ...rules.situation import Situation

VALUES = ("win", "loss", "score", "deviation", "lead")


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


def label(teacher: ConvnetPlayer, situation: Situation, symmetry: int) -> tuple[Array, Outputs]:
    size, outputs = situation.position.size, teacher.raw(situation, symmetry, optimism=0.0)
    found, points = outputs.evaluation, np.reshape(board_points(size), (size, size))
    grids = found["logits"][points], found["logits"][PASS], found["ownership"][points]
    row = *teacher.inputs(), *grids, *(found[name] for name in VALUES)
    return np.array(row, label_type(size)), outputs


def turned(labels: Array, rng: np.random.Generator) -> Array:
    """Return the positions, each under a random one of the board's eight symmetries."""
    result, (flips, mirrors, transposes) = labels.copy(), rng.random((3, len(labels))) < 0.5
    for name in ("planes", "logits", "ownership"):
        grids = result[name]
        grids[flips] = grids[flips, ::-1]
        grids[mirrors] = grids[mirrors, :, ::-1]
        grids[transposes] = grids[transposes].swapaxes(1, 2)
    return result
