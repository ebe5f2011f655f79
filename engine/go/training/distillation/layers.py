"""What the student and a teacher share in PyTorch. Grids are by position, row, column, channel."""

import torch
from torch import Tensor
from torch.nn.functional import conv2d, pad

from ....learning import winograd
from ...convnet.model_file import PLANES


def unpacked(planes: Tensor, kind: torch.dtype) -> Tensor:
    """Give each of the input's bits a channel."""
    shifts = torch.arange(PLANES, dtype=planes.dtype, device=planes.device)
    return (planes[..., None] >> shifts & 1).to(kind)


def pooled(grid: Tensor, with_max: bool) -> Tensor:
    points, size = grid.flatten(1, 2), (grid.shape[1] - 14) / 10
    mean = points.mean(1, dtype=torch.float32)
    third = points.max(1).values.float() if with_max else mean * (size**2 - 0.1)
    return torch.cat([mean, mean * size, third], 1)


def activated(grid: Tensor, bias: Tensor) -> Tensor:
    return (grid + bias).relu_()


def convolved(grid: Tensor, weights: Tensor, bias: Tensor | None = None) -> Tensor:
    """`weights` are by row, column, input and output. With a bias, the grid is activated first."""
    if bias is not None:
        if winograd.can_convolve(grid, weights):
            return winograd.convolve(grid, weights, bias)
        grid = activated(grid, bias)
    if len(weights) == 1:
        return grid @ weights[0, 0]
    if missing := -grid.shape[-1] % 8:  # a GPU's matrix units take channels in eights
        grid, weights = pad(grid, (0, missing)), pad(weights, (0, 0, 0, missing))
    planes, kernel = grid.permute(0, 3, 1, 2), weights.permute(3, 2, 0, 1)
    return conv2d(planes, kernel, padding=len(weights) // 2).permute(0, 2, 3, 1)
