"""Memory that starts on a cache line. This needs no numba."""

from typing import Any

import numpy as np

LINE = 128  # some processors fetch their 64-byte lines in pairs


def aligned_zeros(size: int) -> np.ndarray[Any, np.dtype[np.uint8]]:
    """Return bytes that share no cache line with any others."""
    memory = np.zeros(size + 2 * LINE, np.uint8)
    start = -memory.ctypes.data % LINE
    return memory[start : start + size]
