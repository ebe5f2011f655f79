"""Options, training and the benchmark, through real processes."""

import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from sakiyomi.engine.go.features import FEATURE_SET, neutral_weights
from sakiyomi.protocols.records.go.sgf.writer import write_game
from sakiyomi.weights import Weights, load_weights
from support.boards import random_game
from support.commands import assert_one_line, run
from support.networks import RandomNetwork
from support.outside import SAKIYOMI, gnugo, peer, shared

CONFIG = Path(__file__).with_name("version-1.toml")


def settings_of(*options):
    lines = run("gtp", *options, stdin="sakiyomi-param\n").stdout.strip().splitlines()
    return dict(line.split()[-2:] for line in lines)


def test_a_version_1_config_and_its_weights_play(compiled):
    done = run("gtp", "--config", CONFIG, stdin="boardsize 5\ngenmove b\nsakiyomi-stats\n")
    assert "simulations 40" in done.stdout


def test_flags_override_set_which_overrides_the_config_and_the_preset():
    found = settings_of("--config", CONFIG, "--seed=5", "--set=seed=4", "--set", "playouts=7")
    names = ("seed", "playouts", "rules", "ucb")
    assert [found[name] for name in names] == ["5", "7", "japanese", "0.31"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_a_config_as_editors_save_it(tmp_path, encoding):
    (tmp_path / "c.toml").write_bytes('# café\r\nSeed = 9\r\nRULES = "AGA"\r\n'.encode(encoding))
    found = settings_of("--config", tmp_path / "c.toml")
    assert (found["seed"], found["rules"]) == ("9", "aga")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le"])
def test_a_config_in_utf_16_is_refused_with_the_remedy(tmp_path, encoding):
    (tmp_path / "c.toml").write_text("seed = 9", encoding)
    assert_one_line(run("gtp", "--config", tmp_path / "c.toml"), "not valid TOML in UTF-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--threads 0", "threads must be"),
        ("--seconds nan", "seconds must be"),
        ("--set ucb", "KEY=VALUE"),
        ("--set colour=red", "unknown setting 'colour'"),
        ("--preset worst", "unknown preset"),
        ("--game chess", "chess"),
        ("--config missing.toml", "missing.toml"),
        ("--config broken.toml", "broken.toml: not valid TOML"),
        ("--config newer.toml", "version"),
        ("--weights missing.npz", "missing.npz"),
        ("--weights broken.toml", "not a weights file"),
        ("--weights shogi.npz", "for 'shogi'"),
        ("--game othello --weights nan.npz", "for 'go'"),
        ("--game othello --weights hollow.npz", "it lacks evaluation"),
        ("--game othello --set rules=aga", "unknown setting 'rules'"),
        ("--weights short.npz", "short.npz: it lacks prior.place"),
        ("--weights nan.npz", "not a positive number"),
    ],
)
def test_a_bad_option_is_one_line(bad_files, options, cause):
    assert_one_line(run("gtp", *options.split(), stdin="name\n", cwd=bad_files), cause)


@pytest.fixture(scope="module")
def bad_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bad")
    (folder / "broken.toml").write_text("seed = = 1")
    (folder / "newer.toml").write_text("version = 2")
    changes = {"short": {"prior.place": np.ones(3)}, "nan": {"playout.near": np.array([1, np.nan])}}
    for name, change in changes.items():
        weights = Weights("go", FEATURE_SET, "", neutral_weights() | change)
        (folder / f"{name}.npz").write_bytes(weights.to_bytes())
    (folder / "shogi.npz").write_bytes(Weights("shogi", "", "", {}).to_bytes())
    (folder / "hollow.npz").write_bytes(Weights("othello", "othello-patterns-1", "", {}).to_bytes())
    return folder


