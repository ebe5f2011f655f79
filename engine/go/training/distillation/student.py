"""The student's layers in PyTorch, listed in the order of a KataGo model file of version 8.

It has no batch normalisation, which would cost a CPU much time and would mix board sizes. The
file's normalisations only add a bias.
"""

import gzip
import io
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from ....errors import InputError
from ....models.convnet.graph import PANEL
from ....native.kernel import Array
from ...convnet.model_file import GLOBALS, PLANES
from .layers import activated, convolved, pooled

HEAD, HIDDEN = PANEL, 2 * PANEL  # the kernels would take as long over narrower heads
POINTS_UNIT = 20  # of the score's outputs
NAME = re.compile(rb"sakiyomi-b(\d{1,2})c(\d{2,3})-s(\d{1,15})\n")

Layer = Callable[[Tensor], Tensor]  # by position, then row and column if it has them, then channel


class Heads(NamedTuple):
    policy: Tensor  # logits of the points in reading order, and then of a pass
    result: Tensor  # logits of a win, a loss and a void game
    score: Tensor  # its mean, its deviation before a softplus, the lead, and an unused output
    ownership: Tensor  # before a tanh


def as_stored(weights: Array) -> Array:
    """Round to half precision, about all that the kernels keep, so that the file packs smaller."""
    return weights.clip(-6e4, 6e4).astype(np.float16).astype("<f4")


