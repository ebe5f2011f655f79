from pathlib import Path

import numpy as np
import pytest

import sakiyomi.weights
from sakiyomi.weights import Weights, WeightsError, load_weights

LABELS = {"format_version": 1, "game": "go", "feature_set": "x", "command": "y"}


def test_a_version_1_file_opens():
    weights = load_weights("go", Path(__file__).with_name("version-1.npz"))
    assert weights.feature_set == "go-patterns-1"
    assert weights.arrays["playout.near"].tolist() == [1, 8]


def test_the_shipped_weights_say_how_they_were_trained():
    assert load_weights("go").command.startswith("sakiyomi train go mm ")
    assert load_weights("othello").command.startswith("sakiyomi train othello patterns ")
    network = Path(sakiyomi.weights.__file__).with_name("shogi-network.npz")
    assert load_weights("shogi", network).command.startswith("sakiyomi train shogi network ")
    assert load_weights("shogi").command.startswith("sakiyomi train shogi evaluation ")


def test_any_damage_is_noticed_or_harmless(tmp_path):
    file, table = tmp_path / "w.npz", np.arange(50.0)
    data = Weights("go", "x", "y", {"table": table}).to_bytes()
    for at in range(0, len(data), 3):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :]):
            file.write_bytes(damaged)
            try:
                arrays = load_weights("go", file).arrays
            except WeightsError as error:
                assert str(error).startswith(str(file))
            else:
                assert all((array == table).all() for array in arrays.values())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format_version": 2}, "version 2, is newer"),
        ({"format_version": "1"}, "no format version"),
        ({"game": "shogi"}, "for 'shogi', not 'go'"),
        ({"command": 3}, "no command"),
        ({"table": np.array([print], object)}, "corrupt"),
    ],
)
def test_the_cause_is_named(tmp_path, changes, cause):
    np.savez(tmp_path / "w.npz", **LABELS | changes)
    with pytest.raises(WeightsError, match=cause):
        load_weights("go", tmp_path / "w.npz")
