"""Daifugo's match, training, experiment and benchmark."""

import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest
from click.testing import CliRunner
from scipy import stats

from sakiyomi.engine.daifugo.evaluation.imitation import PLAYS, measure
from sakiyomi.engine.daifugo.player import DaifugoPlayer
from sakiyomi.engine.daifugo.rules.series import Series
from sakiyomi.engine.daifugo.self_play import play_series
from sakiyomi.protocols.arena.statistics import radius
from sakiyomi.protocols.records.daifugo import game_line, parse_game
from sakiyomi.scripts.cli.options import load_game
from sakiyomi.scripts.main import main
from sakiyomi.scripts.reproduce.daifugo import flattened
from sakiyomi.weights import Weights, load_weights
from support.commands import assert_one_line, run
from support.daifugo import light_games, shipped
from support.outside import ROOT, SAKIYOMI
from support.processes import eventually, is_alive

VERSION_1 = Path(__file__).with_name("daifugo-v1.json")
VERSION_2 = Path(__file__).with_name("daifugo-v2.json")
pytestmark = pytest.mark.usefixtures("compiled_daifugo")


def mock(manner="plain"):
    return f'"{sys.executable}" -S "{ROOT / "tests/support/mock_uecda.py"}" {manner}'


def match(first, *options):
    return run("match", "daifugo", first, *[mock()] * 4, *options, timeout=200)


