"""A 3x3 convolution by Winograd's F(4x4, 3x3), as in Lavin and Gray (2016).

The grid is cut into tiles of 4x4 outputs, each of which reads 6x6 inputs. In the transformed space
a tile takes 36 products for each pair of channels, where the plain convolution takes 144. Row
`place * tiles + tile` of the matrices holds one of those 36 places for one tile.
"""

from ...native.kernel import kernel
from ...native.memory import Buffer
from ...native.vectors import Vector, load, store, total, zeros
from .graph import PANEL
from .matmul import multiply, quantize
from .workspace import ZEROS, Step, Workspace

LANES = 8  # a transform holds twelve vectors at once, so each must be one register


@kernel(inline=True)
def spread(a: Vector, b: Vector, c: Vector, d: Vector, e: Vector, f: Vector) -> tuple[Vector, ...]:
    """The input transform of one row or column: the paper's B'."""
    low, high, even, odd = e - c * 4, d - b * 4, e - c, (d - b) * 2
    return a * 4 - c * 5 + e, low + high, low - high, even + odd, even - odd, b * 4 - d * 5 + f


@kernel(inline=True)
def gather(a: Vector, b: Vector, c: Vector, d: Vector, e: Vector, f: Vector) -> tuple[Vector, ...]:
    """The output transform: the paper's A'."""
    near, far, near_odd, far_odd = b + c, d + e, b - c, d - e
    return a + near + far, near_odd + far_odd * 2, near + far * 4, near_odd + far_odd * 8 + f


@kernel(inline=True)
def six(values: Vector, start: int, gap: int) -> tuple[Vector, ...]:
    return (
        load(values, start, LANES),
        load(values, start + gap, LANES),
        load(values, start + 2 * gap, LANES),
        load(values, start + 3 * gap, LANES),
        load(values, start + 4 * gap, LANES),
        load(values, start + 5 * gap, LANES),
    )


@kernel(inline=True)
def _point(start: int, stride: int, side: int, row: int, column: int) -> int:
    is_inside = (row >= 0) & (row < side) & (column >= 0) & (column < side)
    return start + (row * side + column) * stride if is_inside else ZEROS


@kernel
def _transform_input(step: Step, work: Workspace, side: int, tile: int, across: int) -> None:
    values, depth, half_done = work.activations, step.inputs, work.tile
    top, left = 4 * (tile // across) - 1, 4 * (tile % across) - 1
    for x in range(6):
        a = _point(step.source, depth, side, top, left + x)
        b = _point(step.source, depth, side, top + 1, left + x)
        c = _point(step.source, depth, side, top + 2, left + x)
        d = _point(step.source, depth, side, top + 3, left + x)
        e = _point(step.source, depth, side, top + 4, left + x)
        f = _point(step.source, depth, side, top + 5, left + x)
        for at in range(0, depth, LANES):
            column = spread(
                load(values, a + at, LANES),
                load(values, b + at, LANES),
                load(values, c + at, LANES),
                load(values, d + at, LANES),
                load(values, e + at, LANES),
                load(values, f + at, LANES),
            )
            for y in range(6):
                store(half_done, 36 * at + (6 * y + x) * LANES, column[y])
    done = 36 * depth
    for y in range(6):
        s0 = s1 = s2 = s3 = s4 = s5 = zeros(LANES)
        for at in range(0, depth, LANES):
            row = spread(*six(half_done, 36 * at + 6 * y * LANES, LANES))
            s0, s1, s2 = s0 + row[0] * row[0], s1 + row[1] * row[1], s2 + row[2] * row[2]
            s3, s4, s5 = s3 + row[3] * row[3], s4 + row[4] * row[4], s5 + row[5] * row[5]
            for x in range(6):
                store(half_done, done + x * depth + at, row[x])
        squares = total(s0), total(s1), total(s2), total(s3), total(s4), total(s5)
        for x in range(6):
            place = (6 * y + x) * across * across + tile
            quantize(work, place, half_done, done + x * depth, depth, squares[x])


@kernel
def _transform_output(
    step: Step, work: Workspace, side: int, tile: int, across: int, channel: int
) -> None:
    values, half_done, gap = work.activations, work.tile, across * across * PANEL
    top, left = 4 * (tile // across), 4 * (tile % across)
    for x in range(6):
        for at in range(0, PANEL, LANES):
            column = gather(*six(work.products, x * gap + tile * PANEL + at, 6 * gap))
            for y in range(4):
                store(half_done, (6 * y + x) * PANEL + at, column[y])
    target, stride, adds = step.target + channel, step.outputs, step.option
    for y in range(min(4, side - top)):
        start = target + ((top + y) * side + left) * stride
        for at in range(0, PANEL, LANES):
            row = gather(*six(half_done, 6 * y * PANEL + at, PANEL))
            for x in range(4):
                to = start + x * stride + at
                if left + x < side:
                    store(values, to, row[x] + load(values, to, LANES) if adds else row[x])


@kernel
def convolve(step: Step, weights: Buffer, work: Workspace, side: int) -> None:
    across = (side + 3) // 4
    tiles, panel = across * across, step.weights
    for tile in range(tiles):
        _transform_input(step, work, side, tile, across)
    for channel in range(0, step.outputs, PANEL):  # so that the products stay in the cache
        for place in range(36):
            panel = multiply(weights, panel, work, place * tiles, tiles, step.inputs)
        for tile in range(tiles):
            _transform_output(step, work, side, tile, across, channel)
