"""SIGTERM acts as Ctrl-C, and an interrupted training keeps its work."""

import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from sakiyomi.weights import load_weights
from support.outside import SAKIYOMI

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


def test_a_terminated_training_leaves_a_checkpoint_and_its_output_alone(tmp_path, compiled_daifugo):
    command = [SAKIYOMI, "train", "daifugo", "gradient", "--games=100000000", "-o", "w", "--force"]
    (tmp_path / "w").write_text("good")
    status, rest = terminated(command, rb"\| [1-9]\d+/", cwd=tmp_path)
    assert status == 130 and "resumes w.checkpoint" in rest
    assert load_weights("daifugo", tmp_path / "w.checkpoint").arrays["steps_done"] > 9
    assert (tmp_path / "w").read_text() == "good"


def test_a_command_with_nothing_to_save_has_the_same_status(tmp_path, compiled):
    (tmp_path / "a.sgf").write_text("(;SZ[9];B[cc])")
    command = [SAKIYOMI, "analyze", "missing", "a.sgf", "--seconds=1000", "--threads=1"]
    status, rest = terminated(command, b"no such file", cwd=tmp_path)
    assert status == 130 and rest.endswith("Interrupted.\n")
