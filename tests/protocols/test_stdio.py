"""What the engines on standard input and output share: how they start, and how they end."""

import os
import select
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from sakiyomi.protocols.stdio import Stdio
from support.commands import run
from support.outside import SAKIYOMI
from support.processes import eventually
from support.wire import Wire

pytestmark = pytest.mark.usefixtures("compiled_othello")

ENDLESS = "--playouts=1000000000000"
GTP = ("gtp", "--game=othello")
SEARCHES = [(GTP, "genmove b"), (("nboard",), "analyze")]


@pytest.mark.parametrize(("engine", "search"), SEARCHES)
def test_quit_ends_a_search(engine, search):
    with Wire(*engine[1:], ENDLESS, protocol=engine[0]) as wire:
        wire.send(f"{'nboard 2' if search == 'analyze' else 'time_settings 99999 0 0'}\n{search}")
        wire.line()
        time.sleep(1)
        wire.send("quit")
        assert wire.process.wait(60) == 0


def test_a_quit_sent_with_the_search_ends_it_if_the_input_stays_open():
    with Wire(GTP[1], ENDLESS) as wire:
        wire.send("genmove b\nquit")
        assert wire.process.wait(60) == 0


@pytest.mark.parametrize(("engine", "search"), SEARCHES)
def test_the_controllers_death_ends_a_search(engine, search):
    command = [SAKIYOMI, *engine, ENDLESS, "--threads=1", "--memory=64"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            process.stdin.write(f"{search}\n".encode())
            process.stdin.close()
            if search == "analyze":
                process.stdout.readline()
            process.stdout.close()
            assert process.wait(60) == 0
        finally:
            process.kill()


def test_a_script_gets_full_searches_before_its_quit():
    flags = "--playouts=30000", "--threads=1", "--memory=64"
    script = "genmove b\nsakiyomi-stats\n" + "name\n" * 3000 + "genmove w\nsakiyomi-stats\nquit\n"
    assert run(*GTP, *flags, stdin=script).stdout.count("simulations 30000\n") == 2
    assert run("nboard", *flags, stdin="go\nhint 1\nquit\n").stdout.count("nodestats 30000 ") == 2


@pytest.mark.parametrize(
    ("later", "has_poll", "is_abandoned"),
    [(b"name\nquit\n", 1, True), (b"go\nquit\n", 1, False), (b"", 1, False), (b"", 0, True)],
)
def test_what_arrives_in_mid_search(monkeypatch, tmp_path, later, has_poll, is_abandoned):
    if not has_poll:
        monkeypatch.delattr(select, "poll")
    source, controller = os.pipe()
    with open(tmp_path / "output", "wb") as sink:
        streams = SimpleNamespace(
            stdin=SimpleNamespace(fileno=lambda: source), stdout=SimpleNamespace(buffer=sink)
        )
        monkeypatch.setattr("sakiyomi.protocols.stdio.sys", streams)
        stdio = Stdio(lambda line: line.text or None, b"end")
        os.write(controller, b"go\n")
        assert stdio.next() == b"go"
        time.sleep(0.1)
        os.write(controller, later)
        os.close(controller)
        assert eventually(lambda: b"end" in stdio.waiting())
        assert stdio.is_abandoned(b"quit".__eq__, b"go".__eq__) == is_abandoned
    os.close(source)


def run_after(prelude, arguments, script):
    code = f"{prelude}\nfrom sakiyomi.scripts.main import main\nmain()"
    command = [sys.executable, "-c", code, *arguments, "--threads=1", "--playouts=10"]
    return subprocess.run(command, input=script, capture_output=True, text=True, check=True)


WATCH_BLAS = """
import atexit, os, sys
def blas():
    return [name for name in ("numpy", "scipy", "scipy.linalg") if sys.modules.get(name)]
at_reads, read = [], os.read
os.read = lambda fd, size: (fd == 0 and at_reads.append(blas())) or read(fd, size)
atexit.register(lambda: print(at_reads[0], blas(), "numba" in sys.modules))
"""


@pytest.mark.parametrize(
    ("engine", "script"), [(GTP, "genmove b"), (["nboard"], "go"), (["usi"], "isready")]
)
def test_no_blas_is_loaded_once_input_is_being_read(engine, script, compiled_shogi):
    done = run_after(WATCH_BLAS, [*engine, "--memory=64"], script)
    assert done.stdout.endswith("['numpy'] ['numpy'] True\n")


NO_ROOM = """
from sakiyomi.engine.search import searcher
new_tree = searcher.new_tree
def at_most_64(megabytes, transpositions):
    if megabytes > 64:
        raise MemoryError
    return new_tree(megabytes, transpositions)
searcher.new_tree = at_most_64
"""


def test_gtp_says_that_the_tree_has_no_room_and_takes_a_smaller_one():
    script = "genmove b\nlz-genmove_analyze b\nlz-analyze b\nsakiyomi-param memory 64\ngenmove b"
    *errors, changed, move, _ = run_after(NO_ROOM, [*GTP, "--memory=65"], script).stdout.split(
        "\n\n"
    )
    assert errors == ["? memory: there is no room for 65 MB"] * 3
    assert (changed, move[:2], len(move)) == ("= ", "= ", 4)


def test_nboard_says_that_the_tree_has_no_room_and_still_moves():
    error, move = run_after(NO_ROOM, ["nboard", "--memory=65"], "go").stdout.splitlines()
    assert error.startswith("status Error: go: memory: there is no room")
    assert move.startswith("=== ")
