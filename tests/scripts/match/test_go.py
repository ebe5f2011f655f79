import json
import os
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner
from sgfmill import sgf, sgf_moves

from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.arena.games.go import GoMatch
from sakiyomi.scripts.match.command import match
from sakiyomi.scripts.reproduce.experiment import Experiment
from sakiyomi.scripts.reproduce.go.players import Players
from support.mock_gtp import mock
from support.outside import SAKIYOMI, gnugo
from support.processes import all_ended, eventually

RESIGNER = mock(name="Weak", black="resign", white="resign")


def go(*arguments):
    return CliRunner().invoke(match, ["go", *map(str, arguments)], catch_exceptions=False)


def saved(folder):
    return json.loads((folder / "results.json").read_text())


def assert_one_error(run, message):
    assert run.exit_code != 0 and not run.stdout
    assert run.stderr.count("\n") == 1 and message in run.stderr


def test_a_real_match_with_gnu_go(tmp_path):
    engine = " ".join(gnugo("--level", "1"))
    flags = ["--size", 7, "--games", 2, "--time", 600, "--referee", engine, "--output", tmp_path]
    run = go(engine, engine, *flags)
    assert "GNU Go #1 vs GNU Go #2" in run.stdout
    for number, game in enumerate(saved(tmp_path)["games"], 1):
        record = sgf.Sgf_game.from_bytes((tmp_path / f"1v2-000{number}.sgf").read_bytes())
        assert game["ending"] in ("score", "resignation") and "failed" not in game["detail"]
        assert record.get_player_name("b") == f"GNU Go #{number}"
        assert len(sgf_moves.get_setup_and_moves(record)[1]) == game["moves"] > 5


def test_a_parallel_round_robin(tmp_path):
    pids, folder = tmp_path, tmp_path / "new" / "folder"
    engines = [mock(pids=pids), mock(pids=pids, name="\x1b[2J先読み"), RESIGNER]
    run = go(*engines, "--name", "Mine", "--games", 4, "--parallel", 3, "--output", folder)
    assert saved(folder)["names"] == ["Mine", r"\x1b[2J先読み", "Weak"]
    assert len(saved(folder)["games"]) == len(list(folder.glob("*.sgf"))) == 12
    rows = [" ".join(line.split()) for line in run.stdout.splitlines()]
    assert "Mine vs Weak 4 4 0 0 100.0% [51.0%, 100.0%] +inf [+7, +inf]" in rows
    assert any(row.startswith("Weak 8 0 0 8 0.0%") for row in rows)
    assert "Repeated games: 6" in run.stdout
    assert all_ended(pids)


@pytest.mark.parametrize(("fault", "ending"), [("crash", "crash"), ("flood-line", "flood")])
def test_a_failed_engine_forfeits_one_game_and_is_restarted(tmp_path, fault, ending):
    flaky = mock(fault=fault, once=tmp_path / "once")
    run = go(flaky, RESIGNER, "--games", 3, "--output", tmp_path)
    endings = [game["ending"] for game in saved(tmp_path)["games"]]
    assert endings == [ending, "resignation", "resignation"]
    assert run.exit_code == 0
    assert f"Mock loses by {ending}" in run.stderr and f"1 ({ending} 1)" in run.stdout


@pytest.mark.parametrize(
    ("engines", "verdict"), [((mock(), RESIGNER), "H1"), ((RESIGNER, mock()), "H0")]
)
def test_a_sequential_test_stops_the_match_for_good(tmp_path, engines, verdict):
    for _ in range(2):
        run = go(*engines, "--sprt", 0, 100, "--parallel", 2, "--output", tmp_path)
        assert f"bounds [-2.94, 2.94], {verdict} accepted" in run.stdout
        assert len(saved(tmp_path)["games"]) == {"H1": 12, "H0": 9}[verdict]


@pytest.mark.parametrize(("flags", "told"), [([], True), (["--no-time-left"], False)])
def test_time_left_can_be_withheld(tmp_path, flags, told):
    log = tmp_path / "log"
    go(mock(lists="time_settings,time_left", log=log), mock(), "--games", 1, "--byoyomi", 9, *flags)
    assert "time_settings 0 9 1" in log.read_text()
    assert ("time_left black 9 1" in log.read_text()) == told


@pytest.mark.parametrize("how", ["kill", "SIGINT", "SIGTERM"])
def test_a_stopped_match_leaves_no_engine_and_resumes(tmp_path, how):
    if how != "kill" and sys.platform == "win32":
        pytest.skip("needs signals")
    stuck, folder = tmp_path / "stuck", tmp_path / "games"
    engine = mock(fault="hang", game=3, once=stuck, child=1, pids=tmp_path)
    arguments = [engine, RESIGNER, "--output", str(folder)]
    command = [SAKIYOMI, "match", "go", *arguments, "--games", "4"]
    # A shell's background job ignores SIGINT, and its children would inherit that.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        signal.signal(signal.SIGINT, handler)
        try:
            assert eventually(stuck.exists)
            assert_one_error(go(*arguments), "another match is running")
            if how != "kill":
                process.send_signal(getattr(signal, how))
                assert b"resignation 2" in process.communicate(timeout=30)[0]
                assert process.returncode == 130
        finally:
            process.kill()
    assert all_ended(tmp_path)
    before = saved(folder)["games"]
    assert len(before) == 2

    assert_one_error(go(*arguments, "--size", 9), "other settings (size: 19, not 9)")
    assert "resignation 6" in go(*arguments, "--games", 6).stdout
    after = saved(folder)["games"]
    assert after[:2] == before and [game["number"] for game in after] == list(range(6))


