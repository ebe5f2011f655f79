import gzip
import json
import sys

import pytest
from click.testing import CliRunner

from sakiyomi.engine.othello.rules.position import BLACK, PASS
from sakiyomi.protocols.records.othello.ggf.reader import parse_game
from sakiyomi.protocols.records.othello.transcripts import write_transcript
from sakiyomi.scripts.match.command import match
from support.mock_othello import mock
from support.outside import peer
from support.processes import all_ended

GTP, NBOARD = mock("gtp"), mock("nboard")


def othello(*arguments):
    return CliRunner().invoke(match, ["othello", *map(str, arguments)], catch_exceptions=False)


def saved(folder):
    return json.loads((folder / "results.json").read_text())


def records(folder):
    return [parse_game(path.read_text("utf-8")) for path in sorted(folder.glob("*.ggf"))]


def openings(folder, moves):
    return [write_transcript(game.position)[: 2 * moves] for game in records(folder)]


def assert_one_error(run, message):
    assert run.exit_code != 0 and not run.stdout
    assert run.stderr.count("\n") == 1 and message in run.stderr


def capped(program, options):
    if sys.platform != "linux":
        pytest.skip("needs prlimit to cap the peer's memory")
    return f'{peer("prlimit")} --as=2000000000 "{peer(program)}" {options}'


@pytest.mark.parametrize(("program", "options"), [("gtp-rhino", "-b 0 -l 1")])
def test_a_real_match(tmp_path, program, options):
    flags = ["--games", 2, "--depth", 1, "--move-timeout", 20, "--output", tmp_path]
    assert "Endings: score 2" in othello(capped(program, options), NBOARD, *flags).stdout
    assert [game.position.is_over() for game in records(tmp_path)] == [True, True]


def test_gtp_meets_nboard(tmp_path):
    logs = tmp_path / "gtp", tmp_path / "nboard"
    first = mock("gtp", name="a];)B[", log=logs[0], pids=tmp_path)
    second = mock("nboard", name="先読み", pick=-1, log=logs[1], pids=tmp_path)
    run = othello(first, second, "--games", 6, "--depth", 3, "--output", tmp_path)
    games, results = records(tmp_path), saved(tmp_path)["games"]
    assert saved(tmp_path)["names"] == ["a];)B[", "先読み3"]
    assert [game.black for game in games] == ["a),)B(", "先読み3"] * 3
    assert all(game.position.is_over() for game in games)
    margins = [game.position.margin() for game in games]
    assert margins == [int(game.result) for game in games] == [r["margin"] for r in results]
    assert f"先読み3: {(sum(margins[::2]) - sum(margins[1::2])) / 6:+.1f} " in run.stdout
    assert any(move == PASS for game in games for _, move in game.plies())
    assert "pass" not in logs[0].read_text() and "move PA" in logs[1].read_text()
    assert 1.5 in games[0].evals and 9 not in games[0].seconds
    assert all_ended(tmp_path)


def test_each_opening_is_played_twice_and_a_match_resumes(tmp_path):
    parts, whole, other = (tmp_path / name for name in ("parts", "whole", "other"))
    for games, folder, seed in [(3, parts, 1), (4, parts, 1), (4, whole, 1), (1, other, 2)]:
        run = othello(GTP, GTP, "--games", games, "--seed", seed, "--output", folder)
    first, second, third, fourth = openings(parts, 8)
    assert first == second != third == fourth
    assert openings(parts, 60) == openings(whole, 60) and openings(other, 8) != [first]
    assert "(games played out: 1)" in run.stdout
    assert_one_error(othello(GTP, GTP, "--output", parts), "other settings (seed: 1, not 0)")


