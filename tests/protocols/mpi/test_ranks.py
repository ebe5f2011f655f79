"""Real processes under a real launcher."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from sakiyomi.engine.othello.rules.position import COLOR_NAMES, Position, parse_move
from support.commands import assert_one_line, run
from support.outside import SAKIYOMI
from support.processes import eventually, is_alive
from support.wire import PATIENCE, Wire

OTHELLO = "--game=othello", "--distributed=mp-mcts"


@pytest.fixture(scope="module")
def mpiexec():
    pytest.importorskip("mpi4py", reason="needs mpi4py: pip install -e '.[mpi]'")
    path = shutil.which("mpiexec.gforker", path=Path(SAKIYOMI).parent)
    if path is None:
        pytest.skip("needs the mpich wheel's mpiexec.gforker: pip install -e '.[mpi]'")
    run("compile", "othello", "--distributed", check=True)
    return path


@pytest.fixture(scope="module", autouse=True)
def compiling_shogi():
    """It takes as long as the other tests together, so it goes on beside them."""
    command = [SAKIYOMI, "compile", "shogi", "--distributed"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as compiler:
        yield compiler
        compiler.kill()


@contextmanager
def ranks(mpiexec, count, *options, protocol="gtp"):
    """Yield an engine and its processes by rank, none of which may outlast the block."""
    with Wire(*options, protocol=protocol, launcher=[mpiexec, "-n", str(count)]) as wire:
        launcher = psutil.Process(wire.process.pid)
        assert eventually(lambda: len(launcher.children()) == count)
        children = launcher.children()
        assert eventually(lambda: all("PMI_RANK" in each.environ() for each in children))
        processes = sorted(children, key=lambda each: int(each.environ()["PMI_RANK"]))
        try:
            yield wire, processes
            assert eventually(lambda: not any(is_alive(each.pid) for each in processes))
        finally:
            for each in processes:
                if is_alive(each.pid):
                    each.kill()


def launch(*command, stdin=""):
    return subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=PATIENCE)


def analysis(wire, color):
    """Return the move, and each candidate's visits and line."""
    *reports, last = wire.ok(f"lz-genmove_analyze {color} 10000 minmoves 64").splitlines()
    found = re.findall(r"visits (\d+) .*?pv ((?:[A-H]\d ?|pass ?)+)", reports[-1])
    return last.removeprefix("play "), [(int(n), line.split()) for n, line in found]


@pytest.mark.parametrize(
    ("algorithm", "count", "plies"), [("tds-uct", 2, 8), ("tds-df-uct", 2, 8), ("mp-mcts", 3, 99)]
)
def test_a_game_counts_every_simulation(mpiexec, algorithm, count, plies):
    options = "--game=othello", f"--distributed={algorithm}", "--preset=plain", "--playouts=150"
    changes = ["virtual_reward thompson", "rave 50", "memory 9", "job_playouts 4", "solver true"]
    with ranks(mpiexec, count, *options, "--set=reuse_tree=false") as (wire, _):
        position = Position()
        for ply in range(plies):
            if position.is_over():
                break
            if ply > 1 and changes:
                wire.ok(f"sakiyomi-param {changes.pop(0)}")
            move, candidates = analysis(wire, COLOR_NAMES[position.to_move])
            assert sum(visits for visits, _ in candidates) == wire.stat("simulations") == 150
            for _, line in candidates:  # each move of a line was listed by another rank
                reached = position
                for each in line:
                    reached = reached.play(parse_move(each))
            position = position.play(parse_move(move))
        wire.ok("quit")
        assert wire.process.wait(PATIENCE) == 0
        assert not re.sub(
            rb"Sakiyomi (is compiling|plays with).*\n", b"", wire.process.stderr.read()
        )


def test_timed_moves_keep_the_tree_and_the_end_of_input_ends_a_ponder(mpiexec):
    with ranks(mpiexec, 2, *OTHELLO, "--playouts=2000") as (wire, processes):
        analysis(wire, "b")
        _, candidates = analysis(wire, "w")
        assert sum(visits for visits, _ in candidates) > 2000
        assert len(candidates[0][1]) > 3
        before = sum(processes[1].cpu_times()[:2])
        time.sleep(1)
        assert sum(processes[1].cpu_times()[:2]) - before < 0.25  # it sleeps between moves
        for change in ("playouts none", "seconds 0.02", "ponder true"):
            wire.ok(f"sakiyomi-param {change}")
        for color in "bwbwbw":
            wire.ok(f"genmove {color}")
            assert wire.stat("simulations") > 0
        wire.process.stdin.close()
        assert wire.process.wait(PATIENCE) == 0