@pytest.mark.parametrize("name", ["1v2-0002.sgf", "results.json"])
def test_a_users_file_is_replaced_only_by_force(tmp_path, name):
    (tmp_path / name).write_text("mine")
    arguments = mock(log=tmp_path / "log"), RESIGNER, "--games", 2, "--output", tmp_path
    assert_one_error(go(*arguments), name)
    assert (tmp_path / name).read_text() == "mine" and not (tmp_path / "log").exists()
    assert "resignation 2" in go(*arguments, "--force").stdout
    assert (tmp_path / name).read_text() != "mine"


def test_a_match_resumes_with_a_longer_log_and_notes_but_not_with_other_weights(tmp_path):
    weights, log, record = tmp_path / "my weights", tmp_path / "log", tmp_path / "1v2-0001.sgf"
    weights.write_text("old")
    log.write_text("an earlier match\n")
    arguments = mock(**{"--weights": weights}, log=log), RESIGNER, "--output", tmp_path
    go(*arguments, "--games", 1)
    record.write_text("annotated")
    weights.write_text("new")
    assert_one_error(go(*arguments, "--games", 1), "my weights' changed")
    weights.write_text("old")
    assert "resignation 2" in go(*arguments, "--games", 2).stdout
    assert record.read_text() == "annotated"


def experiment_in(folder):
    experiment = Experiment(output=folder, force=False)
    experiment.folder = folder
    return experiment


def test_a_papers_figure_counts_only_the_games_asked_for(tmp_path):
    game, engines = GoMatch(5, 0.5, "cgos", 0, 9), {"one": mock(), "two": RESIGNER}
    for games in (4, 2):
        tally = experiment_in(tmp_path).plan_match("match", game, engines, games)()
        assert (tally.games, tally.wins) == (games, games)
    with pytest.raises(InputError, match="other settings"):  # when it is planned, before any work
        experiment_in(tmp_path).plan_match("match", GoMatch(7, 0.5, "cgos", 0, 9), engines, 2)


def test_a_papers_matches_are_not_credited_to_retrained_weights(tmp_path):
    def keep(values):
        Players(experiment_in(tmp_path), "paper", ["ours"]).keep("ours", {"a": values})

    keep([1])
    keep([2])
    go(mock(), RESIGNER, "--games", 1, "--output", tmp_path / "match-ours")
    before = (tmp_path / "ours.npz").read_bytes()
    keep([2])
    with pytest.raises(InputError, match="the weights before this training"):
        keep([3])
    assert (tmp_path / "ours.npz").read_bytes() == before
    (tmp_path / "ours.npz").write_text("mine")
    with pytest.raises(InputError, match="won't replace"):
        Players(experiment_in(tmp_path), "paper", ["ours"])


@pytest.mark.parametrize(
    ("engine", "message"),
    [
        ("no-such-engine", "cannot start 'no-such-engine'"),
        (mock(fault="crash", on="name"), "cheese"),
        (mock(fault="refuse", on="boardsize"), "refused 'boardsize 19': not today"),
    ],
)
def test_an_unusable_engine_is_one_error(tmp_path, engine, message):
    assert_one_error(go(mock(pids=tmp_path), engine, "--output", tmp_path), message)
    assert_one_error(go(mock(pids=tmp_path), mock(), "--referee", engine), message)
    assert not (tmp_path / "results.json").exists()
    assert all_ended(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a", "two or more engines"),
        ("a b --games 0", "--games"),
        ("a b --games 99999999999999999999", "--games"),
        ("a b --parallel -1", "--parallel"),
        ("a b --size 20", "--size"),
        ("a b --komi nan", "--komi"),
        ("a b --komi inf", "--komi"),
        ("a b --rules ing", "--rules"),
        ("a b --handicap 1", "no fixed handicap 1"),
        ("a b --size 5 --handicap 2", "no fixed handicap 2"),
        ("a b --time 0", "a clock needs"),
        ("a b --time 0.5", "whole number"),
        ("a b --increment 1", "a clock needs"),
        ("a b --time 9 --stones 5", "need --byoyomi"),
        ("a b --byoyomi 9 --stones 5 --periods 2", "not both"),
        ("a b --byoyomi 9 --increment 1", "not both"),
        ("a b --move-timeout 1e300", "--move-timeout"),
        ("a b --sprt 5 5", "ELO0 below ELO1"),
        ("a b --sprt nan 5", "--sprt"),
        ("a b --sprt 0 5 --sprt-alpha 0", "--sprt-alpha"),
        ("a b c --sprt 0 5", "exactly two"),
        ("a b --name x --name y --name z", "--name"),
    ],
)
def test_bad_options_get_one_line(arguments, message):
    assert_one_error(go(*arguments.split()), message)


def test_a_narrow_output_encoding_does_not_cost_the_summary():
    command = [SAKIYOMI, "match", "go", mock(), mock(), "--games", "1", "--name", "先読み"]
    run = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert run.returncode == 0 and b"??? vs Mock" in run.stdout


def test_help_loads_nothing_heavy():
    code = "import sys, sakiyomi.scripts.match.command; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "numpy", "psutil", "tqdm"} & set(loaded)
    assert "Example:" in go("--help").stdout
