"""A 3x3 convolution for PyTorch on a CPU, where PyTorch itself has no Winograd's F(4x4, 3x3).

It is three linear maps: from the grid to transformed tiles, a matrix product for each of a tile's
36 places, and back to the grid. The two transforms run in kernels. Each kernel is the other's
transpose, and so gives the other's gradient.
"""

from collections.abc import Callable, Iterator
from typing import Any, cast

import numpy as np
import torch
from torch import Tensor

from ..native.kernel import Array, kernel
from ..native.vectors import load, store, zeros

LANES = 8  # the channels must be a multiple of this
POINTS = 1500  # in a part

# Lavin and Gray's B', A and G. A has a zero column on each side, so that it spans a whole tile.
_INPUT = np.array(
    [[4, 0, -5, 0, 1, 0], [0, -4, -4, 1, 1, 0], [0, 4, -4, -1, 1, 0],
     [0, -2, -1, 2, 1, 0], [0, 2, -1, -2, 1, 0], [0, 4, 0, -5, 0, 1]], np.float32
)  # fmt: skip
_POWERS = np.r_[np.vander([0, 1, -1, 2, -2], 4, increasing=True), [[0, 0, 0, 1]]]
_OUTPUT = np.pad(_POWERS, ((0, 0), (1, 1))).astype(np.float32)
_FILTER = np.array([[6, 0, 0], [-4, -4, -4], [-4, 4, -4], [1, 2, 4], [1, -2, 4], [0, 0, 24]]) / 24
_FILTERS = torch.tensor(np.kron(_FILTER, _FILTER), dtype=torch.float32)


@kernel(inline=True)
def _mix(
    matrix: Array, source: Array, start: int, gap: int, target: Array, to: int, step: int
) -> None:
    """Multiply six vectors, `gap` apart, by the matrix, and store the results `step` apart."""
    a, b = load(source, start, LANES), load(source, start + gap, LANES)
    c, d = load(source, start + 2 * gap, LANES), load(source, start + 3 * gap, LANES)
    e, f = load(source, start + 4 * gap, LANES), load(source, start + 5 * gap, LANES)
    for row in range(6):
        first = a * matrix[row, 0] + b * matrix[row, 1] + c * matrix[row, 2]
        second = d * matrix[row, 3] + e * matrix[row, 4] + f * matrix[row, 5]
        store(target, to + row * step, first + second)


@kernel(inline=True)
def _point(side: int, tile: int, y: int, x: int) -> int:
    """Return the point at a place of a tile, counted over all positions, or -1 off the board."""
    across = (side + 3) // 4
    row, column = 4 * (tile // across % across) + y - 1, 4 * (tile % across) + x - 1
    is_inside = 0 <= row < side and 0 <= column < side
    return (tile // across**2 * side + row) * side + column if is_inside else -1


@kernel(cached=True)
def _cut(
    matrix: Array, grid: Array, tiles: Array, side: int, count: int, depth: int, work: Array
) -> None:
    row, gap = 6 * depth, len(tiles) // 36
    for tile in range(count):
        for place in range(36):
            point = _point(side, tile, place // 6, place % 6)
            for at in range(0, depth, LANES):
                value = load(grid, point * depth + at, LANES) if point >= 0 else zeros(LANES)
                store(work, place * depth + at, value)
        for at in range(0, row, LANES):
            _mix(matrix, work, at, row, work, at, row)
        for y in range(6):
            for at in range(0, depth, LANES):
                _mix(matrix, work, y * row + at, depth, tiles, 6 * y * gap + tile * depth + at, gap)


@kernel(cached=True)
def _join(
    matrix: Array, grid: Array, tiles: Array, side: int, count: int, depth: int, work: Array
) -> None:
    row, gap = 6 * depth, len(tiles) // 36
    for tile in range(count):
        for y in range(6):
            for at in range(0, depth, LANES):
                _mix(matrix, tiles, 6 * y * gap + tile * depth + at, gap, work, y * row + at, depth)
        for at in range(0, row, LANES):
            _mix(matrix, work, at, row, work, at, row)
        for place in range(36):
            point = _point(side, tile, place // 6, place % 6)
            for at in range(0, depth if point >= 0 else 0, LANES):
                to = point * depth + at
                store(grid, to, load(grid, to, LANES) + load(work, place * depth + at, LANES))


def _run(transform: Callable[..., None], matrix: Array, grid: Array, tiles: Array) -> None:
    (positions, side, _, depth), flat = grid.shape, (grid.reshape(-1), tiles.reshape(-1))
    count = positions * ((side + 3) // 4) ** 2
    transform(matrix.copy(), *flat, side, count, depth, np.empty(36 * depth, np.float32))


def _tiles(matrix: Array, grid: Array) -> Tensor:
    positions, side, _, depth = grid.shape
    # With an even number of rows, a tile's 36 places would fight for the same cache lines.
    tiles = torch.empty(36, positions * ((side + 3) // 4) ** 2 | 1, depth)
    tiles.numpy()[:, -1] = 0
    _run(_cut, matrix, grid, tiles.numpy())
    return tiles


def _parts(*grids: Tensor) -> Iterator[tuple[Array, ...]]:
    """Yield a few positions at a time, so that their tiles stay in the cache."""
    arrays = [grid.detach().contiguous().numpy() for grid in grids]
    positions, side, *_ = arrays[0].shape
    step = max(POINTS // side**2, 1)
    return (tuple(each[at : at + step] for each in arrays) for at in range(0, positions, step))


class _Convolution(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, grid: Tensor, filters: Tensor) -> Tensor:
        ctx.save_for_backward(grid, filters)
        result = torch.zeros(*grid.shape[:3], filters.shape[-1])
        for source, target in _parts(grid, result):
            _run(_join, _OUTPUT.T, target, (_tiles(_INPUT, source) @ filters).numpy())
        return result

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, Tensor]:
        grid, filters = ctx.saved_tensors
        of_grid, of_filters = torch.zeros(grid.shape), torch.zeros(filters.shape)
        for source, gradient, target in _parts(grid, gradients[0], of_grid):
            of_products = _tiles(_OUTPUT, gradient)
            of_filters.baddbmm_(_tiles(_INPUT, source).mT, of_products)
            _run(_join, _INPUT.T, target, (of_products @ filters.mT).numpy())
        return of_grid, of_filters


def can_convolve(grid: Tensor, weights: Tensor) -> bool:
    side, _, inputs, outputs = weights.shape
    is_whole = inputs % LANES == outputs % LANES == 0
    return side == 3 and is_whole and grid.is_cpu and grid.dtype == torch.float32


def convolve(grid: Tensor, weights: Tensor) -> Tensor:
    """`grid` is by position, row, column and channel; `weights` by row, column, input, output."""
    filters = (_FILTERS @ weights.reshape(9, -1)).reshape(36, *weights.shape[2:])
    return cast(Tensor, _Convolution.apply(grid, filters))
