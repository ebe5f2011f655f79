import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import chisquare

from sakiyomi.engine.native.atomics import atomic_add, atomic_load, atomic_store, compare_and_set
from sakiyomi.engine.native.intrinsics import count_bits, highest_bit, lowest_bit
from sakiyomi.engine.native.kernel import kernel, layout, new_record
from sakiyomi.engine.native.rng import RNG, random_below, random_bits
from sakiyomi.engine.native.vectors import (
    as_floats,
    clipped,
    load,
    nonzero,
    nonzero_bits,
    quad,
    store,
    total,
    union,
    zeros,
)


@kernel
def hammer(shared, times):
    for _ in range(times):
        atomic_add(shared, "count", 1)
        atomic_add(shared, "total", 0.5)
        while not compare_and_set(shared, "lock", 0, 1):
            while atomic_load(shared, "lock"):
                pass
        shared.guarded += 1
        atomic_store(shared, "lock", 0)


def test_threads_lose_no_update():
    shared = new_record(layout(lock=np.int8, count=np.int64, total=np.float64, guarded=np.int64))
    shared["count"] = 2**40
    hammer(shared, 0)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(hammer, [shared] * 2, [500_000] * 2))
    assert shared.item() == (0, 2**40 + 10**6, 500_000, 10**6)


def test_bit_intrinsics():
    both = kernel(lambda bits: (count_bits(bits), lowest_bit(bits)))
    assert [both(bits) for bits in (0, 1, 0b101000, -1)] == [(0, 64), (1, 0), (2, 3), (64, 0)]
    highest = kernel(lambda bits: highest_bit(bits))
    assert [highest(bits) for bits in (0, 1, 0b101000, -1)] == [-1, 0, 5, 63]


def test_random_bits_are_splitmix64():
    rng = new_record(RNG)
    assert [random_bits(rng) for _ in range(3)] == [0xE220A839, 0x6E789E6A, 0x06C45D18]


def test_random_below_is_uniform():
    rng = new_record(RNG)
    counts = np.bincount([random_below(rng, 7) for _ in range(7000)])
    assert len(counts) == 7
    assert chisquare(counts).pvalue > 0.01


@kernel
def mix(words, out):
    first, second = load(words, 0, 4), load(words, 4, 4)
    store(out, 0, (first & second | ~first) ^ 5)
    store(out, 4, -(first + second) - (first << quad(0, 1, 7, 63)))
    store(out, 8, first >> 3 & nonzero(second))
    return union(first)


def test_vectors_work_lane_by_lane():
    words, out = np.random.default_rng(1).integers(-(2**63), 2**63, 8), np.zeros(12, np.int64)
    words[5] = 0
    first, second = words[:4], words[4:]
    assert mix(words, out) == np.bitwise_or.reduce(first)
    assert (out[:4] == (first & second | ~first) ^ 5).all()
    assert (out[4:8] == -(first + second) - (first << [0, 1, 7, 63])).all()
    assert (out[8:] == (first.view(np.uint64) >> 3).view(np.int64) * (second != 0)).all()


@pytest.mark.parametrize("environment", [{}, {"NUMBA_CPU_NAME": "generic"}])
def test_nth_bit_with_and_without_the_processors_help(environment):
    code = (
        "from sakiyomi.engine.native import intrinsics, kernel\n"
        "find = kernel.kernel(lambda bits, rank: intrinsics.nth_bit(bits, rank))\n"
        "print(*(find(0b101001 - 2**63, rank) for rank in range(4)))"
    )
    found = subprocess.check_output([sys.executable, "-c", code], env=os.environ | environment)
    assert found.split() == [b"0", b"3", b"5", b"63"]


@kernel
def mix_floats(shorts, floats, out):
    levels = as_floats(clipped(load(shorts, 0, 16), 100))
    store(out, 0, zeros(16) + levels * load(floats, 0, 16) * 0.5 - 1)
    return total(levels), nonzero_bits(load(shorts, 0, 16))


def test_vectors_of_floats():
    shorts, floats = np.arange(-4, 12, dtype=np.int16) * 20, np.arange(16, dtype=np.float32)
    out = np.zeros(16, np.float32)
    assert mix_floats(shorts, floats, out) == (shorts.clip(0, 100).sum(), 0xFFFF ^ 1 << 4)
    assert (out == shorts.clip(0, 100) * floats / 2 - 1).all()
