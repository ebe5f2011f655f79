"""Seeded random numbers for kernels: SplitMix64, whose whole state is one word."""

import numpy as np

from .kernel import Record, kernel, layout

RNG = layout(state=np.uint64)
Rng = Record


@kernel(inline=True)
def scramble(word: int) -> int:
    """Return a hash of 64 bits. No two words share one."""
    mixed = np.uint64(word)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed ^ (mixed >> np.uint64(31)))  # pyright: ignore[reportReturnType]


@kernel(inline=True)
def random_bits(rng: Rng) -> int:
    """Return 32 random bits."""
    rng.state += np.uint64(0x9E3779B97F4A7C15)
    return scramble(rng.state) >> 32 & 0xFFFFFFFF


@kernel(inline=True)
def random_below(rng: Rng, bound: int) -> int:
    """Return an integer from 0 up to `bound`, which must be below 2**31."""
    return (random_bits(rng) * bound) >> 32


@kernel(inline=True)
def random_unit(rng: Rng) -> float:
    """Return a number from 0 up to 1."""
    return random_bits(rng) * 2.0**-32
