"""`sakiyomi download`, against a server of our own on loopback."""

import hashlib
import subprocess
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from click.testing import CliRunner

from sakiyomi.engine.go.convnet.download import DOWNLOAD
from sakiyomi.scripts import download
from sakiyomi.scripts.cli.options import load_game
from support.commands import assert_one_line, run
from support.networks import RandomNetwork
from support.outside import SAKIYOMI


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    """Return a function that downloads `whole`, `cut`, `other` or `missing`."""
    network, asked = RandomNetwork().write(tmp_path).read_bytes(), []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(404 if self.path == "/missing" else 200)
            self.send_header("Content-Length", str(len(network)))
            self.end_headers()
            self.wfile.write(
                {"/cut": network[:999], "/other": network[::-1]}.get(self.path, network)
            )

        def log_message(self, *_):
            pass

    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    digest = hashlib.sha256(network).hexdigest()
    monkeypatch.setattr(download, "DOWNLOAD", replace(DOWNLOAD, sha256=digest))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()

        def run(name, *more):
            url = f"http://127.0.0.1:{server.server_port}/{name}"
            return CliRunner().invoke(download.download, ["go", "--url", url, *more])

        run.asked = asked
        yield run
        server.shutdown()


def test_best_uses_the_download_and_other_presets_do_not(fetch, tmp_path, compiled):
    assert str(load_game("go")[0]["name"]).startswith("sakiyomi-")
    assert [fetch("whole").exit_code for _ in range(2)] == [0, 0]
    assert fetch.asked == ["/whole"]
    weights, settings = load_game("go", changes=["puct=0.5"])
    assert (weights["name"], settings["rave"], settings["puct"]) == ("random-v8", 0, 0.5)
    for preset in ("playouts", "plain", "uct-balancing"):
        assert "name" not in load_game("go", preset=preset)[0]
    assert load_game("go", weights=RandomNetwork(9).write(tmp_path))[0]["name"] == "random-v9"
    command = [SAKIYOMI, "gtp", "--playouts", "5"]
    done = subprocess.run(command, input="genmove b\n", capture_output=True, text=True)
    assert "the network random-v8" in done.stderr
    assert done.stdout.startswith("= ")


@pytest.mark.parametrize(("preset", "remarks"), [("best", 1), ("playouts", 0)])
def test_a_network_names_the_settings_that_it_ignores(tmp_path, preset, remarks):
    (config := tmp_path / "go.toml").write_text("mercy = 0.1\npuct = 0.3\n")
    done = run("gtp", "--config", config, "--preset", preset, "--set=Priors=none", stdin="name\n")
    assert (done.stdout, done.stderr.count("ignores mercy, priors. ")) == (
        "= Sakiyomi\n\n",
        remarks,
    )
    done = run("gtp", "--preset", preset, stdin="sakiyomi-param Good-Replies 0.5\n")
    assert (done.stdout, done.stderr.count("ignores good_replies. ")) == ("= \n\n", remarks)


@pytest.mark.parametrize(
    ("name", "cause"), [("cut", "can't download"), ("other", "SHA-256"), ("missing", "404")]
)
def test_a_failed_download_leaves_nothing(fetch, tmp_path, name, cause):
    done = fetch(name)
    assert (done.exit_code, done.output.count("\n")) == (1, 1)
    assert cause in done.output
    assert not (tmp_path / "data").exists()


def test_another_file_in_its_place_is_kept_unless_forced(fetch):
    DOWNLOAD.path.parent.mkdir(parents=True)
    DOWNLOAD.path.write_bytes(b"mine")
    assert "won't replace" in fetch("whole").output
    assert (DOWNLOAD.path.read_bytes(), fetch.asked) == (b"mine", [])
    assert fetch("whole", "--force").exit_code == 0
    assert load_game("go")[0]["name"] == "random-v8"


def test_training_does_not_use_the_download(fetch, tmp_path, compiled):
    labels = Path(__file__).parent / "train" / "labels-v1.jsonl"
    words = ["train", "go", "simulation-balancing", labels, "--features=all", "--playouts=10"]
    fetch("whole")
    done = run(*words, "--iterations=1", "--threads=1", "-o", "w.npz", cwd=tmp_path)
    assert done.returncode == 0, done.stderr


def test_playouts_refuse_a_network_without_calling_it_corrupt(tmp_path):
    done = run("gtp", "--preset=playouts", "--weights", RandomNetwork().write(tmp_path))
    assert_one_line(done, "is a KataGo network, and playouts need .npz")


@pytest.mark.parametrize("level", ["beginner", "best"])
def test_every_level_of_play_uses_the_download(fetch, compiled, level):
    command = [SAKIYOMI, "play", "go", "--level", level, "--color", "white", "--playouts", "9"]
    command += ["--seed", "1", "--threads", "1"]
    before = subprocess.run(command, input="", capture_output=True, text=True, check=True)
    fetch("whole")
    after = subprocess.run(command, input="", capture_output=True, text=True, check=True)
    assert after.stdout != before.stdout
    assert "the network sakiyomi-" in before.stderr and "the network random-v8" in after.stderr
