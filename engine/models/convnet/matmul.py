"""Matrix products in 16-bit integers, where nearly all of a network's time goes."""

import math

import numpy as np

from ...native.intrinsics import has_feature
from ...native.kernel import Array, kernel
from ...native.memory import Buffer, floats_in, prefetch, shorts_in
from ...native.vectors import as_floats, load, pair_products, rounded, store, total, zeros
from .graph import PANEL, ROW_LENGTH
from .workspace import LANES, Workspace

# The sums of five rows by this many columns fill ten registers on x86, and twenty on Arm.
COLUMNS = 32 if has_feature("avx512bw") else 16
PAIRS = 2 * COLUMNS


@kernel(inline=True)
def quantize(
    work: Workspace, row: int, values: Array, start: int, depth: int, square: float
) -> None:
    """Make a row of the left side from `depth` floats, whose squares add up to `square`."""
    scale = np.float32(math.sqrt(square) / ROW_LENGTH + 1e-30)
    work.row_scales[row], factor = scale, np.float32(1) / scale
    for at in range(0, depth, LANES):
        store(work.rows, row * depth + at, rounded(load(values, start + at, LANES) * factor))


@kernel(inline=True)
def sum_of_squares(values: Array, start: int, count: int) -> float:
    squares = zeros(LANES)
    for at in range(start, start + count, LANES):
        squares += load(values, at, LANES) * load(values, at, LANES)
    return total(squares)


@kernel
def multiply(
    weights: Buffer, panel: int, work: Workspace, first: int, count: int, depth: int
) -> int:
    """Multiply `count` rows by the panel at that byte, into `products`. Return the next panel's."""
    shorts, rows, pairs_at = shorts_in(weights), work.rows, panel // 2 + 2 * PANEL
    following = panel + 4 * PANEL + 2 * PANEL * depth
    for row in range(first, first + count, 5):
        for column in range(0, PANEL, COLUMNS):
            at, left = pairs_at + 2 * column, row * depth
            ahead = weights.address + following + 4 * column
            a = b = c = d = e = pair_products(load(shorts, at, PAIRS), rows, left) * 0
            for k in range(0, depth, 2):
                prefetch(ahead + 2 * PANEL * k)
                right = load(shorts, at + PANEL * k, PAIRS)
                a += pair_products(right, rows, left + k)
                b += pair_products(right, rows, left + k + depth)
                c += pair_products(right, rows, left + k + 2 * depth)
                d += pair_products(right, rows, left + k + 3 * depth)
                e += pair_products(right, rows, left + k + 4 * depth)
            scales = load(floats_in(weights), panel // 4 + column, COLUMNS)
            for index, sums in enumerate((a, b, c, d, e)):
                product = as_floats(sums) * scales * work.row_scales[row + index]
                store(work.products, (row + index) * PANEL + column, product)
    return following
