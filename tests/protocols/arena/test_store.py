import json
import shutil
from contextlib import nullcontext
from pathlib import Path

import pytest
from click.testing import CliRunner

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.go.convnet.download import DOWNLOAD
from sakiyomi.protocols.arena.games.go import GoMatch
from sakiyomi.protocols.arena.identity import Identity
from sakiyomi.protocols.arena.runner import Plan, _open_store
from sakiyomi.protocols.arena.schedule import round_robin
from sakiyomi.protocols.arena.store import Records, Store, locked
from sakiyomi.scripts.match.command import match

VERSION_1 = Path(__file__).with_name("results-v1.json")
VERSION_2 = Path(__file__).with_name("results-v2.json")
SETTINGS = json.loads(VERSION_1.read_text())["settings"]


def store(folder, settings=SETTINGS, force=False):
    return Store(folder, Identity(settings), round_robin(2, 6), ".sgf", force)


@pytest.fixture
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    shutil.copy(VERSION_2, folder / "results.json")
    return store(folder).results


@pytest.mark.parametrize("file", [VERSION_1, VERSION_2])
def test_a_folder_of_each_version_resumes(tmp_path, file):
    shutil.copy(file, tmp_path / "results.json")
    flags = ["--size", "9", "--komi", "7", "--time", "20", "--games", "4", "--output", tmp_path]
    run = CliRunner().invoke(match, ["go", "new --gtp", "old --gtp", *map(str, flags)])
    lines = [" ".join(line.split()) for line in run.stdout.splitlines()]
    assert run.exit_code == 0
    assert lines[1] == "New vs Old 4 2 1 1 62.5% [21.9%, 90.8%] +89 [-220, +398]"
    assert lines[2].startswith("as Black 2 1 0 1 50.0%")
    assert lines[3].startswith("as White 2 1 1 0 75.0%")
    assert lines[6:8] == ["New 12.6 1 0", "Old 11.0 0 1 (crash 1)"]
    assert ("own dead stones: 1." in run.stdout) == (file == VERSION_2)
    after = json.loads((tmp_path / "results.json").read_text())
    assert after == json.loads(file.read_text()) | {"format": 2, "files": {}}


def test_what_is_stored_comes_back(tmp_path, results):
    first = store(tmp_path)
    first.set_names(["New", "Old"])
    for result in results:
        first.add(result, b"record")
    second = store(tmp_path)
    assert (second.names, second.results) == (["New", "Old"], results)
    assert [fixture.number for fixture in second.missing] == [4, 5]
    assert (tmp_path / "1v2-0004.sgf").read_bytes() == b"record"
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize(("step", "kept"), [((Store, "_save"), 0), ((Records, "write"), 1)])
def test_a_match_cut_off_while_it_stores_a_game_resumes(tmp_path, monkeypatch, results, step, kept):
    first = store(tmp_path)
    first.set_names(["New", "Old"])
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(*step, lambda *_: 1 / 0)
        first.add(results[0], b"record")
    assert store(tmp_path).results == results[:kept]
    assert [file.read_bytes() for file in tmp_path.glob("*.sgf")] == [b"record"] * kept


def test_a_file_that_appears_during_the_match_is_left_alone(tmp_path, results):
    running = store(tmp_path)
    (tmp_path / "1v2-0001.sgf").write_text("mine")
    running.add(results[0], b"record")
    assert (tmp_path / "1v2-0001.sgf").read_text() == "mine"
    assert (tmp_path / "1v2-0001-2.sgf").read_text() == "record"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 3', "newer format 3"),
        ('"moves": 60', '"moves": 60, "note": "a fine game"', "won't replace"),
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
        store(tmp_path)
    assert path.read_text() == text


def test_settings_may_change_until_a_game_is_finished(tmp_path):
    store(tmp_path, {"engines": ["a", "b"]}).set_names(["A", "B"])
    store(tmp_path, {"engines": ["a", "c"]}).set_names(["A", "C"])
    assert json.loads((tmp_path / "results.json").read_text())["settings"]["engines"] == ["a", "c"]


@pytest.mark.parametrize(
    ("command", "takes_it"),
    [
        ("sakiyomi gtp", True),
        ("/bin/sakiyomi-gtp --preset=best", True),
        ("python -m sakiyomi.scripts gtp", True),
        ("sakiyomi gtp --preset playouts", False),
        ("sakiyomi gtp --weights mine.npz", False),
        ("/home/sakiyomi/gnugo --mode gtp", False),
    ],
)
def test_a_downloaded_network_is_another_engine(tmp_path, monkeypatch, results, command, takes_it):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    game, plan = GoMatch(9, 7.5, "chinese", 0, 100), Plan(["other", command], 6, folder=tmp_path)
    first = _open_store(game, plan)
    first.set_names(["A", "B"])
    first.add(results[0], b"record")
    assert _open_store(game, plan).results
    DOWNLOAD.path.parent.mkdir(parents=True)
    DOWNLOAD.path.write_bytes(b"network")
    with pytest.raises(InputError, match="was downloaded") if takes_it else nullcontext():
        _open_store(game, plan)


def test_a_folder_takes_one_match_at_a_time(tmp_path):
    for _ in range(2):
        with locked(tmp_path), pytest.raises(InputError, match="another match"), locked(tmp_path):
            pass
