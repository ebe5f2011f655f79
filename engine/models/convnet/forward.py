"""One thread's pass through a network, and every layer but the 3x3 convolution."""

import numpy as np

from ...native.intrinsics import lowest_bit
from ...native.kernel import Array, kernel
from ...native.memory import Buffer, floats_in
from ...native.vectors import Vector, load, maximum, minimum, store, zeros
from .graph import ADD_VECTOR, CONVOLVE, EMBED, MISH, MULTIPLY, NORMALIZE, PANEL, POOL_MAX, RELU
from .matmul import multiply, quantize, sum_of_squares
from .winograd import convolve
from .workspace import LANES, Step, Workspace


@kernel
def _embed(step: Step, weights: Buffer, work: Workspace, side: int) -> None:
    """Few of the input's bits are set, so add up their weights and multiply nothing."""
    values, reach, width = floats_in(weights), step.option // 2, step.outputs
    for point in range(side * side):
        row, column, count = point // side, point % side, 0
        for y in range(max(row - reach, 0), min(row + reach + 1, side)):
            for x in range(max(column - reach, 0), min(column + reach + 1, side)):
                first = ((y - row + reach) * step.option + x - column + reach) * PANEL
                bits = work.planes[y * side + x]
                while bits:
                    work.terms[count] = (first + lowest_bit(bits)) * width
                    count, bits = count + 1, bits & bits - 1
        for at in range(0, width, PANEL):
            summed = zeros(PANEL)
            for index in range(count):
                summed += load(values, step.weights // 4 + work.terms[index] + at, PANEL)
            store(work.activations, step.target + point * width + at, summed)


@kernel
def _multiply(step: Step, weights: Buffer, work: Workspace, rows: int) -> None:
    """A 1x1 convolution, or with one row a fully connected layer."""
    values, depth, panel = work.activations, step.inputs, step.weights
    for row in range(rows):
        start = step.source + row * depth
        quantize(work, row, values, start, depth, sum_of_squares(values, start, depth))
    for channel in range(0, step.outputs, PANEL):
        panel = multiply(weights, panel, work, 0, rows, depth)
        for row in range(rows):
            to, product = (
                step.target + row * step.outputs + channel,
                load(work.products, row * PANEL, PANEL),
            )
            store(values, to, product + load(values, to, PANEL) if step.option else product)


@kernel(inline=True)
def _mish(x: Vector) -> Vector:
    """Return x tanh(ln(1 + e**x)). Vectors have no `exp`, so square a series for e**(x/32)."""
    small = minimum(maximum(x, -20.0), 20.0) * (1 / 32)
    power = (
        (((small * (1 / 120) + 1 / 24) * small + 1 / 6) * small + 1 / 2) * small + 1
    ) * small + 1
    for _ in range(5):
        power *= power
    above = power * (power + 2)
    return x * above / (above + 2)


@kernel
def _normalize(step: Step, weights: Buffer, work: Workspace, rows: int) -> None:
    values, constants, width = work.activations, floats_in(weights), step.inputs
    source, target, scales, activation = step.source, step.target, step.weights // 4, step.option
    for row in range(0, rows * width, width):
        for at in range(0, width, LANES):
            x = load(values, source + row + at, LANES) * load(constants, scales + at, LANES)
            x += load(constants, scales + width + at, LANES)
            if activation == RELU:
                x = maximum(x, 0.0)
            elif activation == MISH:
                x = _mish(x)
            store(values, target + row + at, x)


@kernel
def _add_vector(step: Step, work: Workspace, points: int) -> None:
    values, width = work.activations, step.outputs
    for at in range(0, width, PANEL):
        vector = load(values, step.source + at, PANEL)
        for to in range(step.target + at, step.target + points * width, width):
            store(values, to, load(values, to, PANEL) + vector)


@kernel
def _pool(step: Step, work: Workspace, side: int) -> None:
    """Global pooling as in Wu (2019), whose factors are zero near the middle of his sizes."""
    values, width, size = work.activations, step.inputs, np.float32((side - 14) / 10)
    for at in range(0, width, LANES):
        summed, largest = zeros(LANES), load(values, step.source + at, LANES)
        for start in range(step.source + at, step.source + side * side * width, width):
            summed += load(values, start, LANES)
            largest = maximum(largest, load(values, start, LANES))
        mean = summed / (side * side)
        store(values, step.target + at, mean)
        store(values, step.target + width + at, mean * size)
        third = largest if step.kind == POOL_MAX else mean * (size * size - 0.1)
        store(values, step.target + 2 * width + at, third)


@kernel(cached=True)
def forward(steps: Array, count: int, weights: Buffer, work: Workspace, side: int) -> None:
    """Run a network on `work.planes` and on the vector at the start of `work.activations`."""
    for index in range(count):
        step = steps[index]
        rows = side * side if step.is_spatial else 1
        if step.kind == CONVOLVE:
            convolve(step, weights, work, side)
        elif step.kind == NORMALIZE:
            _normalize(step, weights, work, rows)
        elif step.kind == MULTIPLY:
            _multiply(step, weights, work, rows)
        elif step.kind == ADD_VECTOR:
            _add_vector(step, work, side * side)
        elif step.kind == EMBED:
            _embed(step, weights, work, side)
        else:
            _pool(step, work, side)