@pytest.mark.parametrize("victim", [1, "launcher"])
def test_a_death_in_mid_search_ends_every_rank(mpiexec, victim):
    with ranks(mpiexec, 2, *OTHELLO) as (wire, processes):
        wire.send("lz-analyze b 1")
        wire.until("info")
        (wire.process if victim == "launcher" else processes[victim]).kill()
        assert eventually(lambda: wire.process.poll() is not None)


@pytest.mark.parametrize("victims", [[0], [1], [0, 1]], ids=str)
def test_sigterm_in_mid_search_ends_every_rank(mpiexec, victims):
    with ranks(mpiexec, 2, *OTHELLO) as (wire, processes):
        wire.send("lz-analyze b 1")
        wire.until("info")
        for rank in victims:
            with suppress(psutil.NoSuchProcess):
                processes[rank].terminate()
        assert eventually(lambda: wire.process.poll() is not None)


def test_an_error_on_another_rank_is_named_and_ends_all(mpiexec):
    first, second = (
        [SAKIYOMI, "gtp", *OTHELLO, "--memory=8", *more] for more in ([], ["--game=go"])
    )
    done = launch(mpiexec, "-n", "1", *first, ":", "-n", "1", *second, stdin="genmove b\n")
    assert done.returncode != 0
    assert "Error: rank 1: it runs another game" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_bad_setting_is_refused_once(mpiexec):
    done = launch(mpiexec, "-n", "3", SAKIYOMI, "gtp", *OTHELLO, "--set=job_playouts=0")
    done.stderr = re.sub(r"(?m)^\[0\].*\n", "", done.stderr)  # gforker's, if it ends a slow rank
    assert_one_line(done, "job_playouts must be")


def test_usi_finds_a_mate_on_two_ranks(mpiexec, compiling_shogi):
    assert compiling_shogi.stdout.readline().startswith(b"shogi is ready")
    with ranks(mpiexec, 2, "--distributed=mp-mcts", protocol="usi") as (wire, _):
        wire.send("isready")
        wire.until("readyok")
        wire.send("position sfen 4k4/9/9/4P4/9/9/9/9/K8 b 2G 1")
        wire.send("go nodes 3000")
        *_, report, answer = wire.until("bestmove")
        assert "score mate" in report
        assert answer.split()[1] == report.split(" pv ")[1].split()[0]
        wire.send("quit")


@pytest.mark.usefixtures("mpiexec")
def test_without_a_launcher_it_is_one_rank():
    with Wire("--distributed=tds-uct", "--playouts=500", protocol="nboard") as wire:
        wire.send("go")
        lines = wire.until("===")
    assert any(line.startswith("nodestats 500 ") for line in lines)


@pytest.mark.usefixtures("mpiexec")
def test_another_librarys_launcher_is_refused():
    done = run("gtp", *OTHELLO, env=os.environ | {"OMPI_COMM_WORLD_SIZE": "2"})
    assert done.returncode != 0
    assert "Error: the ranks can't see each other" in done.stderr


def test_without_mpi4py_the_install_line_is_named(tmp_path):
    (tmp_path / "mpi4py.py").write_text("raise ModuleNotFoundError('No module named mpi4py')")
    done = run("usi", "--distributed=mp-mcts", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert_one_line(done, "pip install '.[mpi]' in the clone")


def test_one_rank_without_mpi4py_is_named_and_ends_all(mpiexec, tmp_path):
    (tmp_path / "mpi4py.py").write_text("raise ModuleNotFoundError('No module named mpi4py')")
    engine, lacking = [SAKIYOMI, "gtp", *OTHELLO], ["env", f"PYTHONPATH={tmp_path}"]
    done = launch(mpiexec, "-n", "1", *engine, ":", "-n", "1", *lacking, *engine)
    assert "Error: rank 1: --distributed needs mpi4py" in done.stderr


def test_a_forgotten_flag_is_pointed_out(mpiexec):
    assert "a separate engine" in launch(mpiexec, "-n", "2", SAKIYOMI, "nboard").stderr


@pytest.mark.usefixtures("mpiexec")
def test_an_interrupt_while_leaving_changes_nothing():
    program = """
import signal
from sakiyomi.protocols.mpi.world import MPI, World
finalize = MPI.Finalize
MPI.Finalize = lambda: (finalize(), signal.raise_signal(signal.SIGINT))
World().leave()
"""
    done = launch(sys.executable, "-c", program)
    assert (done.returncode, done.stderr) == (0, "")
