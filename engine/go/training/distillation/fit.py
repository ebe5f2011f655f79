"""Fitting the student to the teacher's labels, on a GPU or on the CPU's threads."""

import math
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import torch
from torch import Tensor

from ....errors import InputError
from ....learning.cuda_graphs import Graphed
from ....learning.muon import Muon
from ....learning.network_trainer import scheduled
from ....learning.steps import Steps
from ....models.checks import DIVERGED
from ....native.kernel import Array
from .labels import size_of
from .loss import Agreement, as_bytes, compare, fields_of
from .student import Student, as_stored

UPDATES = 10  # in a step
GROUPS = 4  # of one board size each, in a batch
FIGURES = len(Agreement._fields)


def best_device() -> torch.device:
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def _grid_type(device: torch.device) -> torch.dtype:
    """Return bfloat16 only where the hardware has it."""
    if device.type == "cuda":
        is_fast = torch.cuda.is_bf16_supported(including_emulation=False)
    else:
        is_fast = torch.cpu.get_capabilities().get("avx512_bf16", False)
    return torch.bfloat16 if is_fast else torch.float32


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
        self.device = best_device()
        torch.set_num_threads(max(threads // GROUPS, 1))
        torch.backends.cuda.matmul.allow_tf32 = True
        # Each group has a thread, which denormals from the tails of a softmax would slow down.
        pool = ThreadPoolExecutor(
            min(threads, GROUPS), initializer=torch.set_flush_denormal, initargs=(True,)
        )
        self._map = pool.map if self.device.type == "cpu" else map
        self._student, self._rate, self._seed = student, rate, seed
        self._rows, self._type = list(map(as_bytes, labels)), _grid_type(self.device)
        self._sizes = {each.itemsize: size_of(each) for each in labels}
        self._group = batch // GROUPS
        self.steps = math.ceil(samples / (UPDATES * GROUPS * self._group))
        self.samples = self.steps * UPDATES * GROUPS * self._group
        for name, weight in student.weights.items():
            student.weights[name] = weight.to(self.device).requires_grad_()
        self._optimizer = Muon(student.weights, student.hidden)
        self._tensors = student.weights | self._optimizer.moments
        self._graphed_gradient = Graphed(self._gradient, self.device)
        self._graphed_update = Graphed(self._update, self.device)
        self._saved = self._joined().cpu()  # in one piece, as each copy from a GPU waits for it
        parts = self._saved.split([each.numel() for each in self._tensors.values()])
        self.state = {
            name: part.view(each.shape).numpy()
            for (name, each), part in zip(self._tensors.items(), parts, strict=True)
        }

    def is_sound(self) -> bool:
        return all(each.min() >= 0 for name, each in self.state.items() if "square" in name)

    def take(self, first: int = 0) -> Generator[str, None, None]:
        with torch.no_grad():
            for name, tensor in self._tensors.items():
                tensor.copy_(torch.from_numpy(self.state[name]))
        yield from super().take(first)

    def step(self, number: int) -> str:
        rng, counts = np.random.default_rng([self._seed, number]), list(map(len, self._rows))
        shares, found = np.divide(counts, sum(counts)), list[Tensor]()
        for update in range(number * UPDATES, (number + 1) * UPDATES):
            kinds = sorted(rng.choice(len(counts), GROUPS, p=shares), reverse=True)
            chosen = [torch.from_numpy(rng.integers(counts[at], size=self._group)) for at in kinds]
            rows = [self._rows[at].index_select(0, each) for at, each in zip(kinds, chosen)]  # noqa: B905
            symmetries = torch.from_numpy(rng.integers(8, size=(GROUPS, self._group)))
            gradients = torch.stack([*self._map(self._graphed_gradient, rows, symmetries)])
            rate = scheduled(self._rate, (update + 1) / (self.steps * UPDATES))
            found.append(self._graphed_update(gradients, torch.tensor(rate)))
        if not (joined := self._joined()).isfinite().all():
            raise InputError(DIVERGED)
        self._saved.copy_(joined)
        mean = Agreement(*torch.stack(found).mean(0).tolist())
        return f"loss {mean.loss:.3f}, same move {mean.same_move:.0%}"

    @torch.no_grad()
    def measure(self, labels: Array) -> Agreement:
        """Compare the weights in `state`, as a file would hold them, with labels of one size."""
        for name, weight in self._student.weights.items():
            weight.copy_(torch.from_numpy(as_stored(self.state[name])))
        groups, found = as_bytes(labels).to(self.device).split(50), list[list[float]]()
        for rows in groups:
            fields = fields_of(rows, size_of(labels), rows.new_zeros(len(rows)))
            found.append(compare(self._student, fields, self._type).tolist())
        return Agreement(*np.average(found, 0, list(map(len, groups))).tolist())

    def _joined(self) -> Tensor:
        return torch.cat([each.detach().flatten() for each in self._tensors.values()])

    def _gradient(self, rows: Tensor, symmetries: Tensor) -> Tensor:
        """Return an Agreement's figures, followed by the gradient of every weight."""
        fields = fields_of(rows, self._sizes[rows.shape[1]], symmetries)
        figures = compare(self._student, fields, self._type)
        gradients = torch.autograd.grad(figures[0], [*self._student.weights.values()])
        return torch.cat([figures.detach(), *(each.flatten() for each in gradients)])

    def _update(self, gradients: Tensor, rate: Tensor) -> Tensor:
        mean = gradients.mean(0)
        self._optimizer.descend(mean[FIGURES:], rate)
        return mean[:FIGURES].clone()
