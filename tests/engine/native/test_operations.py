from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.stats import chisquare

from sakiyomi.engine.native.atomics import atomic_add, atomic_load, atomic_store, compare_and_set
from sakiyomi.engine.native.intrinsics import count_bits, lowest_bit
from sakiyomi.engine.native.kernel import kernel, layout, new_record
from sakiyomi.engine.native.rng import RNG, random_below, random_bits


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


def test_random_bits_are_splitmix64():
    rng = new_record(RNG)
    assert [random_bits(rng) for _ in range(3)] == [0xE220A839, 0x6E789E6A, 0x06C45D18]


def test_random_below_is_uniform():
    rng = new_record(RNG)
    counts = np.bincount([random_below(rng, 7) for _ in range(7000)])
    assert len(counts) == 7
    assert chisquare(counts).pvalue > 0.01
