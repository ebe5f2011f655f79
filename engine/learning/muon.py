"""Muon (Jordan and others, 2024) for a network's hidden matrices, and Adam for the rest.

Muon makes the gradient's momentum orthogonal, so that a step moves as far along rare directions
as along common ones. PyTorch's own does that in bfloat16, which most CPUs have to emulate.
"""

from collections.abc import Collection, Mapping, Sequence

import torch
from torch import Tensor

MOMENTUM, WEIGHT_DECAY = 0.95, 0.03
ADAM_SHARE = 0.25  # of the rate


def _orthogonal(matrix: Tensor) -> Tensor:
    """Bring every singular value near one, by Newton-Schulz iterations."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = matrix @ matrix.T
        polynomial = torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315)
        matrix = torch.addmm(matrix, polynomial, matrix, beta=3.4445)
    return matrix


class Muon:
    """`hidden` names the weights whose last axis is outputs, and whose other axes are inputs."""

    def __init__(self, weights: Mapping[str, Tensor], hidden: Collection[str]) -> None:
        self._weights = weights
        self._means = {name: torch.zeros_like(each) for name, each in weights.items()}
        self._squares = {name: torch.zeros_like(weights[name]) for name in weights.keys() - hidden}
        self.moments = {f"mean.{name}": each for name, each in self._means.items()}
        self.moments |= {f"square.{name}": each for name, each in self._squares.items()}

    @torch.no_grad()
    def descend(self, gradients: Sequence[Tensor], rate: float) -> None:
        """Take a step. A warm-up must stand in for bias correction."""
        for (name, weight), gradient in zip(self._weights.items(), gradients, strict=True):
            mean = self._means[name]
            if name in self._squares:
                square = self._squares[name].lerp_(gradient.square(), 0.01)
                mean.lerp_(gradient, 0.1)
                weight.addcdiv_(mean, square.sqrt() + 1e-8, value=-rate * ADAM_SHARE)
            else:
                mean.lerp_(gradient, 1 - MOMENTUM)
                ahead = gradient.lerp(mean, MOMENTUM).flatten(0, -2)  # Nesterov's momentum
                weight.mul_(1 - rate * WEIGHT_DECAY)
                weight.sub_(_orthogonal(ahead).reshape(weight.shape), alpha=rate)