def invoke(*arguments):
    """Run a command in this process, which has compiled most of its kernels already."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture
def records(tmp_path):
    file = tmp_path / "games.txt"
    file.write_text("".join(game_line(game) for game, _ in light_games(400)) + "nonsense\n")
    return file


def test_our_client_beats_four_mocks_and_logs_what_the_referee_does(tmp_path):
    client = f'"{SAKIYOMI}" uecda --playouts 20 --threads 1 --output "{tmp_path / "log"}"'
    done = match(client, "--games=50", "--class-period=20", "--output", tmp_path / "match")
    name, points, _, _, _, refused = done.stdout.splitlines()[1].split()
    assert (done.returncode, name, refused) == (0, "Sakiyomi", "0")
    assert float(points) > 4.5
    assert "blocks of 10 games" in done.stdout
    refereed, logged = (
        [
            parse_game(line)[0].order
            for file in sorted(tmp_path.glob(pattern))
            for line in file.read_text().splitlines()
            if line[0] != "#"
        ]
        for pattern in ("match/games-*.txt", "log/*.txt")
    )
    assert refereed == logged and len(logged) == 50
    assert float(points) == pytest.approx(np.mean([5 - order.index(0) for order in logged]))


def test_a_resumed_match_keeps_every_game_and_goes_on_with_new_deals(tmp_path):
    for folder, games in (("whole", 11), ("parts", 6), ("parts", 9)):
        options = "--class-period=4", "--output", tmp_path / folder
        done = match(mock("cheat"), "--games", games, *options)
    assert int(done.stdout.splitlines()[1].split()[-1]) > 9  # refused
    whole, parts = (
        [file.read_text() for file in sorted(tmp_path.glob(f"{folder}/games-*"))]
        for folder in ("whole", "parts")
    )
    assert (parts[0], parts[2]) == (whole[0], whole[2]) and whole[1].startswith(parts[1])
    assert [text.count("|") // 6 for text in parts] == [4, 2, 3] and "Games: 9." in done.stdout
    assert_one_line(match(mock("cheat"), "--seed=5", *options), "other settings (seed: 0, not 5)")


@pytest.mark.parametrize(
    ("manner", "cause"), [("quit", "I have had enough"), ("hang", "no answer in time")]
)
def test_a_failing_client_ends_the_match_and_the_games_are_kept(tmp_path, manner, cause):
    done = match(mock(manner), "--move-timeout=1", "--output", tmp_path)
    assert done.returncode == 1 and "Games: 2." in done.stdout
    assert done.stderr.startswith("Error: game 3: client 1, ") and cause in done.stderr
    assert len(json.loads((tmp_path / "daifugo.json").read_text())["periods"][0]["orders"]) == 2


def recorded(folder):
    return {file: file.read_text() for file in folder.glob("games-*")}


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("how", ["SIGTERM", "SIGKILL"])
def test_a_stopped_match_has_stored_every_game(tmp_path, how):
    arguments = "match", "daifugo", mock("hang"), *[mock()] * 4, "--output", tmp_path
    with subprocess.Popen([SAKIYOMI, *arguments], stdout=subprocess.DEVNULL) as process:
        try:
            assert eventually(lambda: "\n2|" in "".join(recorded(tmp_path).values()))
            clients = psutil.Process(process.pid).children()
            process.send_signal(getattr(signal, how))
            assert process.wait(30) == (130 if how == "SIGTERM" else -signal.SIGKILL)
        finally:
            process.kill()
    assert clients and eventually(lambda: not any(is_alive(each.pid) for each in clients))
    with (tmp_path / "games-0001.txt").open("a") as file:
        file.write("# my note\n3|0123")
    before = recorded(tmp_path)
    assert "Games: 3." in invoke(*arguments, "--games=3")
    assert before.items() < recorded(tmp_path).items()
    assert (tmp_path / "games-0002.txt").read_text().count("|") == 6


def test_a_full_disk_costs_only_the_game_in_hand(tmp_path):
    resource = pytest.importorskip("resource")
    arguments = "match", "daifugo", *[mock()] * 5, "--output", tmp_path
    done = subprocess.run(
        [sys.executable, "-B", "-m", "sakiyomi.scripts", *arguments],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000)),
    )
    games = [
        parse_game(line) for line in (tmp_path / "games-0001.txt").read_text().splitlines()[1:]
    ]
    assert done.returncode == 1 and "games-0001.txt" in done.stderr
    assert len(games) > 1 and f"Games: {len(games)}." in done.stdout
    assert f"Games: {len(games)}." in invoke(*arguments, "--games=1")


def test_records_that_no_results_list_are_replaced_only_by_force(tmp_path):
    file = tmp_path / "games-0002.txt"
    file.write_text("mine")
    options = "--games=2", "--class-period=1", "--output", tmp_path
    assert_one_line(match(mock(), *options), "games-0002.txt")
    assert recorded(tmp_path) == {file: "mine"}
    assert "Games: 2." in match(mock(), *options, "--force").stdout
    assert "mine" not in file.read_text()


def test_unusable_clients_get_one_line():
    assert_one_line(run("match", "daifugo", mock(), mock()), "needs five clients")
    assert_one_line(match("no-such-client"), "cannot start 'no-such-client'")
    assert_one_line(match(mock("old")), "it speaks protocol 20140")
    assert_one_line(match(f'"{sys.executable}" -c pass'), "exited with status 0")


@pytest.mark.parametrize("stored", [VERSION_1, VERSION_2])
def test_each_version_of_results_is_read_and_others_refused(tmp_path, stored):
    file = shutil.copy(stored, tmp_path / "daifugo.json")
    command = "match", "daifugo", *"abcde", "--games=2", "--output", tmp_path
    assert invoke(*command).splitlines()[1].split() == ["first", "4.500", "2.00", "1"]
    assert json.loads(file.read_text()) == json.loads(VERSION_2.read_text())
    file.write_text(VERSION_1.read_text().replace('"format": 1', '"format": 3'))
    assert_one_line(run(*command), "upgrade Sakiyomi")
    file.write_text(VERSION_1.read_text().replace("01234", "01233"))
    assert_one_line(run(*command), "corrupt")


@pytest.mark.parametrize("blocks", [5, 20])
def test_the_interval_is_students_over_blocks(blocks):
    values = np.random.default_rng(1).integers(1, 6, (blocks, 10))
    low, high = stats.ttest_1samp(values.mean(axis=1), 0).confidence_interval()
    assert radius(values.ravel().tolist(), 10) == pytest.approx((high - low) / 2, rel=0.003)
    assert radius(values.ravel().tolist()[:49], 10) is None


def test_each_training_builds_on_the_last(tmp_path, records):
    files = [tmp_path / f"{name}.npz" for name in ("records", "self-play", "gradient")]
    report = invoke("train", "daifugo", "records", records, "-o", files[0])
    assert "Games read: 400; skipped: 1." in report
    assert float(report.split("top 1 ")[1].partition("%")[0]) > 70
    options = "--games=3", "--playouts=20"
    invoke("train", "daifugo", "self-play", *options, "--weights", files[0], "-o", files[1])
    invoke("train", "daifugo", "gradient", "--games=52", "--weights", files[1], "-o", files[2])
    first, second, third = (load_weights("daifugo", file).arrays for file in files)
    assert (first["model"] == first["policy"]).all() and (first["model"] == third["model"]).all()
    assert (first["policy"] != second["policy"]).any()
    assert (second["policy"] != third["policy"]).any()


def test_unusable_weights_get_one_line(tmp_path):
    labels = load_weights("daifugo")
    for name, array in (("policy", np.zeros(9)), ("model", shipped()["model"] * np.nan)):
        weights = Weights("daifugo", labels.feature_set, "", shipped() | {name: array})
        (tmp_path / "bad.npz").write_bytes(weights.to_bytes())
        assert_one_line(run("uecda", "--weights", "bad.npz", cwd=tmp_path), name)


def test_the_paper_is_reproduced_and_resumed(tmp_path, records):
    options = "--games=10", "--playouts=10", "--output", tmp_path
    report = invoke("reproduce", "daifugo-glicine", "--records", records, *options)
    for part in ("amplification", "the prior", "inference", "on a flat policy, amplification"):
        assert f"\n{part} adds points" in report
    (row,) = (line for line in report.splitlines() if line.startswith("the policy"))
    assert "100.0%" in row  # these records are its own
    notebook = tmp_path / "daifugo-glicine.json"
    stored = json.loads(notebook.read_text())
    stored["counts"] |= {"flat 0": 12, "on a flat policy, without amplification 0": 19}
    notebook.write_text(json.dumps(stored))
    report = invoke("reproduce", "daifugo-glicine", "--part=flat", *options)
    assert "makes its own data" in report and " -0.700  undecided" in report


def test_the_flat_policy_gives_its_first_choice_the_papers_chance_in_other_games():
    flat = flattened(shipped())
    player = DaifugoPlayer(flat, load_game("daifugo", preset="light")[1])
    games = [game for _, game in play_series([player] * 5, Series(9), 100)]
    tally = measure(flat["policy"], games)[PLAYS]
    assert tally["chance"] / tally["choices"] == pytest.approx(0.7, abs=0.02)


def test_bench():
    report = invoke("bench", "daifugo", "--rounds=1", "--threads=1", "--set=effort=100")
    assert [line.split()[0] for line in report.splitlines()[2:5]] == ["best", "glicine", "light"]
    assert "Memory: " in report


@pytest.mark.skipif(sys.platform != "linux", reason="needs CPU affinity")
def test_bench_holds_its_peer_to_one_core(tmp_path):
    peer, cores = tmp_path / "peer", psutil.Process().cpu_affinity()
    client = f'"{sys.executable}" -m sakiyomi.scripts uecda --preset light --output "{tmp_path}"'
    peer.write_text(f'#!/bin/sh\nnproc > "{tmp_path}/cores"\nshift 2\nexec {client} "$@"\n')
    peer.chmod(0o755)
    report = invoke("bench", "daifugo", "--rounds=1", "--preset=light", f"--blauweregen={peer}")
    assert "Blauweregen on one core" in report
    assert (tmp_path / "cores").read_text() == "1\n"
    assert psutil.Process().cpu_affinity() == cores
