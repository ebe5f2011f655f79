"""Othello's training, benchmark and matches, through real processes."""

import re
import shlex
import sys

import pytest

from sakiyomi.engine.othello.rules.position import SQUARES, move_name
from sakiyomi.protocols.records.othello.ggf.writer import write_game
from sakiyomi.protocols.records.othello.transcripts import parse_transcript, write_transcript
from sakiyomi.weights import load_weights
from support.commands import assert_one_line, run
from support.othello import endgame, exact_margins
from support.outside import SAKIYOMI, peer

QUICK = "--rounds=1", "--playouts=500", "--threads=1"


def test_training_learns_and_names_what_it_skips(tmp_path, compiled_othello):
    games = [write_transcript(endgame(seed, 0)) for seed in range(200)]
    (tmp_path / "a.txt").write_text("\n".join([*games[1:], "f5d6d6"]))
    (tmp_path / "B.GGF").write_text(write_game(parse_transcript(games[0])))
    done = run("train", "othello", "patterns", ".", "--positions=3000", "-o", "w.npz", cwd=tmp_path)
    assert "Games read: 200; skipped: 1." in done.stdout
    assert "a.txt: game 200: move 3: illegal move d6" in done.stderr
    # Guessing a draw every time is out by about 24 discs.
    assert float(re.search(r"with 8 empty squares: (\S+)", done.stdout)[1]) < 17
    assert load_weights("othello", tmp_path / "w.npz").feature_set == "othello-patterns-1"
    assert (
        "=== " in run("nboard", "--weights", tmp_path / "w.npz", "--playouts=9", stdin="go").stdout
    )


def obf(position, error=0):
    cells = "".join("-XO"[position.color_at(square)] for square in range(SQUARES))
    scores = (f"{move_name(m)}:{s + error:+};" for m, s in exact_margins(position).items())
    return f"{cells} {'-XO'[position.to_move]}; {' '.join(scores)}\n"


def test_the_benchmark_checks_its_solutions(tmp_path, compiled_othello):
    file = tmp_path / "p.obf"
    file.write_text(obf(endgame(1, 7)) + obf(endgame(2, 7), error=2))
    done = run("bench", "othello", *QUICK, "--problems", file, "--empties", 7, 7)
    assert re.search(r"Sakiyomi plain +[\d,]+", done.stdout)
    assert re.findall("right|WRONG", done.stdout) == ["right", "WRONG"]
    refused = run("bench", "othello", "--problems", file, "--edax", sys.executable)
    assert_one_line(refused, "no position has 20 to 22")


def test_the_benchmark_beside_openspiel(compiled_othello):
    pytest.importorskip("pyspiel", reason="needs the bench extra")
    assert "x OpenSpiel" in run("bench", "othello", *QUICK, "--empties", 10, 10).stdout


def test_the_solver_agrees_with_edax(compiled_othello):
    done = run("bench", "othello", *QUICK, "--empties", 16, 16, "--edax", peer("edax"))
    assert re.findall("right|WRONG", done.stdout) == ["right"] * 5


@pytest.mark.parametrize("protocol", [["nboard"], ["gtp", "--game=othello"]], ids=lambda p: p[0])
def test_a_short_match_against_grhino(tmp_path, compiled_othello, protocol):
    ours = shlex.join([SAKIYOMI, *protocol, "--threads=1", "--playouts=3000", "--seed=1"])
    theirs = shlex.join(
        [peer("prlimit"), "--as=2000000000", peer("gtp-rhino"), "-b", "0", "-l", "1"]
    )
    options = "--games=4", "--seed=1", "--move-timeout=60", "--output", tmp_path
    assert run("match", "othello", ours, theirs, *options).returncode == 0
    games = [file.read_text("utf-8") for file in sorted(tmp_path.rglob("*.ggf"))]
    margins = [float(re.search(r"RE\[([-+.\d]+)\]", game)[1]) for game in games]
    assert sum(margin * sign > 0 for margin, sign in zip(margins, [1, -1] * 2, strict=True)) >= 3
