"""Every method can be interrupted and resumed, and trusts no checkpoint."""

import shlex
import shutil
import signal
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from sakiyomi.engine.shogi.rules.sfen import write_position
from sakiyomi.protocols.outputs import Output
from sakiyomi.protocols.records.daifugo import game_line
from sakiyomi.protocols.records.go.sgf.writer import write_game
from sakiyomi.protocols.records.othello.transcripts import write_transcript
from sakiyomi.scripts.train import checkpoint
from sakiyomi.scripts.train.command import train
from sakiyomi.weights import load_weights
from support.boards import random_game
from support.daifugo import light_games
from support.othello import endgame
from support.shogi import packed_game, random_positions

TEACHER = """
import sys
for word, *rest in map(str.split, sys.stdin):
    if word == "position":
        lead = sum(c.isupper() - c.islower() for c in rest[1] + rest[3])
        score = 300 * lead * (1 if rest[2] == "b" else -1)
    elif word == "quit":
        break
    elif word in ("usi", "isready", "eval"):
        print({"usi": "usiok", "isready": "readyok"}.get(word) or score, flush=True)
"""
ASKED = shlex.quote(shlex.join([sys.executable, "teacher.py"]))
# Each command, with the number of steps between its interruptions.
METHODS = {
    "go mm go.sgf --iterations=3 --threads=1": 2,
    "go network go.sgf --epochs=1 --threads=1": 9,
    "go frequency go.sgf": 1,
    "go maximum-likelihood go.sgf --iterations=4 --filtering=1": 3,
    "go uct-balancing labels --playouts=10 --iterations=2 --threads=1": 3,
    "othello patterns othello.txt --positions=100": 12,
    "shogi ratings shogi.usi --iterations=70": 33,
    "shogi network shogi.bin --epochs=2 --threads=2": 2,
    f"shogi evaluation shogi.usi --teacher {ASKED} --ask=eval --positions=400 --playouts=3": 135,
    "daifugo records daifugo.txt --epochs=3": 2,
    "daifugo gradient --games=23": 7,
    "daifugo self-play --games=3 --playouts=10 --threads=1": 2,
}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    terms = {"komi": 7, "rules": "chinese", "black": "b", "white": "w", "result": "0"}
    games = (write_game([*random_game(7, seed, 30)][-1], **terms) for seed in range(6))
    (folder / "go.sgf").write_bytes(b"".join(games))
    shutil.copy(Path(__file__).with_name("labels-v1.jsonl"), folder / "labels")
    games = (write_transcript(endgame(seed, 0)) for seed in range(9))
    (folder / "othello.txt").write_text("\n".join(games))
    games = (write_position([*random_positions(seed, 40)][-1][0]) for seed in range(4))
    (folder / "shogi.usi").write_text("\n".join(games))
    (folder / "shogi.bin").write_bytes(b"".join(packed_game(0, 60)) * 150)
    (folder / "teacher.py").write_text(TEACHER)
    (folder / "daifugo.txt").write_text("".join(game_line(game) for game, _ in light_games(250)))
    return folder


@pytest.fixture
def run(data, tmp_path, monkeypatch):
    """Run a command in this process, with Ctrl-C after some steps and again during the save."""
    monkeypatch.chdir(shutil.copytree(data, tmp_path / "data"))
    monkeypatch.setattr(checkpoint, "PATIENCE_SECONDS", 0.5)
    left, write = 0, Output.write

    class Bar(checkpoint.tqdm):
        def update(self):
            nonlocal left
            if (left := left - 1) == 0:
                signal.raise_signal(signal.SIGINT)

    def interrupted_write(self, content):
        if left == 0 and self.path.suffix == ".checkpoint":
            with monkeypatch.context() as later:
                later.setattr(checkpoint.time, "monotonic", lambda: 1e12)
                signal.raise_signal(signal.SIGINT)
        return write(self, content)

    def invoke(command, steps=-1):
        nonlocal left
        left = steps
        return CliRunner().invoke(train, command, catch_exceptions=False)

    monkeypatch.setattr(checkpoint, "tqdm", Bar)
    monkeypatch.setattr(Output, "write", interrupted_write)
    earlier = signal.getsignal(signal.SIGTERM)
    yield invoke
    signal.signal(signal.SIGTERM, earlier)


@pytest.mark.parametrize("command", METHODS, ids=lambda command: "-".join(command.split()[:2]))
def test_a_resumed_run_ends_as_a_whole_one(run, command):
    results = [run(f"{command} -o cut", METHODS[command])]
    assert results[0].exit_code == 130, results[0].output
    while results[-1].exit_code == 130 and len(results) < 10:
        assert not Path("cut").exists()
        results.append(run(f"{command} -o cut", METHODS[command]))
        assert "Resuming" in results[-1].stderr, results[-1].output
    assert not Path("cut.checkpoint").exists()
    report = run(f"{command} -o whole").stdout
    cut, whole = (load_weights(command.split()[0], name).arrays for name in ("cut", "whole"))
    assert all((cut[name] == whole[name]).all() for name in whole)
    said = {line for result in results for line in result.stdout.splitlines()}
    assert said == {*report.replace("Wrote whole", "Wrote cut").splitlines()}


@pytest.mark.parametrize(
    ("method", "name", "value"),
    [
        ("go network", "precisions", 0),
        ("go maximum-likelihood", "weights", np.nan),
        ("go uct-balancing", "weights", 1e9),
        ("shogi evaluation", "entries", 2**30),
        ("daifugo self-play", "order", 7),
        ("daifugo gradient", "steps_done", -1),
    ],
)
def test_a_corrupt_checkpoint_is_refused_or_with_force_ignored(run, method, name, value):
    command = next(each for each in METHODS if each.startswith(method))
    run(f"{command} -o w", 1)
    stored = load_weights(method.split()[0], "w.checkpoint")
    arrays = {**stored.arrays, name: np.full_like(stored.arrays[name], value)}
    Path("w.checkpoint").write_bytes(replace(stored, arrays=arrays).to_bytes())
    assert "w.checkpoint: it is corrupt" in run(f"{command} -o w").stderr
    assert "Resuming" not in run(f"{command} -o w --force", 1).stderr
    again = load_weights(stored.game, "w.checkpoint").arrays
    assert all((again[name] == each).all() for name, each in stored.arrays.items())


def test_a_foreign_checkpoint_is_refused_before_anything_is_read(run):
    run("go mm go.sgf -o w", 1)
    for command, cause in {
        "go mm go.sgf --seed=1": "--seed 0, not 1",
        "go network go.sgf": "another method",
        "shogi ratings shogi.usi": "not 'shogi'",
    }.items():
        done = run(f"{command} -o w")
        assert done.exit_code == 1 and cause in done.stderr and "Reading" not in done.output
