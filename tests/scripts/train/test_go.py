"""Go's trainings and experiments, through real processes."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.go.rules.points import WHITE
from sakiyomi.protocols.records.go.labels import read_labels
from sakiyomi.protocols.records.go.sgf.writer import write_game
from sakiyomi.scripts.cli.options import load_game
from sakiyomi.scripts.train.go.labels import _resumed
from sakiyomi.weights import load_weights
from support.boards import random_game
from support.commands import assert_one_line, run
from support.outside import SAKIYOMI, shared
from support.processes import eventually

HERE = Path(__file__).parent
LABELS = HERE / "labels-v1.jsonl"
TEACHER = shlex.join([sys.executable, str(HERE.parents[1] / "support" / "mock_teacher.py")])
BALANCE = ["train", "go", "simulation-balancing", LABELS, "--playouts=30", "--threads=1"]

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture
def folder(tmp_path):
    ends = ([*random_game(7, seed, 30)][-1] for seed in range(6))
    terms = {"komi": 7, "rules": "chinese", "black": "b", "white": "w", "result": "0"}
    (tmp_path / "games.sgf").write_bytes(b"".join(write_game(end, **terms) for end in ends))
    return tmp_path


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (["network", "games.sgf"], r"7x7 +network"),
        (["frequency", "games.sgf"], "Occupancy"),
        (["maximum-likelihood", "games.sgf", "--filtering=2", "--iterations=5"], "filtering 2"),
        (["uct-balancing", LABELS, "--playouts=20", "--iterations=1", "--rave=50"], "from atari"),
        ([*BALANCE[2:], "--features=all", "--baseline", "--iterations=1"], "held out"),
    ],
)
def test_each_method_writes_weights_that_play(folder, words, shown):
    done = run("train", "go", *words, "-o", "w.npz", cwd=folder)
    assert re.search(shown, done.stdout), done.stderr
    assert {file.name for file in folder.iterdir()} == {"games.sgf", "w.npz"}
    played = run("gtp", "--weights", folder / "w.npz", "--playouts=20", stdin="genmove b\n")
    assert re.fullmatch(r"= [A-T]\d+\s+", played.stdout)


def test_a_file_takes_over_its_own_part_of_the_weights():
    old = Path(__file__).parents[3] / "weights" / "go.npz"
    best, _ = load_game("go", preset="playouts")
    paper, _ = load_game("go", preset="uct-balancing")
    assert "network.rows" in best and "network.rows" not in paper
    assert (paper["prior.last_move"] == 1).all() and not paper["policy.reply"][1:6].any()
    for preset in ("best", "uct-balancing"):
        assert load_game("go", preset=preset, weights=old)[0].keys() == {*np.load(old)} - {
            "format_version",
            "game",
            "feature_set",
            "command",
        }


@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
def test_an_interrupted_run_resumes_and_refuses_other_conditions(folder):
    words = [*BALANCE, "--iterations=100", "-o", "cut.npz"]
    with subprocess.Popen([SAKIYOMI, *words], cwd=folder, stderr=subprocess.PIPE) as process:
        seen = b""
        while b"iteration" not in seen and process.poll() is None:
            seen += process.stderr.read1()
        process.send_signal(signal.SIGINT)
        assert b"The same command resumes" in process.communicate()[1]
    assert not (folder / "cut.npz").exists()
    assert "made with --rate 10.0, not 3.0" in run(*words, "--rate=3", cwd=folder).stderr
    (folder / "fewer.jsonl").write_text("".join(LABELS.read_text().splitlines(True)[:-1]))
    fewer = ["fewer.jsonl" if word == LABELS else word for word in words]
    assert "made with other labels" in run(*fewer, cwd=folder).stderr
    assert "Resuming" in run(*words, cwd=folder).stderr
    run(*words, "-o", "whole.npz", cwd=folder)
    cut, whole = (load_weights("go", folder / name).arrays for name in ("cut.npz", "whole.npz"))
    assert all((cut[name] == whole[name]).all() for name in whole)


def test_a_checkpoint_of_version_1_resumes(folder):
    shutil.copy(HERE / "checkpoint-v1.npz", folder / "w.npz.checkpoint")
    words = ["train", "go", "maximum-likelihood", "games.sgf", "--iterations=6", "-o", "w.npz"]
    done = run(*words, cwd=folder)
    assert "after step 3 of 6" in done.stderr and "Wrote w.npz" in done.stdout
    checkpoint = folder / "w.npz.checkpoint"
    shutil.copy(HERE / "checkpoint-v1.npz", checkpoint)
    with zipfile.ZipFile(checkpoint, "a") as archive:
        archive.writestr("mine.npy", archive.read("steps_done.npy"))
    assert "it has gained" in run(*words, cwd=folder).stderr
    checkpoint.write_bytes(b"PK\3\4")
    assert "delete it to start afresh" in run(*words, cwd=folder).stderr
    assert run(*words, "--force", cwd=folder).returncode == 0


def test_a_run_that_diverges_leaves_good_weights_alone(folder):
    (folder / "w.npz").write_bytes(b"good")
    done = run(*BALANCE, "--rate=1e8", "--force", "-o", "w.npz", cwd=folder)
    assert done.returncode == 1 and "diverged" in done.stderr and "Traceback" not in done.stderr
    assert (folder / "w.npz").read_bytes() == b"good"


@pytest.mark.parametrize(("fault", "cause"), [("dies", "failed"), ("nan", "not a number from 0")])
def test_a_failing_teacher_loses_no_label(folder, fault, cause):
    words = ["train", "go", "label", "games.sgf", "--teacher", TEACHER, "--threads=1"]
    (folder / "fault").write_text(fault)
    done = run(*words, "--positions=5", cwd=folder)
    assert done.returncode == 1 and cause in done.stderr and "3 labels are kept" in done.stderr
    kept = (folder / "go-labels.jsonl").read_text()
    assert_one_line(run(*words[:3], *words[4:], "--playouts=7", cwd=folder), "--playouts 20000")
    assert "5 positions, labelled by Mock 1" in run(*words, "--positions=5", cwd=folder).stdout
    assert (folder / "go-labels.jsonl").read_text().startswith(kept)


def test_a_stalled_teachers_labels_are_saved_and_one_interrupt_ends_it(folder):
    (folder / "fault").write_text("stalls")
    words = [SAKIYOMI, "train", "go", "label", "games.sgf", "--teacher", TEACHER, "--threads=1"]
    with subprocess.Popen(words, cwd=folder, stderr=subprocess.DEVNULL) as labelling:
        try:
            assert eventually((folder / "go-labels.jsonl").exists)
        finally:
            labelling.terminate()
        assert labelling.wait(60) == 130
    assert len(read_labels(folder / "go-labels.jsonl")[1]) == 3


def test_weights_replace_only_their_own_methods_unchanged_output(folder):
    words = ["train", "go", "mm", "games.sgf", "--iterations=1", "-o"]
    assert [run(*words, "w.npz", cwd=folder).returncode for _ in range(2)] == [0, 0]
    assert_one_line(run(*BALANCE, "-o", "w.npz", cwd=folder), "won't replace w.npz")
    with zipfile.ZipFile(folder / "w.npz", "a") as archive:
        archive.writestr("notes.txt", "mine")
    shutil.copy(folder / "games.sgf", folder / "first.sgf")
    for name in ("w.npz", "first.sgf"):
        assert_one_line(run(*words, name, cwd=folder), f"won't replace {name}")


def test_labels_are_added_to_unless_they_would_lose_something(folder):
    assert _resumed(Path(shutil.copy(LABELS, folder / "labels")), False)[2].keys() == {*range(12)}
    (folder / "labels").write_text(LABELS.read_text().replace('"value"', '"note": 1, "value"'))
    with pytest.raises(InputError, match="won't replace"):
        _resumed(folder / "labels", False)
    assert len(_resumed(folder / "labels", True)[2]) == 12


def test_its_own_labels_do_not_depend_on_threads_or_interruptions(folder):
    words = ["train", "go", "label", "--size=5", "--playouts=200", "--game-playouts=20"]
    run(*words, "--positions=6", "--threads=2", "-o", "a", cwd=folder)
    run(*words, "--positions=2", "--threads=1", "-o", "b", cwd=folder)
    run(*words, "--positions=6", "--threads=1", "-o", "b", cwd=folder)
    assert (folder / "a").read_text() == (folder / "b").read_text()
    assert len({label.value for label in read_labels(folder / "a")[1]}) > 3


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"size": 9, "moves": "B E5", "komi": 7', "line 2: not a whole JSON object"),
        ("[" * 50_000, "line 2: not a whole JSON object"),
        ('{"size": 99}', "its size must be a whole number from 2 to 19"),
        ('{"size": 9, "moves": "B E5, W E5"}', "occupied"),
        ('{"size": 9, "moves": "E5"}', "not a move like"),
        ('{"size": 9, "moves": "", "komi": 7, "number": 0, "game": 0, "value": NaN}', "its value"),
    ],
    ids=range(6),
)
def test_bad_labels_are_refused_with_their_line(tmp_path, line, cause):
    (tmp_path / "labels").write_text(f'{{"format": 1}}\n{line}\n')
    with pytest.raises(InputError, match=cause):
        read_labels(tmp_path / "labels")


def test_labels_of_version_1_open_however_an_editor_saved_them(tmp_path):
    text = LABELS.read_text().upper().replace("\n", "\r\n\r\n")
    (tmp_path / "labels").write_text(text, "utf-16")
    for file in (LABELS, tmp_path / "labels"):
        labels = read_labels(file)[1]
        assert len(labels) == 12
        assert (labels[8].situation.position.to_move, labels[8].value) == (WHITE, 0.34344)


def numbers(report, after, row):
    """Return those in the first row of that name, after some text."""
    line = re.search(rf"^{row} .*", report.partition(after)[2], re.MULTILINE)[0]
    return [*map(float, re.findall(r"-?\d[\d.]*", line.removeprefix(row)))]


def win_rate(match):
    """Return the first engine's percentage, and the match's engines, from its own file."""
    stored = json.loads((match / "results.json").read_text())
    scores = [abs(game["seats"][0] - game["score"]) for game in stored["games"]]
    return round(100 * sum(scores) / len(scores), 1), stored["settings"]["engines"]


def test_the_paper_on_maximum_likelihood(folder):
    words = ["reproduce", "go-maximum-likelihood", "--records", shared("data/go/pro-9x9.tar.xz")]
    words += ["--positions=5000", "--iterations=20", "--size=5", "--playouts=10", "--games=3"]
    words += ["--filtering=3", "--baseline=patterns", "--set=UCB=0.5", "--threads=1"]
    words += ["--threshold=0.6"]
    report = run(*words, "--output=.", cwd=folder).stdout
    rounds = "unfiltered", "filtering 1", "filtering 2", "filtering 3"
    occupancies = [numbers(report.partition("Figures 4")[2], "Occupancy", r)[3] for r in rounds]
    assert min(occupancies[2:]) > occupancies[0] + 5
    top = {name: numbers(report, "Figures 4", name)[0] for name in ("patterns", "unfiltered")}
    assert top["unfiltered"] > top["patterns"] + 1
    # Playouts leave out the line, so the patterns must hold all that is known of the edge.
    assert numbers(report, "Weights", "first line")[2:] == [1] * 4
    near = {
        n: load_weights("go", folder / f"{n}.npz").arrays["policy.near"]
        for n in ("patterns", "frequency")
    }
    assert (near["patterns"] == 1).all() and near["frequency"][1] > 5
    rate, (ours, theirs) = win_rate(folder / "match-filtering-3-v-patterns")
    assert numbers(report, "Table 1", "filtering 3")[0] == rate
    assert "filtering-3.npz" in ours and "patterns.npz" in theirs
    assert "--set=ucb=0.5" in ours and "--set=ucb=0.5" in theirs


def test_the_paper_on_uct_balancing(folder):
    words = ["reproduce", "go-uct-balancing", "--positions=40", "--test-positions=20", "--games=3"]
    words += ["--game-playouts=5", "--teacher-playouts=200", "--playouts=100", "--iterations=8"]
    words += ["--match-playouts=5", "--method=sb", "--widening=off", "--order-games=4"]
    without_fuego = os.environ | {"PATH": ""}
    report = run(*words, "--threads=1", "--output=.", cwd=folder, env=without_fuego).stdout
    untrained, *_, trained, before, after = numbers(report, "Figures 2", "SB")
    assert after < before and trained < untrained
    norms = numbers(report, "Figure 4", "SB")
    assert norms[0] == 0 and norms == sorted(set(norms))
    uniform, balanced = (load_weights("go", folder / f"{n}.npz").arrays for n in ("uniform", "sb"))
    printed = numbers(report, "Table 2", "SB")[::2]
    stored = balanced["policy.near"][1], *balanced["policy.reply"][11:6:-1]
    assert np.log(stored) == pytest.approx(printed, abs=0.006) and printed[1] > 0.1  # it captures
    assert (uniform["policy.pattern"] == 1).all()
    # Both have the order that was learned here, whose patterns show no ataris.
    order = uniform["prior.pattern"].reshape(16, -1)
    assert (order == order[0]).all() and order.std() > 0
    assert (balanced["prior.pattern"] == order.ravel()).all()
    rate, engines = win_rate(folder / "match-sb-without-widening")
    assert numbers(report, "Table 1", "SB")[0] == rate
    assert all("--set=widening=0" in engine for engine in engines)
    assert "makes its own data: 4 games" in report
