import random

import pytest

from support.mutations import mutated
from support.parsers import PARSERS, check


@pytest.mark.parametrize("name", PARSERS)
def test_damage_gets_only_clean_errors(name):
    rng, samples = random.Random(name), PARSERS[name][1]
    assert check(name, samples[0])
    for _ in range(100 * len(samples) + 200):
        data = mutated(rng.choice(samples), rng)
        try:
            check(name, data)
        except Exception as error:
            raise AssertionError(f"on {data!r}") from error
