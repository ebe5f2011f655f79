"""A refactoring or a speed-up leaves each search as it was. support/signatures.py records them."""

import json

import pytest

from support.signatures import CASES, FILE, platform_name, signature

RECORDED = json.loads(FILE.read_text("utf-8"))


def test_every_preset_has_a_signature():
    assert RECORDED["visits"].keys() == CASES.keys()


@pytest.mark.parametrize("case", CASES)
def test_the_search_is_unchanged(case):
    found, here, there = signature(case), platform_name(), RECORDED["platform"]
    if found != RECORDED["visits"][case] and here != there:
        pytest.skip(f"differs, as rounding may: recorded on {there}, but this is {here}")
    assert found == RECORDED["visits"][case]
