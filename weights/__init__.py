"""The shipped weights and their file format."""

from .format import Weights, WeightsError, load_weights

__all__ = ["Weights", "WeightsError", "load_weights"]
