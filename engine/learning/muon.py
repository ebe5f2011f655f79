"""Muon (Jordan and others, 2024) for a network's hidden matrices, and Adam for the rest.

Muon makes the gradient's momentum orthogonal, so that a step moves as far along rare directions
as along common ones. PyTorch's own does that in bfloat16, which most CPUs have to emulate.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping

import torch
from torch import Tensor

MOMENTUM, WEIGHT_DECAY = 0.95, 0.03
ADAM_SHARE = 0.25  # of the rate


def _orthogonal(matrices: Tensor) -> Tensor:
    """Bring every singular value of each matrix near one, by Newton-Schulz iterations."""
    if matrices.shape[1] > matrices.shape[2]:
        return _orthogonal(matrices.mT).mT
    matrices = matrices / (torch.linalg.matrix_norm(matrices, keepdim=True) + 1e-12)
    for _ in range(5):
        gram = matrices @ matrices.mT
        polynomial = torch.baddbmm(gram, gram, gram, beta=-4.775, alpha=2.0315)
        matrices = torch.baddbmm(matrices, polynomial, matrices, beta=3.4445)
    return matrices


class Muon:
    """`hidden` names the weights whose last axis is outputs, and whose other axes are inputs."""

    def __init__(self, weights: Mapping[str, Tensor], hidden: Collection[str]) -> None:
        self._weights = weights
        self._means = {name: torch.zeros_like(each) for name, each in weights.items()}
        self._squares = {name: torch.zeros_like(weights[name]) for name in weights.keys() - hidden}
        self.moments = {f"mean.{name}": each for name, each in self._means.items()}
        self.moments |= {f"square.{name}": each for name, each in self._squares.items()}

    @torch.no_grad()
    def descend(self, gradients: Tensor, rate: Tensor) -> None:
        """Take a step, given all gradients end to end. A warm-up must stand in for bias correction.

        The rate is a tensor so that a GPU can replay the step with another.
        """
        parts = gradients.split([each.numel() for each in self._weights.values()])
        by_shape = defaultdict[torch.Size, list[tuple[Tensor, Tensor]]](list)
        adam_rate, decay = -rate * ADAM_SHARE, 1 - rate * WEIGHT_DECAY
        for (name, weight), part in zip(self._weights.items(), parts, strict=True):
            mean, gradient = self._means[name], part.view_as(weight)
            if name in self._squares:
                square = self._squares[name].lerp_(gradient.square(), 0.01)
                weight.addcmul_(mean.lerp_(gradient, 0.1) / (square.sqrt() + 1e-8), adam_rate)
            else:
                ahead = gradient.lerp(mean.lerp_(gradient, 1 - MOMENTUM), MOMENTUM)  # Nesterov's
                by_shape[weight.shape].append((weight, ahead.flatten(0, -2)))
        for pairs in by_shape.values():
            steps = rate * _orthogonal(torch.stack([ahead for _, ahead in pairs]))
            for (weight, _), step in zip(pairs, steps, strict=True):
                weight.mul_(decay).sub_(step.reshape(weight.shape))
