"""How far the student is from the teacher's labels."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ....native.kernel import Array
from ...convnet.inputs import ENEMY_STONE, OWN_STONE
from ...convnet.records import LOGIT_UNIT, OWNERSHIP_UNIT
from .labels import VALUES, label_type
from .layers import unpacked
from .student import POINTS_UNIT, Student

SOFT = 2.5  # a temperature at which the policy also teaches the order of the unlikely moves
# What each loss counts for. Those of the score are for an error of one point.
WEIGHTS = {
    "policy": 1.0, "soft policy": 2.0, "result": 4.0, "ownership": 5.0,
    "lead": 0.03, "score": 0.015, "deviation": 0.01,
}  # fmt: skip


class Agreement(NamedTuple):
    """Means over positions. The last three are absolute errors."""

    loss: float
    same_move: float
    policy: float  # the divergence from the teacher's, in nats
    win_rate: float
    lead: float
    ownership: float


def as_bytes(labels: Array) -> Tensor:
    """Return a row of bytes for each label, which is quick to gather and to send to a GPU."""
    return torch.from_numpy(labels.view(np.uint8).reshape(len(labels), -1))


def fields_of(rows: Tensor, size: int, symmetries: Tensor) -> dict[str, Tensor]:
    """Undo `as_bytes`, turning each position by one of the board's eight symmetries."""
    fields = dict[str, Tensor]()
    for name, (kind, at, *_) in (label_type(size).fields or {}).items():
        field = rows[:, at : at + kind.itemsize].clone(memory_format=torch.contiguous_format)
        field = field.view(getattr(torch, kind.base.name)).reshape(-1, *kind.shape)
        if len(kind.shape) == 2:
            bits = symmetries[:, None, None]
            field = torch.where(bits & 1 != 0, field.flip(1), field)
            field = torch.where(bits & 2 != 0, field.flip(2), field)
            field = torch.where(bits & 4 != 0, field.transpose(1, 2), field).contiguous()
        fields[name] = field
    return fields


def _divergence(logits: Tensor, wanted: Tensor) -> Tensor:
    return functional.kl_div(logits.log_softmax(-1), wanted, reduction="batchmean")


def compare(student: Student, labels: dict[str, Tensor], kind: torch.dtype) -> Tensor:
    """Return an Agreement's figures, of which the loss has a gradient. Grids are of type `kind`."""
    planes = unpacked(labels["planes"], kind)
    heads = student(planes, labels["numbers"])
    # The search never reads a stone's logit, so the student need not learn it.
    stones = (planes[..., OWN_STONE] + planes[..., ENEMY_STONE]).flatten(1).float()
    unread = 1e4 * functional.pad(stones, (0, 1))
    logits = torch.cat([labels["logits"].flatten(1), labels["pass_logit"][:, None]], 1) / LOGIT_UNIT
    policy, logits = heads.policy - unread, logits - unread
    owners = labels["ownership"].flatten(1) / OWNERSHIP_UNIT
    win, loss, score, deviation, lead = (labels[name] for name in VALUES)
    result = torch.stack([win, loss, (1 - win - loss).clamp(min=0)], 1)
    points = {
        "score": (POINTS_UNIT * heads.score[:, 0], score),
        "deviation": (POINTS_UNIT * functional.softplus(heads.score[:, 1]), deviation),
        "lead": (POINTS_UNIT * heads.score[:, 2], lead),
    }
    losses = {name: functional.smooth_l1_loss(*pair, beta=2) for name, pair in points.items()}
    losses |= {
        "policy": _divergence(policy, logits.softmax(1)),
        "soft policy": _divergence(policy / SOFT, (logits / SOFT).softmax(1)),
        "result": _divergence(heads.result, result),
        "ownership": functional.binary_cross_entropy_with_logits(
            2 * heads.ownership, (owners + 1) / 2
        ),
    }
    total = torch.stack([WEIGHTS[name] * each for name, each in losses.items()]).sum()
    with torch.no_grad():
        errors = heads.result.softmax(1) - result
        figures = [
            (policy.argmax(1) == logits.argmax(1)).float().mean(),
            losses["policy"].detach(),
            (errors[:, 0] - errors[:, 1]).abs().mean() / 2,
            functional.l1_loss(*points["lead"]),
            functional.l1_loss(heads.ownership.tanh(), owners),
        ]
    return torch.stack([total, *figures])
