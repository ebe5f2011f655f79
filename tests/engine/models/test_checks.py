"""No array reaches a game unless it is what the game declares."""

from functools import cache
from importlib import import_module

import numpy as np
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.games import GAMES, load_weights_of, read_weights
from sakiyomi.weights import Weights, load_weights
from sakiyomi.weights.format import preset_files, shipped_files


@cache
def shipped(game):
    """Return weights of each of a game's feature sets."""
    files = [*preset_files(game, "maximum-likelihood"), *shipped_files(game)]
    return [load_weights(game, file) for file in files]


def with_arrays(weights, arrays):
    return Weights(weights.game, weights.feature_set, "", {**weights.arrays, **arrays})


def spoiled(array):
    yield np.zeros(array.size + 1, array.dtype)
    yield array.ravel()[1:]
    yield array[None]
    yield array.astype(np.int64)
    yield None
    for value in (np.nan, np.inf, -1e9) if array.dtype.kind == "f" else ():
        copy = array.copy()
        copy.flat[-1] = value
        yield copy


@pytest.mark.parametrize("game", GAMES)
def test_each_array_is_checked_in_a_file_of_any_feature_set(game):
    declared = import_module(f"sakiyomi.engine.{game}.features").FEATURE_SETS
    assert {each.feature_set for each in shipped(game)} == set(declared)
    arrays = {name: array for each in shipped(game) for name, array in each.arrays.items()}
    for name, array in arrays.items():
        for bad in spoiled(array):
            for weights in shipped(game):
                with pytest.raises(InputError, match=name):
                    read_weights(game, with_arrays(weights, {name: bad}))


def test_arrays_that_the_game_does_not_declare_are_left_out():
    weights = with_arrays(load_weights("othello"), {"notes": np.array("mine")})
    assert load_weights_of("othello", weights).keys() == load_weights("othello").arrays.keys()


def test_a_stray_array_is_used_only_if_the_rest_of_its_set_is_there():
    policy, network, patterns = shipped("go")
    near = np.array([1, 3], np.float16)
    used = load_weights_of("go", with_arrays(network, {"playout.near": near}))["playout.near"]
    assert used.tolist() == [1, 3] and used.dtype == np.float32
    stray = with_arrays(patterns, {"policy.pattern": policy.arrays["policy.pattern"]})
    with pytest.raises(InputError, match=r"has policy\.pattern but lacks policy\.near"):
        load_weights_of("go", stray)