def test_help_and_the_handshake_need_no_numba():
    code = (
        "import sys; from sakiyomi.scripts.main import main\n"
        "main(['--help'], standalone_mode=False); assert 'numpy' not in sys.modules\n"
        "import sakiyomi.scripts.cli.options as g\n"
        "import sakiyomi.protocols.gtp.engine; g.load_game('go')\n"
        "import sakiyomi.protocols.nboard.engine; g.load_game('othello')\n"
        "import sakiyomi.protocols.usi.engine; g.load_game('shogi'); g.load_game('daifugo')\n"
        "assert 'numba' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).stderr == b""


def sgf(seed):
    *_, end = random_game(7, seed, 30)
    return write_game(end, komi=7, rules="chinese", black="b", white="w", result="0")


def test_training_reads_files_folders_and_archives_and_names_what_it_skips(tmp_path, compiled):
    (tmp_path / "folder").mkdir()
    (tmp_path / "one.sgf").write_bytes(sgf(0))
    (tmp_path / "folder" / "TWO.SGF").write_bytes(sgf(1) + sgf(2))
    (tmp_path / "folder" / "cut.sgf").write_bytes(sgf(3)[:90])
    with zipfile.ZipFile(tmp_path / "more.zip", "w") as archive:
        archive.writestr("good.sgf", sgf(4))
        archive.writestr("illegal.sgf", "(;SZ[9];B[aa];W[aa])")
    done = run("train", "go", "mm", "one.sgf", "folder", "more.zip", "-o", "w.npz", cwd=tmp_path)
    assert "Games read: 4; skipped: 2." in done.stdout
    assert "Games held out: 1." in done.stdout
    assert "cut.sgf" in done.stderr
    assert re.search(r"illegal\.sgf: move 2: illegal move", done.stderr)
    assert load_weights("go", tmp_path / "w.npz").command.endswith("more.zip -o w.npz")
    played = run("gtp", "--weights", tmp_path / "w.npz", "--playouts=20", stdin="genmove b\n")
    assert re.fullmatch(r"= [A-T]\d+\s+", played.stdout)


def test_training_refuses_an_unwritable_output_before_it_starts(tmp_path):
    assert_one_line(run("train", "go", "mm", CONFIG, "-o", tmp_path / "no" / "w.npz"), "w.npz")


def test_training_on_real_games_predicts_held_out_moves(tmp_path):
    done = run("train", "go", "mm", shared("data/go/pro-9x9.tar.xz"), "-o", tmp_path / "w.npz")
    assert float(re.search(r"9x9 +prior +\S+ +\S+ +(\S+)%", done.stdout)[1]) > 25


def test_bench(compiled):
    options = "--preset=playouts", "--size=9", "--rounds=1", "--playouts=300", "--threads=2"
    done = run("bench", "go", *options)
    assert re.search(r"9x9 +Sakiyomi +2 +[\d,]+ +\d+ +\d\.\d\dx one thread", done.stdout)
    assert_one_line(run("bench", "go", "--fuego", "no-such-program"), "no-such-program")


def test_bench_on_a_network_and_beside_katago(tmp_path):
    options = (
        "--size=9",
        "--rounds=1",
        "--playouts=20",
        "--weights",
        RandomNetwork().write(tmp_path),
    )
    done = run("bench", "go", *options, "--threads=2")
    assert re.search(r"middle(.*\n){3}9x9 +Sakiyomi +2 +[\d,]+ +[\d.]+x one thread", done.stdout)
    assert ("x KataGo" in done.stdout) == bool(shutil.which("katago"))
    assert_one_line(
        run("bench", "go", "--preset=playouts", "--katago=katago"), "leave out --preset"
    )
    assert_one_line(run("bench", "go", *options, "--fuego=fuego"), "--preset playouts")


def test_bench_beside_fuego(compiled):
    options = "--size=9", "--rounds=1", "--seconds=0.2", "--threads=1"
    assert "x Fuego" in run("bench", "go", *options, "--fuego", peer("fuego")).stdout


def test_a_short_match_against_gnu_go(tmp_path, compiled):
    ours = shlex.join([SAKIYOMI, "gtp", "--threads=1", "--playouts=50", "--seed=1"])
    theirs = shlex.join(gnugo("--level", "1", "--seed", "1", "--capture-all-dead"))
    done = run("match", "go", ours, theirs, "--size=9", "--games=4", "--output", tmp_path)
    assert done.returncode == 0
    games = [file.read_text("utf-8") for file in sorted(tmp_path.rglob("*.sgf"))]
    results = [re.search(r"RE\[(.)\+(R|[\d.]+)", game)[1] for game in games]
    assert sum(map(str.__eq__, results, "BWBW")) >= 2
