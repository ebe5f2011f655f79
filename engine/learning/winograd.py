"""A bias, a ReLU and a 3x3 convolution for PyTorch on a CPU, where it has no Winograd of its own.

The transforms are those of `models.convnet.winograd`, but the products are in floats. The grid's
gradient is the same convolution of the result's gradient, with the weights turned half a turn.
The tiles cut for that also give the weights' gradient.
"""

from typing import Any, cast

import numpy as np
import torch
from torch import Tensor

from ..models.convnet.graph import FILTER_TRANSFORM
from ..models.convnet.winograd import LANES, gather, six, spread
from ..native.kernel import Array, kernel
from ..native.vectors import Vector, load, maximum, store, where_positive, zeros

COLUMNS = 16  # of a product that are held in registers; the channels must be a multiple of it
TILES = 48  # at a time, so that they stay in the cache

_FILTERS = torch.from_numpy(FILTER_TRANSFORM)
_NOTHING = np.zeros(0, np.float32)


@kernel(inline=True)
def _gap(tiles: Array) -> int:
    """Return the floats between a tile's 36 places."""
    return len(tiles) // 36


@kernel(inline=True)
def _point(side: int, tile: int, y: int, x: int) -> int:
    """Return the point at a place of a tile, counted over all positions, or -1 off the board."""
    across = (side + 3) // 4
    row, column = 4 * (tile // across % across) + y, 4 * (tile % across) + x
    is_inside = 0 <= row < side and 0 <= column < side
    return (tile // across**2 * side + row) * side + column if is_inside else -1


@kernel(inline=True)
def _read(grid: Array, bias: Array, point: int, depth: int, at: int) -> Vector:
    if point < 0:
        return zeros(LANES)
    value = load(grid, point * depth + at, LANES)
    return maximum(value + load(bias, at, LANES), 0) if len(bias) else value


@kernel(inline=True)
def _scatter(a: Vector, b: Vector, c: Vector, d: Vector) -> tuple[Vector, ...]:
    """The transpose of `gather`."""
    even, odd, far_even, far_odd = a + c, b + d, a + c * 4, b * 2 + d * 8
    return a, even + odd, even - odd, far_even + far_odd, far_even - far_odd, d


@kernel(inline=True)
def _store_six(target: Array, start: int, gap: int, values: tuple[Vector, ...]) -> None:
    for index in range(6):
        store(target, start + index * gap, values[index])


@kernel
def _cut(grid: Array, bias: Array, side: int, tile: int, tiles: Array, work: Array) -> None:
    """Transform the 6x6 inputs of a tile, after the bias and the ReLU if there is a bias."""
    depth = len(work) // 36
    for x in range(-1, 5):
        a, b, c = _point(side, tile, -1, x), _point(side, tile, 0, x), _point(side, tile, 1, x)
        d, e, f = _point(side, tile, 2, x), _point(side, tile, 3, x), _point(side, tile, 4, x)
        for at in range(0, depth, LANES):
            column = spread(
                _read(grid, bias, a, depth, at),
                _read(grid, bias, b, depth, at),
                _read(grid, bias, c, depth, at),
                _read(grid, bias, d, depth, at),
                _read(grid, bias, e, depth, at),
                _read(grid, bias, f, depth, at),
            )
            _store_six(work, (x + 1) * depth + at, 6 * depth, column)
    for y in range(6):
        start = 6 * y * _gap(tiles) + tile % TILES * depth
        for at in range(0, depth, LANES):
            _store_six(
                tiles, start + at, _gap(tiles), spread(*six(work, 6 * y * depth + at, depth))
            )


@kernel
def _cut_outputs(grid: Array, bias: Array, side: int, tile: int, tiles: Array, work: Array) -> None:
    """The transpose of `_join`, after the bias and the ReLU."""
    depth = len(work) // 36
    for y in range(4):
        a, b = _point(side, tile, y, 0), _point(side, tile, y, 1)
        c, d = _point(side, tile, y, 2), _point(side, tile, y, 3)
        for at in range(0, depth, LANES):
            row = _scatter(
                _read(grid, bias, a, depth, at),
                _read(grid, bias, b, depth, at),
                _read(grid, bias, c, depth, at),
                _read(grid, bias, d, depth, at),
            )
            _store_six(work, 6 * y * depth + at, depth, row)
    for x in range(6):
        start = x * _gap(tiles) + tile % TILES * depth
        for at in range(0, depth, LANES):
            rows = six(work, x * depth + at, 6 * depth)
            _store_six(tiles, start + at, 6 * _gap(tiles), _scatter(*rows[:4]))


@kernel
def _join(
    target: Array, gate: Array, bias: Array, side: int, tile: int, tiles: Array, work: Array
) -> None:
    """Write a tile's 4x4 outputs. If there is a bias, they are 0 where the gate's ReLU was."""
    depth = len(work) // 36
    for x in range(6):
        start = x * _gap(tiles) + tile % TILES * depth
        for at in range(0, depth, LANES):
            column = gather(*six(tiles, start + at, 6 * _gap(tiles)))
            for y in range(4):
                store(work, (6 * y + x) * depth + at, column[y])
    for y in range(4):
        a, b = _point(side, tile, y, 0), _point(side, tile, y, 1)
        points = a, b, _point(side, tile, y, 2), _point(side, tile, y, 3)
        for at in range(0, depth if a >= 0 else 0, LANES):
            row = gather(*six(work, 6 * y * depth + at, depth))
            for x in range(4):
                if points[x] >= 0:
                    value = row[x]
                    if len(bias):
                        value = where_positive(_read(gate, bias, points[x], depth, at), value)
                    store(target, points[x] * depth + at, value)


@kernel(inline=True)
def _four_rows(
    left: Array, at: int, down: int, along: int, right: Array, start: int, depth: int, width: int
) -> tuple[Vector, ...]:
    """Multiply four rows, whose items are `along` apart, by some columns of the right matrix."""
    a = b = c = d = zeros(COLUMNS)
    for k in range(depth):
        columns, item = load(right, start + k * width, COLUMNS), at + k * along
        a, b = a + columns * left[item], b + columns * left[item + down]
        c, d = c + columns * left[item + 2 * down], d + columns * left[item + 3 * down]
    return a, b, c, d


@kernel
def _multiply(tiles: Array, filters: Array, products: Array, count: int, depth: int) -> None:
    width = len(filters) // (36 * depth)
    for place in range(36):
        for row in range(0, count, 4):
            at, to = place * _gap(tiles) + row * depth, place * _gap(products) + row * width
            for column in range(0, width, COLUMNS):
                start = place * depth * width + column
                sums = _four_rows(tiles, at, depth, 1, filters, start, depth, width)
                for index in range(4):
                    store(products, to + index * width + column, sums[index])


@kernel
def _add_gradient(tiles: Array, of_filters: Array, outputs: Array, count: int, depth: int) -> None:
    width = len(of_filters) // (36 * depth)
    for place in range(36):
        for row in range(0, depth, 4):
            for column in range(0, width, COLUMNS):
                at, start = place * _gap(tiles) + row, place * _gap(outputs) + column
                sums = _four_rows(tiles, at, 1, depth, outputs, start, count, width)
                for index in range(4):
                    to = (place * depth + row + index) * width + column
                    store(of_filters, to, load(of_filters, to, COLUMNS) + sums[index])


@kernel(cached=True)
def _convolve(
    side: int,
    count: int,
    of_filters: Array,
    source: Array,
    filters: Array,
    target: Array,
    grid: Array,
    bias: Array,
    tiles: Array,
    products: Array,
    reading: Array,
    writing: Array,
) -> None:
    """Convolve `count` tiles. The last four arrays are room to work in.

    Going forward, `source` is the grid and `of_filters` is empty. Going back, `source` is the
    result's gradient, and `target` gets the grid's.
    """
    depth, is_forward = len(reading) // 36, len(of_filters) == 0
    before, after = (bias, bias[:0]) if is_forward else (bias[:0], bias)
    for first in range(0, count, TILES):
        last = min(first + TILES, count)
        for tile in range(first, last):
            _cut(source, before, side, tile, tiles, reading)
        _multiply(tiles, filters, products, last - first, depth)
        for tile in range(first, last):
            _join(target, grid, after, side, tile, products, writing)
        if not is_forward:
            for tile in range(first, last):
                _cut_outputs(grid, bias, side, tile, products, writing)
            _add_gradient(tiles, of_filters, products, last - first, depth)


def _run(source: Tensor, weights: Tensor, grid: Tensor, bias: Tensor, of_filters: Array) -> Tensor:
    (positions, side, _, _), depths = source.shape, weights.shape[2:]
    target = torch.empty(positions, side, side, depths[1])
    tensors = source, _FILTERS @ weights.reshape(9, -1), target, grid, bias
    flat = [each.detach().contiguous().numpy().reshape(-1) for each in tensors]
    # The padding keeps a tile's 36 places from sharing a cache set.
    lengths = [TILES * depth + COLUMNS for depth in depths] + [*depths]
    work = [torch.empty(36 * length).numpy() for length in lengths]
    _convolve(side, positions * ((side + 3) // 4) ** 2, of_filters, *flat, *work)
    return target


class _Convolution(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, grid: Tensor, weights: Tensor, bias: Tensor) -> Tensor:
        ctx.save_for_backward(grid, weights, bias)
        return _run(grid, weights, grid, bias, _NOTHING)

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        grid, weights, bias = ctx.saved_tensors
        turned, of_filters = weights.flip(0, 1).mT, torch.zeros(36, weights[0, 0].numel())
        of_grid = _run(gradients[0], turned, grid, bias, of_filters.numpy().reshape(-1))
        of_turned = (_FILTERS.T @ of_filters).reshape(turned.shape)
        return of_grid, of_turned.flip(0, 1).mT, of_grid.sum((0, 1, 2))


def can_convolve(grid: Tensor, weights: Tensor) -> bool:
    side, _, inputs, outputs = weights.shape
    is_whole = inputs % COLUMNS == outputs % COLUMNS == 0
    return side == 3 and is_whole and grid.is_cpu and grid.dtype == torch.float32


def convolve(grid: Tensor, weights: Tensor, bias: Tensor) -> Tensor:
    """`grid` is by position, row, column and channel; `weights` by row, column, input, output."""
    return cast(Tensor, _Convolution.apply(grid, weights, bias))
