"""Fitting the student to the teacher's labels, and measuring how near it has come."""

import math
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ....errors import InputError
from ....learning.muon import Muon
from ....learning.network_trainer import scheduled
from ....learning.steps import Steps
from ....models.checks import DIVERGED
from ....native.kernel import Array
from ...convnet.inputs import ENEMY_STONE, OWN_STONE
from ...convnet.model_file import PLANES
from ...convnet.records import LOGIT_UNIT, OWNERSHIP_UNIT
from .labels import VALUES, size_of, turned
from .student import POINTS_UNIT, Student

UPDATES = 10  # in a step
GROUPS = 4  # of one board size each, in a batch
SOFT = 2.5  # a temperature at which the policy also teaches the order of the unlikely moves
# What each loss counts for. Those of the score are for an error of one point.
WEIGHTS = {
    "policy": 1.0, "soft policy": 2.0, "result": 2.0, "ownership": 5.0,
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


def _divergence(logits: Tensor, wanted: Tensor) -> Tensor:
    return functional.kl_div(logits.log_softmax(-1), wanted, reduction="batchmean")


def _device() -> tuple[torch.device, torch.dtype]:
    """Return where to train, and the grids' type: bfloat16 only where the hardware has it."""
    if torch.cuda.is_available():
        device, is_fast = "cuda", torch.cuda.is_bf16_supported(including_emulation=False)
    else:
        device, is_fast = "cpu", torch.cpu.get_capabilities().get("avx512_bf16", False)
    return torch.device(device), torch.bfloat16 if is_fast else torch.float32


class StudentFit(Steps):
    """`labels` has an array for each board size."""

    def __init__(
        self,
        student: Student,
        labels: Sequence[Array],
        samples: float,
        batch: int,
        rate: float,
        seed: int,
        threads: int,
    ) -> None:
        torch.set_num_threads(max(threads // GROUPS, 1))
        # Each group has a thread, which denormals from the tails of a softmax would slow down.
        self._pool = ThreadPoolExecutor(
            min(threads, GROUPS), initializer=torch.set_flush_denormal, initargs=(True,)
        )
        self.device, self._type = _device()
        self._student, self._labels, self._rate, self._seed = student, labels, rate, seed
        self._group = batch // GROUPS
        self.steps = math.ceil(samples / (UPDATES * GROUPS * self._group))
        self.samples = self.steps * UPDATES * GROUPS * self._group
        for name, weight in student.weights.items():
            student.weights[name] = weight.to(self.device).requires_grad_()
        self._optimizer = Muon(student.weights, student.hidden)
        self._tensors = student.weights | self._optimizer.moments
        self.state = {name: each.numpy(force=True).copy() for name, each in self._tensors.items()}

    def is_sound(self) -> bool:
        return all(each.min() >= 0 for name, each in self.state.items() if "square" in name)

    def take(self, first: int = 0) -> Generator[str, None, None]:
        self._load_state()
        yield from super().take(first)

    def step(self, number: int) -> str:
        rng, counts = np.random.default_rng([self._seed, number]), list(map(len, self._labels))
        shares, found = np.divide(counts, sum(counts)), list[Tensor]()
        for update in range(number * UPDATES, (number + 1) * UPDATES):
            groups = [
                turned(self._labels[kind][rng.integers(counts[kind], size=self._group)], rng)
                for kind in sorted(rng.choice(len(counts), GROUPS, p=shares), reverse=True)
            ]
            gradients, agreements = zip(*self._pool.map(self._gradients, groups), strict=True)
            found += agreements
            rate = scheduled(self._rate, (update + 1) / (self.steps * UPDATES))
            summed = [torch.stack(each).mean(0) for each in zip(*gradients, strict=True)]
            self._optimizer.descend(summed, rate)
        if not all(each.isfinite().all() for each in self._tensors.values()):
            raise InputError(DIVERGED)
        for name, tensor in self._tensors.items():
            self.state[name][...] = tensor.numpy(force=True)
        mean = Agreement(*torch.stack(found).mean(0).tolist())
        return f"loss {mean.loss:.3f}, same move {mean.same_move:.0%}"

    @torch.no_grad()
    def measure(self, labels: Array) -> Agreement:
        """Compare the weights in `state` with the teacher, on positions of one size."""
        self._load_state()
        groups = np.array_split(labels, math.ceil(len(labels) / 50))
        found = [self._compare(group)[1].tolist() for group in groups]
        return Agreement(*np.average(found, 0, list(map(len, groups))).tolist())

    @torch.no_grad()
    def _load_state(self) -> None:
        for name, tensor in self._tensors.items():
            tensor.copy_(torch.from_numpy(self.state[name]))

    def _gradients(self, labels: Array) -> tuple[Sequence[Tensor], Tensor]:
        loss, agreement = self._compare(labels)
        return torch.autograd.grad(loss, [*self._student.weights.values()]), agreement

    def _compare(self, labels: Array) -> tuple[Tensor, Tensor]:
        """Return the loss, and an Agreement's figures."""

        def tensor(array: Array) -> Tensor:
            return torch.from_numpy(array.astype(np.float32)).to(self.device)

        count, size = len(labels), size_of(labels)
        bits = (
            np.ascontiguousarray(labels["planes"], "<i4")
            .view(np.uint8)
            .reshape(count, size, size, 4)
        )
        planes = tensor(np.unpackbits(bits, -1, PLANES, "little"))
        heads = self._student(planes.to(self._type), tensor(labels["numbers"]))
        # The search never reads a stone's logit, so the student need not learn it.
        stones = functional.pad(
            (planes[..., OWN_STONE] + planes[..., ENEMY_STONE]).flatten(1), (0, 1)
        )
        logits = (
            tensor(np.c_[labels["logits"].reshape(count, -1), labels["pass_logit"]]) / LOGIT_UNIT
        )
        policy, logits = heads.policy - 1e4 * stones, logits - 1e4 * stones
        owners = tensor(labels["ownership"]).flatten(1) / OWNERSHIP_UNIT
        win, loss, score, deviation, lead = (tensor(labels[name]) for name in VALUES)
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
                total,
                (policy.argmax(1) == logits.argmax(1)).float().mean(),
                losses["policy"],
                (errors[:, 0] - errors[:, 1]).abs().mean() / 2,
                functional.l1_loss(*points["lead"]),
                functional.l1_loss(heads.ownership.tanh(), owners),
            ]
            return total, torch.stack(figures)
