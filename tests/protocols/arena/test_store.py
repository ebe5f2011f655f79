import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.arena.store import Store, locked, read_results
from sakiyomi.scripts.match import match

VERSION_1 = Path(__file__).with_name("results-v1.json")


def test_a_version_1_folder_resumes(tmp_path):
    shutil.copy(VERSION_1, tmp_path / "results.json")
    flags = ["--size", "9", "--komi", "7", "--time", "20", "--games", "4", "--output", tmp_path]
    run = CliRunner().invoke(match, ["go", "new --gtp", "old --gtp", *map(str, flags)])
    lines = [" ".join(line.split()) for line in run.stdout.splitlines()]
    assert run.exit_code == 0
    assert lines[1] == "New vs Old 4 2 1 1 62.5% [21.9%, 90.8%] +89 [-220, +398]"
    assert lines[2].startswith("as Black 2 1 0 1 50.0%")
    assert lines[3].startswith("as White 2 1 1 0 75.0%")
    assert lines[6:8] == ["New 12.6 1 0", "Old 11.0 0 1 (crash 1)"]


def test_what_is_stored_comes_back(tmp_path):
    settings, names, results = read_results(VERSION_1)
    store = Store(tmp_path, settings)
    store.set_names(names)
    for result in results:
        store.add(result, b"record", ".txt")
    assert read_results(tmp_path / "results.json") == (settings, names, results)
    assert (tmp_path / "1v2-0004.txt").read_bytes() == b"record"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "newer format 2"),
        ('"format": 1', '"format": "1"', "corrupt"),
        ("]}\n", "", "corrupt"),
        ('"score": 0.5', '"score": 2', "corrupt"),
        ('"number": 3', '"number": 1', "corrupt"),
        ('"seats": [0, 1]', '"seats": [0, 2]', "corrupt"),
        ('"ending": "crash"', '"ending": "boredom"', "corrupt"),
        ("12.5", "NaN", "corrupt"),
        ('["New", "Old"]', '["New", 5]', "corrupt"),
        ('"games"', '"other"', "corrupt"),
        ('"komi": 7.0', '"komi": 6.5', r"other settings \(komi: 6.5, not 7.0\)"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_and_left_alone(tmp_path, old, new, message):
    path, text = tmp_path / "results.json", VERSION_1.read_text().replace(old, new)
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        Store(tmp_path, read_results(VERSION_1)[0])
    assert path.read_text() == text


def test_settings_may_change_until_a_game_is_finished(tmp_path):
    Store(tmp_path, {"engines": ["a", "b"]}).set_names(["A", "B"])
    Store(tmp_path, {"engines": ["a", "c"]}).set_names(["A", "C"])
    assert read_results(tmp_path / "results.json")[0] == {"engines": ["a", "c"]}


def test_a_folder_takes_one_match_at_a_time(tmp_path):
    for _ in range(2):
        with locked(tmp_path), pytest.raises(InputError, match="another match"), locked(tmp_path):
            pass
