"""A network in PyTorch, a whole batch at once."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import torch
from torch.nn.functional import mish

from .....learning.cuda_graphs import Graphed
from .....models.convnet.graph import IDENTITY, MISH, RELU, Convnet, Graph, Tensor
from .....native.kernel import Array
from ....convnet.model_file import PLANES, read_model
from ..labels import Inputs, labelled
from ..layers import convolved, pooled, unpacked

ACTIVATIONS = {IDENTITY: torch.nn.Identity(), RELU: torch.relu_, MISH: mish}
# cuDNN's plans belong to one thread, and no other may use the GPU while a graph is recorded.
_THREAD = ThreadPoolExecutor(1)


class TorchNetwork(Graph):
    """The file's reader calls the graph's methods, which here list functions of PyTorch's tensors.

    Threads may share it. On a GPU the grids are float16, as in KataGo.
    """

    def __init__(self, path: Path, device: torch.device) -> None:
        super().__init__()
        self._device, self._planes = device, Tensor(PLANES, True)
        self._grid_type = torch.float16 if device.type == "cuda" else torch.float32
        self._layers: list[tuple[Tensor, Callable[..., torch.Tensor], tuple[Tensor, ...]]] = []
        self._multipliers = read_model(path, self)["multipliers"]
        self._graphed = Graphed(self._forward, device)

    def __call__(self, inputs: Inputs) -> Array:
        def run() -> Array:
            return self._graphed(*map(torch.from_numpy, inputs)).numpy(force=True)

        return labelled(inputs, _THREAD.submit(run).result(), self._multipliers)

    def embed(self, kernel: Array) -> Tensor:
        return self.convolve(self._planes, kernel)

    def convolve(self, source: Tensor, kernel: Array, onto: Tensor | None = None) -> Tensor:
        weights, target = (
            self._constant(kernel, source),
            Tensor(kernel.shape[-1], source.is_spatial),
        )
        apply = convolved if source.is_spatial else torch.matmul
        self._layer(target, lambda values: apply(values, weights), source)
        return self._layer(onto, torch.add, onto, target) if onto else target

    def normalize(self, source: Tensor, scale: Array, bias: Array, activation: int) -> Tensor:
        factors, terms = self._constant(scale, source), self._constant(bias, source)
        target, activate = Tensor(len(bias), source.is_spatial), ACTIVATIONS[activation]
        return self._layer(target, lambda values: activate(terms.addcmul(values, factors)), source)

    def add_vector(self, vector: Tensor, onto: Tensor) -> Tensor:
        return self._layer(onto, lambda grid, row: grid + row.to(grid)[:, None, None], onto, vector)

    def pool(self, source: Tensor, matrix: Array, with_max: bool) -> Tensor:
        vector = Tensor(len(matrix), False)
        self._layer(vector, lambda grid: pooled(grid, with_max), source)
        return self.convolve(vector, matrix)

    def finish(self, vector_input: Tensor, outputs: list[Tensor]) -> Convnet:
        self._numbers, self._heads = vector_input, outputs
        self._last_use = {each: at for at, layer in enumerate(self._layers) for each in layer[2]}
        return super().finish(vector_input, outputs)

    def _constant(self, array: Array, acts_on: Tensor) -> torch.Tensor:
        kind = self._grid_type if acts_on.is_spatial else torch.float32
        return torch.tensor(array, dtype=kind, device=self._device)

    def _layer(
        self, target: Tensor, apply: Callable[..., torch.Tensor], *sources: Tensor
    ) -> Tensor:
        self._layers.append((target, apply, sources))
        return target

    def _forward(self, planes: torch.Tensor, numbers: torch.Tensor) -> torch.Tensor:
        values = {self._planes: unpacked(planes, self._grid_type), self._numbers: numbers}
        for at, (target, apply, sources) in enumerate(self._layers):
            spent = [each for each in sources if self._last_use[each] == at and each is not target]
            values[target] = apply(*(values[each] for each in sources))
            for each in spent:
                del values[each]
        heads = zip(self._heads, (1, 1, 3, 3, 1), strict=True)
        return torch.cat([values[head][..., :width].flatten(1).float() for head, width in heads], 1)
