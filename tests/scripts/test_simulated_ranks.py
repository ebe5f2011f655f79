import importlib.util
import json
import re

import pytest

from support.commands import assert_one_line, run

SIMULATED = "--distributed=mp-mcts", "--simulate=16", "--memory=16", "--preset=plain"
COSTS = "--costs=search=0.2,report=0.2,expand=1,playout=100"


def test_an_engine_on_simulated_ranks_says_so_and_repeats():
    options = "--game=othello", *SIMULATED, COSTS, "--seconds=0.01", "--seed=1"
    first, second = (run("gtp", *options, stdin="sakiyomi-search b\n") for _ in range(2))
    assert "simulated" in first.stderr
    assert "visits" in first.stdout
    assert first.stdout == second.stdout


def test_bench_compares_simulated_ranks_with_one():
    done = run("bench", "othello", *SIMULATED, COSTS, "--seconds=0.05", "--rounds=1")
    (ratio,) = re.findall(r"16 simulated ranks +[\d,]+ +([\d.]+)", done.stdout)
    assert 8 < float(ratio) <= 16


def test_the_papers_experiment_runs_plots_and_resumes(tmp_path):
    command = "reproduce", "othello-virtual-rewards", "--games=2", "--ranks=2", "--output", tmp_path
    plot = tmp_path / "othello-visit-lead.png"
    plot.write_text("mine")
    assert_one_line(run(*command), plot.name)
    plot.unlink()
    done = run(*command)
    assert done.returncode == 0, done.stderr
    for expected in ("simulated", "208-6-186", "equal simulations", "(1,378)", "Departures"):
        assert expected in done.stdout
    assert len(list(tmp_path.glob("*.png"))) == 4 * bool(importlib.util.find_spec("matplotlib"))

    file = tmp_path / "othello-virtual-rewards.json"
    stored = json.loads(file.read_text())
    file.write_text(json.dumps(stored | {"counts": dict.fromkeys(stored["counts"], 200)}))
    plot.write_text("drawn on")
    assert run(*command).stdout.count(" 0-2-0 ") == 12  # read back, and not played again
    assert plot.read_text() == "drawn on"
    assert_one_line(run(*command, "--seconds=0.002"), "other conditions")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("gtp", "--simulate=4"), "needs --distributed"),
        (("usi", "--distributed=mp-mcts", COSTS), "needs --simulate"),
        (("nboard", *SIMULATED, "--costs=fast"), "KEY=VALUE"),
        (("bench", "daifugo", *SIMULATED), "go, othello or shogi"),
        (("reproduce", "othello-virtual-rewards", "--games=3"), "even"),
    ],
)
def test_bad_options_get_one_line(arguments, cause):
    assert_one_line(run(*arguments), cause)
