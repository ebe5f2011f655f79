from collections import Counter
from itertools import permutations

from sakiyomi.protocols.arena.schedule import round_robin


def test_everyone_meets_everyone_equally_in_each_seat():
    fixtures = list(round_robin(4, 6))
    assert Counter(fixture.seats for fixture in fixtures) == dict.fromkeys(
        permutations(range(4), 2), 3
    )
    assert len({fixture.label for fixture in fixtures}) == 36


def test_a_longer_match_holds_a_shorter_one():
    shorter = set(round_robin(3, 3))
    assert len(shorter) == 9 and shorter < set(round_robin(3, 4))
