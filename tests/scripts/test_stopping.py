"""SIGTERM acts as Ctrl-C, and an interrupted training keeps its work."""

import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from sakiyomi.engine.shogi.rules.sfen import write_position
from sakiyomi.protocols.records.go.sgf.reader import write_game
from sakiyomi.scripts.cli.options import load_game
from sakiyomi.weights import load_weights
from support.boards import random_game
from support.outside import SAKIYOMI
from support.shogi import random_positions

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGTERM")


def terminated(command, ready, stdin=b"", cwd=None):
    """Return the status and the rest of the output, once `ready` has been seen in it."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    earlier = signal.signal(signal.SIGINT, signal.SIG_IGN)  # as in a shell's background job
    with subprocess.Popen(command, cwd=cwd, bufsize=0, **pipes) as process:
        signal.signal(signal.SIGINT, earlier)
        try:
            process.stdin.write(stdin)
            seen = b""
            while not re.search(ready, seen) and (more := process.stdout.read(4096)):
                seen += more
            process.terminate()
            return process.wait(100), process.stdout.read().decode()
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("engine", "asked", "answer"),
    [("gtp", b"name\n", b"= "), ("usi", b"usi\n", b"usiok"), ("nboard", b"ping 1\n", b"pong")],
)
def test_an_engine_ends_as_on_ctrl_c(engine, asked, answer):
    status, rest = terminated([Path(SAKIYOMI).with_name(f"sakiyomi-{engine}")], answer, asked)
    assert status == 130 and "Traceback" not in rest


def test_unfinished_weights_are_kept_but_never_replace_a_file(tmp_path, compiled_daifugo):
    command = [SAKIYOMI, "train", "daifugo", "gradient", "--games=100000000", "-o", "w.npz"]
    shipped, first = load_weights("daifugo").arrays["policy"], None
    for name in ("w.npz", "w-unfinished.npz"):
        status, rest = terminated(command, rb"\| [1-9]\d+/", cwd=tmp_path)
        assert status == 130 and f"are in {name}" in rest
        assert (load_game("daifugo", weights=tmp_path / name)[0]["policy"] != shipped).any()
        first = first or (tmp_path / name).read_bytes()
    assert (tmp_path / "w.npz").read_bytes() == first


@pytest.mark.parametrize(("game", "method"), [("go", "mm"), ("shogi", "ratings")])
def test_an_interrupted_fit_keeps_its_iterations(tmp_path, game, method):
    terms = {"komi": 7, "rules": "chinese", "black": "b", "white": "w", "result": "0"}
    if game == "go":
        games = [write_game([*random_game(7, seed, 30)][-1], **terms) for seed in range(6)]
    else:
        games = [write_position([*random_positions(s, 40)][-1][0]).encode() for s in range(6)]
    (tmp_path / "games").write_bytes(b"\n".join(games))
    command = [SAKIYOMI, "train", game, method, "games", "--iterations=10000", "-o", "w.npz"]
    assert terminated(command, b"log-likelihood", cwd=tmp_path)[0] == 130
    arrays = load_weights(game, tmp_path / "w.npz").arrays
    assert any((each != 1).any() for each in arrays.values())
    load_game(game, weights=tmp_path / "w.npz")
