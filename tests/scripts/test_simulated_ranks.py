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
    command = "reproduce", "othello-virtual-rewards", "--games=2", "--ranks=2", "--repeats=1"
    command += "--pairing=loss-thompson", "--output", tmp_path
    plot, can_plot = tmp_path / "othello-visit-lead.png", importlib.util.find_spec("matplotlib")
    plot.write_text("mine")
    done = run(*command)
    assert done.returncode == 0, done.stderr
    for expected in ("simulated", "208-6-186", "105-5-90", "equal simulations", "Departures"):
        assert expected in done.stdout
    assert plot.read_text() == "mine"
    assert len(list(tmp_path.glob("*.png"))) == 1 + 8 * bool(can_plot)

    file = tmp_path / "othello-virtual-rewards.json"
    stored = json.loads(file.read_text())
    totals = {name: 2 for name in stored["counts"] if ", as " not in name}
    assert all(
        stored["counts"][name]
        == sum(stored["counts"][f"{name}, as {c}"] for c in ("Black", "White"))
        for name in totals
    )
    del stored["conditions"]["--set"]  # as in a file from before there was one
    file.write_text(json.dumps(stored | {"counts": totals}))
    assert_one_line(run(*command, "--set=ucb=1"), "other conditions ('--set')")
    assert run(*command).stdout.count(" 2-0-0 ") == 8  # read back, and not played again
    assert_one_line(run(*command, "--seconds=0.002"), "other conditions")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("gtp", "--simulate=4"), "needs --distributed"),
        (("usi", "--distributed=mp-mcts", COSTS), "needs --simulate"),
        (("nboard", *SIMULATED, "--costs=fast"), "KEY=VALUE"),
        (("bench", "daifugo", *SIMULATED), "go, othello or shogi"),
        (("reproduce", "othello-virtual-rewards", "--games=3"), "even"),
        (("reproduce", "othello-virtual-rewards", "--set=Virtual-Reward=none"), "can't change"),
        (("reproduce", "othello-virtual-rewards", "--set=ucb=much"), "must be a number"),
    ],
)
def test_bad_options_get_one_line(arguments, cause):
    assert_one_line(run(*arguments), cause)
