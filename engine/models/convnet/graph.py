"""Describing a network, layer by layer, as a list of steps and one buffer of packed weights.

The kernels interpret the steps, so a network of another size or shape compiles nothing.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import psutil

from ...errors import InputError
from ...native.alignment import aligned_zeros

Array = np.ndarray[Any, np.dtype[Any]]

MAX_SIDE, MAX_CHANNELS, MAX_STEPS = 19, 1024, 4096
MAX_POINTS = MAX_SIDE**2
MAX_ACTIVATIONS = 8 * MAX_POINTS * MAX_CHANNELS  # floats that are needed at the same time
PANEL = 32  # channels are padded to a multiple of this, and multiplied this many at a time

# Matrices are multiplied in 16-bit integers. A row of inputs and a column of weights are scaled to
# fixed lengths. A dot product is at most the product of the lengths, so it fits in 32 bits.
ROW_LENGTH, COLUMN_LENGTH = 32_700, 65_400

EMBED, CONVOLVE, MULTIPLY, NORMALIZE, ADD_VECTOR, POOL_MAX, POOL_MEANS = range(7)
IDENTITY, RELU, MISH = range(3)

STEP = np.dtype(
    [
        ("kind", np.int64),
        ("source", np.int64),  # where in the activations a tensor begins
        ("target", np.int64),
        ("inputs", np.int64),  # channels, padded
        ("outputs", np.int64),
        ("is_spatial", np.int64),  # the source has a row for each point, and not just one row
        ("weights", np.int64),  # where they begin, in bytes
        ("option", np.int64),  # EMBED's side; NORMALIZE's activation; else whether to add to target
    ]
)

# Winograd's F(4x4, 3x3) turns a 3x3 kernel g into the 6x6 one G g G'.
_G = np.array([[6, 0, 0], [-4, -4, -4], [-4, 4, -4], [1, 2, 4], [1, -2, 4], [0, 0, 24]]) / 24
FILTER_TRANSFORM = np.kron(_G, _G).astype(np.float32)  # the same, for a kernel in one column


@dataclass(eq=False)
class Tensor:
    channels: int
    is_spatial: bool
    start: int = -1  # among the activations, once the graph is finished

    @property
    def stride(self) -> int:
        return -(-self.channels // PANEL) * PANEL

    @property
    def size(self) -> int:
        return self.stride * (MAX_POINTS if self.is_spatial else 1)


@dataclass(frozen=True)
class Convnet:
    steps: Array  # of STEP
    weights: Array  # bytes


def _padded(array: Array, *lengths: int) -> Array:
    """Return an array with zeros added, so that its last axes have these lengths."""
    extra = [length - had for length, had in zip(lengths, array.shape[-len(lengths) :])]  # noqa: B905
    return np.pad(array, [(0, 0)] * (array.ndim - len(lengths)) + [(0, each) for each in extra])


def _panels(matrices: Array) -> Array:
    """Pack (matrix, input, output) by panel and matrix: its scales, then its inputs in pairs."""
    count, inputs, outputs = matrices.shape
    lengths = np.sqrt(np.einsum("mio,mio->mo", matrices, matrices))
    scales = np.maximum(lengths / COLUMN_LENGTH, np.abs(matrices).max(axis=1) / 32_767) + 1e-30
    whole = np.rint(matrices / scales[:, None]).astype(np.int16)
    paired = whole.reshape(count, inputs // 2, 2, -1, PANEL).transpose(3, 0, 1, 4, 2)
    heads = scales.astype(np.float32).reshape(count, -1, PANEL).transpose(1, 0, 2)
    parts = np.ascontiguousarray(heads).view(np.int16), paired.reshape(outputs // PANEL, count, -1)
    return np.concatenate(parts, axis=2)


class Graph:
    """Each method adds a layer, after checking that it fits, and returns the result's tensor."""

    def __init__(self) -> None:
        self._steps: list[tuple[int, Tensor, Tensor, int, int]] = []
        self._weights: list[Array] = []
        self._bytes, self._room = 0, psutil.virtual_memory().available

    def embed(self, kernel: Array) -> Tensor:
        """Convolve the input planes, which are bits, with (row, column, plane, output)."""
        rows, columns, planes, outputs = kernel.shape
        if rows != columns or rows not in (1, 3, 5) or planes > PANEL:
            raise InputError(
                f"its first layer, {rows}x{columns} on {planes} planes, is not supported"
            )
        target = Tensor(outputs, True)
        weights = _padded(kernel, PANEL, target.stride)
        return self._add(EMBED, Tensor(planes, False), target, weights, rows)

    def convolve(self, source: Tensor, kernel: Array, onto: Tensor | None = None) -> Tensor:
        """Apply (row, column, input, output), or a matrix. `onto` is a residual to add it to."""
        *sides, inputs, outputs = kernel.shape
        target = onto or Tensor(outputs, source.is_spatial)
        self._check_fit(source, inputs)
        self._check_fit(target, outputs)
        matrices = _padded(kernel, source.stride, target.stride).reshape(
            -1, source.stride * target.stride
        )
        if sides == [3, 3]:
            kind, matrices = CONVOLVE, FILTER_TRANSFORM @ matrices
        elif sides in ([], [1, 1]):
            kind = MULTIPLY
        else:
            raise InputError(f"a convolution of {sides[0]}x{sides[1]} is not supported")
        weights = _panels(matrices.reshape(-1, source.stride, target.stride))
        return self._add(kind, source, target, weights, onto is not None)

    def normalize(self, source: Tensor, scale: Array, bias: Array, activation: int) -> Tensor:
        """Return activation(source * scale + bias), by channel."""
        self._check_fit(source, len(bias))
        weights = _padded(np.stack([scale, bias]).astype(np.float32), source.stride)
        return self._add(
            NORMALIZE, source, Tensor(len(bias), source.is_spatial), weights, activation
        )

    def add_vector(self, vector: Tensor, onto: Tensor) -> Tensor:
        self._check_fit(onto, vector.channels)
        return self._add(ADD_VECTOR, vector, onto)

    def pool(self, source: Tensor, matrix: Array, with_max: bool) -> Tensor:
        """Apply a matrix to the channels' means, their means by the grid's side, and their maxima.

        Without `with_max`, the third part is their means by the square of the side.
        """
        self._check_fit(Tensor(3 * source.channels, False), len(matrix))
        pooled = Tensor(3 * source.stride, False)
        self._add(POOL_MAX if with_max else POOL_MEANS, source, pooled)
        thirds = _padded(matrix.reshape(3, source.channels, -1), source.stride, matrix.shape[1])
        return self.convolve(pooled, thirds.reshape(pooled.channels, -1))

    def finish(self, vector_input: Tensor, outputs: list[Tensor]) -> Convnet:
        """Give each tensor a place, reusing those that no later step reads, to stay in cache."""
        last_use = {tensor: at for at, step in enumerate(self._steps) for tensor in step[1:3]}
        last_use |= dict.fromkeys(outputs, len(self._steps))
        vector_input.start, live = 0, [vector_input]
        steps = np.zeros(len(self._steps), STEP)
        for at, (kind, source, target, weights, option) in enumerate(self._steps):
            live = sorted((each for each in live if last_use[each] >= at), key=lambda t: t.start)
            if target not in live:
                target.start = 0
                for other in live:
                    if target.start + target.size > other.start:
                        target.start = other.start + other.size
                live.append(target)
            if target.start + target.size > MAX_ACTIVATIONS:
                raise InputError("it has too many wide layers in use at once")
            places = source.start, target.start, source.stride, target.stride
            steps[at] = kind, *places, source.is_spatial, weights, option
        return Convnet(steps, self._joined_weights())

    def _joined_weights(self) -> Array:
        joined, end = aligned_zeros(self._bytes), self._bytes
        while self._weights:  # each is freed once it is copied, so memory holds no second network
            part = self._weights.pop()
            joined[end - len(part) : end], end = part, end - len(part)
        return joined

    def _add(
        self,
        kind: int,
        source: Tensor,
        target: Tensor,
        weights: Array | None = None,
        option: int = 0,
    ) -> Tensor:
        if target.channels > MAX_CHANNELS * (1 if target.is_spatial else 3):
            raise InputError(f"a layer has more than the limit of {MAX_CHANNELS:,} channels")
        if len(self._steps) == MAX_STEPS:
            raise InputError(f"it has more than the limit of {MAX_STEPS:,} layers")
        self._steps.append((kind, source, target, self._bytes, option))
        if weights is not None:
            self._weights.append(np.ascontiguousarray(weights).reshape(-1).view(np.uint8))
            self._bytes += weights.nbytes
            if self._bytes > self._room:
                raise MemoryError
        return target

    @staticmethod
    def _check_fit(tensor: Tensor, channels: int) -> None:
        if tensor.channels != channels:
            raise InputError(f"corrupt: a layer of {channels} channels follows {tensor.channels}")