def test_a_file_of_openings_is_used_up_before_it_repeats(tmp_path):
    path, folder = tmp_path / "openings.gz", tmp_path / "games"
    path.write_bytes(gzip.compress(b"F5D6\r\nc4e3\r\n"))
    arguments = [GTP, NBOARD, "--games", 5, "--openings", path, "--output", folder]
    othello(*arguments)
    played = openings(folder, 2)
    assert sorted(played[:4]) == ["c4e3", "c4e3", "f5d6", "f5d6"] and played[4] == played[0]
    path.write_text("f5d6")
    assert_one_error(othello(*arguments), "other settings (openings")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f5d6\nf5f5", "line 2: move 2: illegal move f5"),
        ("e6f4e3f6g5d6e7f5c5", "opening 1 is a finished game"),
        ("(;GM[Othello]BO[8 *O" + "-" * 62 + " *];)", "opening 1 starts from another board"),
        ("", "no Othello game"),
    ],
)
def test_bad_openings_get_one_line(tmp_path, text, message):
    (tmp_path / "list").write_text(text)
    assert_one_error(othello("a", "b", "--openings", tmp_path / "list"), message)


@pytest.mark.parametrize(
    ("flags", "depths"),
    [([], []), (["2=4"], ["4"]), (["2", "1=6"], ["6", "2"])],
)
def test_engines_with_one_command_get_their_own_depths(tmp_path, flags, depths):
    engine = mock("nboard", log=tmp_path / "log")
    othello(engine, engine, "--games", 1, *(f"--depth={flag}" for flag in flags))
    lines = (tmp_path / "log").read_text().splitlines()
    assert [line.split()[-1] for line in lines if line.startswith("set depth")] == depths


def test_an_engine_that_needs_a_depth_stops_the_match_and_forfeits_nothing(tmp_path):
    arguments = [GTP, mock("nboard", needs="depth"), "--games", 1, "--output", tmp_path]
    run = othello(*arguments)
    assert run.exit_code != 0 and "give --depth" in run.stderr and not saved(tmp_path)["games"]
    assert "Endings: score 1" in othello(*arguments, "--depth", 2).stdout


def test_a_stated_protocol_is_not_probed(tmp_path):
    log = tmp_path / "log"
    flags = ["--protocol", "GTP", "--protocol", "2=nboard", "--games", 1]
    run = othello(mock("gtp", log=log), mock("nboard", log=log), *flags)
    assert "Endings: score 1" in run.stdout
    assert log.read_text().count("nboard 2") == 1 and "ping 0" not in log.read_text()


def test_both_protocols_learn_the_clock(tmp_path):
    log = tmp_path / "log"
    engines = mock("gtp", lists="time_settings,time_left", log=log), mock("nboard", log=log)
    othello(*engines, "--games", 1, "--time", 600, "--increment", 2, "--output", tmp_path)
    (told,) = [line for line in log.read_text().splitlines() if line.startswith("set game")]
    assert parse_game(told).clock(BLACK).main == 608  # four moves of the opening
    assert "time_settings 600 0 0" in log.read_text() and "time_left black 608 0" in log.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a", "b", "--depth", "0"], "--depth"),
        (["a", "b", "--depth", "x=2"], "an engine's number"),
        (["a", "b", "--depth", "3=2"], "numbered 1 to 2"),
        (["a", "b", "--depth", "0=2"], "numbered 1 to 2"),
        (["a", "b", "--depth", "2", "--depth", "4"], "given twice"),
        (["a", "b", "--protocol", "usi"], "--protocol"),
        (["a", "b", "--opening-moves", "60"], "--opening-moves"),
        (["a", "b", "--openings", "x", "--opening-moves", "2"], "not both"),
        (["a", "b", "--openings", "no-such-file"], "no-such-file: no such file"),
        ([GTP, NBOARD, "--depth", "1=2"], "GTP has no depth"),
        ([GTP, NBOARD, "--byoyomi", "5"], "NBoard has no byoyomi"),
        ([GTP, mock("gtp", fault="refuse", on="boardsize")], "refused 'boardsize 8'"),
        ([GTP, mock("nboard", fault="crash", on="ping")], "neither GTP nor NBoard"),
    ],
)
def test_bad_options_and_engines_get_one_line(arguments, message):
    assert_one_error(othello(*arguments), message)
