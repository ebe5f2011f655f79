"""Shogi's training, benchmark, experiments and matches, through real processes."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from sakiyomi.engine.shogi.rules.sfen import write_position
from sakiyomi.weights import load_weights
from support.commands import assert_one_line, run
from support.outside import SAKIYOMI, peer
from support.shogi import MATE_IN_1, MATE_IN_3, packed_game, random_positions

OURS = shlex.join([SAKIYOMI, "usi", "--threads=1", "--seed=1", "--memory=64"])
pytestmark = pytest.mark.usefixtures("compiled_shogi")


def plays(*options):
    return re.search(r"bestmove \d", run("usi", *options, stdin="go nodes 20\n").stdout)


def test_ratings_are_trained_and_bad_games_named(tmp_path):
    games = [write_position(list(random_positions(seed, 40))[-1][0]) for seed in range(6)]
    (tmp_path / "games.usi").write_text("\n".join([*games, "startpos moves 7g7e"]))
    done = run("train", "shogi", "ratings", "games.usi", "-o", "r.npz", cwd=tmp_path)
    assert "Games read: 6; skipped: 1." in done.stdout
    assert "illegal move 7g7e" in done.stderr
    assert plays("--ratings", tmp_path / "r.npz")


def test_an_evaluation_is_trained_from_any_usi_teacher(tmp_path):
    options = "--positions=1000", "--playouts=5", "--threads=1", "-o", tmp_path / "e.npz"
    done = run("train", "shogi", "evaluation", "--teacher", OURS, "--ask=go nodes 1", *options)
    assert "Positions held out" in done.stdout
    assert load_weights("shogi", tmp_path / "e.npz").arrays["king_piece"].any()
    assert plays("--weights", tmp_path / "e.npz")
    assert_one_line(run("train", "shogi", "evaluation", "--teacher=no-such", *options), "no-such")


def test_a_network_is_trained_and_trained_further(tmp_path):
    games = (b"".join(packed_game(seed, 60)) for seed in range(40))
    (tmp_path / "p.bin").write_bytes(b"".join(games) + b"cut short")
    done = run("train", "shogi", "network", "p.bin", "--epochs=30", "-o", "n.npz", cwd=tmp_path)
    assert "Positions to train on: 2,280; held out: 120." in done.stdout
    errors = [
        float(found) for found in re.findall(r"Epoch \d+: win rate error ([\d.]+)", done.stdout)
    ]
    assert errors[-1] < errors[0] / 2
    assert plays("--weights", tmp_path / "n.npz")
    options = "--epochs=1", "--rate=1e-6", "--weights=n.npz", "--threads=1"
    done = run("train", "shogi", "network", "p.bin", *options, cwd=tmp_path)
    assert f"Epoch 1: win rate error {errors[-1]:.4f}"[:-2] in done.stdout


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "holds no position"), (b"startpos moves 7g7f\n" * 99, "are not positions")],
    ids=["empty", "text"],
)
def test_a_file_without_packed_positions_is_named(tmp_path, content, cause):
    (tmp_path / "p.bin").write_bytes(content)
    done = run("train", "shogi", "network", "p.bin", cwd=tmp_path)
    assert done.returncode == 1
    assert re.search(f"p.bin: .*{cause}", done.stderr.splitlines()[-1])
    assert not list(tmp_path.glob("*.npz"))


@pytest.mark.parametrize("method", ["network", "ratings"])
def test_training_does_not_overwrite_its_input(tmp_path, method):
    (tmp_path / "p").write_text("mine")
    assert_one_line(run("train", "shogi", method, "p", "-o", "./p", cwd=tmp_path), "overwrite")
    assert (tmp_path / "p").read_text() == "mine"


def test_the_benchmark(tmp_path):
    (tmp_path / "m.usi").write_text(f"sfen {MATE_IN_3} moves 1f5b+ 4a5b S*4b\n")
    options = "--rounds=1", "--playouts=50", "--threads=1", "--mates", tmp_path / "m.usi"
    done = run("bench", "shogi", *options, "--go-mate", tmp_path / "m.usi")
    assert done.stdout.count("19,861,490") == 2
    assert "x cshogi's speed" in done.stdout
    assert done.stdout.count("1 of 1") == 2


def reproduce(folder, *options):
    (folder / "p.tsv").write_text(f"sfen {MATE_IN_1}\tG*5b\nsfen {MATE_IN_1}\tG*1i\n")
    (folder / "o.usi").write_text(f"sfen {MATE_IN_1}\n")
    files = "--problems=p.tsv", "--openings=o.usi", "--output=."
    return run("reproduce", "shogi-evaluation-playouts", *files, *options, cwd=folder)


def test_the_papers_tables(tmp_path):
    done = reproduce(tmp_path, "--games=2")
    assert re.search(r"qs-cutoff-diff +1, 50% \(9% to 91%\) +274, 63%", done.stdout)
    assert re.search(r"qs-leaf-diff +ef-leaf +1-0-1 .* 43-0-5", done.stdout)
    assert re.search(r"ef-leaf +1 \(186\) +\+0 \(\+52\)", done.stdout)
    assert "an engine's" in done.stdout
    assert_one_line(reproduce(tmp_path, "--seconds=1"), "other conditions")


def test_hard_problems_have_quiet_answers_that_the_ratings_miss(tmp_path):
    rook_hangs = "4k4/9/9/9/r8/P8/9/9/4K4 b - 1"
    lines = [
        f"{rook_hangs}\t9f9e",
        f"{rook_hangs}\t5i5h",
        f"{MATE_IN_1}\tG*5b",
        f"{rook_hangs}\t5i4h",
    ]
    (tmp_path / "p.tsv").write_text("".join(f"sfen {line}\n" for line in lines))
    options = "--problems=p.tsv", "--playouts=50", "--table=1", "--table=hard"
    report = run("reproduce", "shogi-evaluation-playouts", *options, cwd=tmp_path).stdout
    rated = int(re.search(r"the ratings alone +(\d)", report)[1])  # they may see the mate
    assert rated in (1, 2) and f"on {4 - rated} hard problems" in report
    assert re.search(rf"\nqs-leaf-diff( +{2 - rated}){{5}}\n", report)  # at each depth


def test_version_1_results_resume(tmp_path):
    shutil.copy(Path(__file__).with_name("problems-v1.json"), tmp_path / "problems.json")
    assert re.search(r"plain +2, 100%", reproduce(tmp_path, "--table=1").stdout)
    counts = json.loads((tmp_path / "problems.json").read_text())["counts"]
    assert "plain 0" not in counts and counts["ef-leaf 0"] == counts["ef-leaf"]  # by block, and all
    stored = json.loads((tmp_path / "problems.json").read_text())
    stored["conditions"]["weights"] += " before retraining"
    (tmp_path / "problems.json").write_text(json.dumps(stored))
    assert_one_line(reproduce(tmp_path, "--table=1"), "other conditions ('weights')")


@pytest.mark.parametrize("name", ["fairy-stockfish", "gpsusi"])
def test_a_short_game_against_a_peer(tmp_path, name):
    theirs, limits = {
        "fairy-stockfish": ([], ["--go=2=nodes 1"]),
        "gpsusi": (["-N", "1"], ["--option=2=LimitDepth=1", "--option=2=BookDepth=0"]),
    }[name]
    options = "--games=1", "--max-moves=40", "--go=1=nodes 1000", "--output", tmp_path, *limits
    assert run("match", "shogi", OURS, shlex.join([peer(name), *theirs]), *options).returncode == 0
    (game,) = json.loads((tmp_path / "results.json").read_text())["games"]
    assert game["ending"] in ("move limit", "checkmate", "resignation", "repetition")