class Student:
    """Each private method lists a layer for the file, and returns it as a function."""

    def __init__(self, blocks: int, channels: int, seed: int = 0) -> None:
        self.shape, self.samples = f"b{blocks}c{channels}", 0  # those that it has been trained on
        self.weights, self.hidden = dict[str, Tensor](), set[str]()
        self._parts: list[bytes | str] = []  # the file: its text, and the names of its weights
        self._rng = np.random.default_rng(seed)
        middle = max(channels - PANEL, PANEL)  # in a pooling block
        self._say(8, PLANES, GLOBALS, "trunk", blocks, channels, channels, middle, PANEL, PANEL)
        # The numbers start with no weight, so one that training never sets has no effect.
        self._first = self._conv(5, PLANES, channels, 2), self._matrix(GLOBALS, channels, 0)
        self._blocks = [
            self._pooling_block(channels, middle) if number % 3 == 1 else self._block(channels)
            for number in range(blocks)
        ]
        self._tip = self._activation(channels)
        self._policy, self._value = self._policy_head(channels), self._value_head(channels)

    @staticmethod
    def read(path: Path) -> "Student":
        """Return the student in a file that `read_model` has accepted."""
        refusal = InputError(f"{path}: only a network that `distill` wrote can be trained further")
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            if not (name := NAME.fullmatch(file.readline(100))):
                raise refusal
            content = io.BytesIO(file.read())
        blocks, channels, samples = map(int, name.groups())
        if 4 * blocks * channels**2 > len(content.getbuffer()):
            raise refusal
        student = Student(blocks, channels)
        for part in student._parts:
            if isinstance(part, str):
                floats = student.weights[part].numpy().reshape(-1)
                floats[:] = np.frombuffer(content.read(floats.nbytes), "<f4")
            elif content.read(len(part)) != part:
                raise refusal
        student.samples = samples
        return student

    def to_bytes(self, arrays: Mapping[str, Array]) -> bytes:
        """Return the content of a model file with these weights."""
        name = f"sakiyomi-{self.shape}-s{self.samples}\n".encode()
        parts = (as_stored(arrays[p]).tobytes() if isinstance(p, str) else p for p in self._parts)
        return gzip.compress(name + b"".join(parts), mtime=0)

    def __call__(self, planes: Tensor, numbers: Tensor) -> Heads:
        """The grids keep the type of `planes`, which may be bfloat16. All else is float32."""
        trunk = self._first[0](planes) + self._first[1](numbers).to(planes.dtype)[:, None, None]
        for block in self._blocks:
            trunk = trunk + block(trunk)
        trunk = self._tip(trunk)
        return Heads(self._policy(trunk), *self._value(trunk))

    def _say(self, *words: object) -> None:
        self._parts += [f"{word}\n".encode() for word in words]

    def _floats(self, *shape: int, gain: float, is_output: bool = False) -> Layer:
        """Return a function that gives new weights in the type of the tensor that they act on."""
        name, spread = f"layer{len(self.weights)}", gain / np.prod(shape[:-1]) ** 0.5
        self.weights[name] = torch.tensor(self._rng.normal(0, spread, shape), dtype=torch.float32)
        if gain and not is_output:
            self.hidden.add(name)
        self._parts += [b"@BIN@", name, b"\n"]
        return lambda source: self.weights[name].to(source.dtype)

    def _kernel(self, side: int, inputs: int, outputs: int, gain: float = 1.4) -> Layer:
        self._say("conv", side, side, inputs, outputs, 1, 1)
        return self._floats(side, side, inputs, outputs, gain=gain, is_output=outputs == 1)

    def _conv(self, side: int, inputs: int, outputs: int, gain: float = 1.4) -> Layer:
        kernel = self._kernel(side, inputs, outputs, gain)
        return lambda grid: convolved(grid, kernel(grid))

    def _matrix(self, inputs: int, outputs: int, gain: float = 0.3) -> Layer:
        self._say("matrix", inputs, outputs)
        matrix = self._floats(inputs, outputs, gain=gain, is_output=outputs < PANEL)
        return lambda vector: vector @ matrix(vector)

    def _dense(self, inputs: int, outputs: int, gain: float = 0.3) -> Layer:
        matrix = self._matrix(inputs, outputs, gain)
        self._say("bias", outputs)
        bias = self._floats(outputs, gain=0)
        return lambda vector: matrix(vector) + bias(vector)

    def _bias(self, channels: int) -> Layer:
        """List a normalisation and its ReLU, and give the bias between them."""
        self._say("norm", channels, 1e-20, 0, 1)
        for constant in (0, 1):  # the mean and the variance
            self._parts.append(b"@BIN@" + np.full(channels, constant, "<f4").tobytes() + b"\n")
        bias = self._floats(channels, gain=0)
        self._say("activation")
        return bias

    def _activation(self, channels: int) -> Layer:
        bias = self._bias(channels)
        return lambda grid: activated(grid, bias(grid))

    def _activated_conv(self, inputs: int, outputs: int, gain: float = 1.4) -> Layer:
        bias, kernel = self._bias(inputs), self._kernel(3, inputs, outputs, gain)
        return lambda grid: convolved(grid, kernel(grid), bias(grid))

    def _block(self, channels: int) -> Layer:
        self._say("ordinary_block", "block")
        first = self._activated_conv(channels, channels)
        last = self._activated_conv(channels, channels, 0.3)
        return lambda trunk: last(first(trunk))

    def _pooling_block(self, channels: int, middle: int) -> Layer:
        self._say("gpool_block", "block")
        bias, mixed = self._bias(channels), self._with_pooling(3, channels, middle)
        last = self._activated_conv(middle, channels, 0.3)
        return lambda trunk: last(mixed(trunk, bias(trunk))[0])

    def _with_pooling(
        self, side: int, inputs: int, outputs: int
    ) -> Callable[[Tensor, Tensor | None], tuple[Tensor, Tensor]]:
        """A convolution whose bias comes from pooling a second one. It also gives the pool."""
        kernels = self._kernel(side, inputs, outputs), self._kernel(side, inputs, PANEL)
        activation, to_bias = self._activation(PANEL), self._matrix(3 * PANEL, outputs)

        def layer(grid: Tensor, bias: Tensor | None) -> tuple[Tensor, Tensor]:
            both = convolved(grid, torch.cat([kernel(grid) for kernel in kernels], -1), bias)
            local, other = both.split([outputs, PANEL], -1)
            vector = pooled(activation(other), with_max=True)
            return local + to_bias(vector).to(grid.dtype)[:, None, None], vector

        return layer

    def _policy_head(self, channels: int) -> Layer:
        self._say("policy")
        mixed, activation = self._with_pooling(1, channels, HEAD), self._activation(HEAD)
        points, passing = self._conv(1, HEAD, 1, 0.3), self._matrix(3 * PANEL, 1)

        def head(trunk: Tensor) -> Tensor:
            grid, vector = mixed(trunk, None)
            return torch.cat([points(activation(grid).float()).flatten(1), passing(vector)], 1)

        return head

    def _value_head(self, channels: int) -> Callable[[Tensor], tuple[Tensor, Tensor, Tensor]]:
        self._say("value")
        local, activation = self._conv(1, channels, HEAD), self._activation(HEAD)
        hidden = self._dense(3 * HEAD, HIDDEN, 1.4)
        self._say("activation")
        result, score = self._dense(HIDDEN, 3), self._dense(HIDDEN, 4)
        ownership = self._conv(1, HEAD, 1, 0.3)

        def head(trunk: Tensor) -> tuple[Tensor, Tensor, Tensor]:
            grid = activation(local(trunk)).float()
            vector = hidden(pooled(grid, with_max=False)).relu()
            return result(vector), score(vector), ownership(grid).flatten(1)

        return head
