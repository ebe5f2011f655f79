import json
import lzma

import pytest
from click.testing import CliRunner

from sakiyomi.engine.shogi.rules.sfen import write_position
from sakiyomi.protocols.records.shogi.read import read_games
from sakiyomi.scripts.match.command import match
from support.mock_usi import mock
from support.outside import peer
from support.processes import all_ended

MATE = "sfen 8k/9/8P/9/9/9/9/9/K8 b G 1"
CHECKS = "sfen 8k/9/9/9/7R1/9/9/9/K8 b - 1"
ENTERED = "sfen RRBBGGGGK/SS7/9/9/9/9/9/9/k8 b {}P 1"
HANDICAP = "sfen lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1"


def shogi(*arguments):
    return CliRunner().invoke(match, ["shogi", *map(str, arguments)], catch_exceptions=False)


def results(folder):
    return json.loads((folder / "results.json").read_text())["games"]


def records(folder):
    return [next(read_games(path.read_bytes())) for path in sorted(folder.glob("*.csa"))]


def logged(path, *commands):
    return [line for line in path.read_text().splitlines() if line.split()[0] in commands]


def assert_one_error(run, message):
    assert run.exit_code != 0 and not run.stdout
    assert run.stderr.count("\n") == 1 and message in run.stderr


def test_a_real_game(tmp_path):
    engine = f'"{peer("fairy-stockfish")}"'
    flags = ["--go", "nodes 50", "--option", "Hash=1", "--max-moves", 12, "--games", 1]
    assert "Endings: move limit 1" in shogi(engine, engine, *flags, "--output", tmp_path).stdout
    (game,) = records(tmp_path)
    assert game.black.startswith("Fairy-Stockfish") and game.position.plies == 12
    assert all(comment.startswith("** ") for comment in game.comments)


@pytest.mark.parametrize(
    ("opening", "moves", "ending", "score", "word", "plies"),
    [
        (MATE, "G*1b", "checkmate", 1, "TSUMI", 1),
        (MATE, "G*1b", "move limit", 0.5, "MAX_MOVES", 1),
        ("startpos", "7g7f", "resignation", 1, "TORYO", 1),
        ("startpos", "5i5h,5a5b,5h5i,5b5a," * 4, "repetition", 0.5, "SENNICHITE", 12),
        (CHECKS, "2e1e,1a2a,1e2e,2a1a," * 4, "perpetual check", 0, "+ILLEGAL_ACTION", 12),
        (ENTERED.format(2), "win", "declaration", 1, "KACHI", 0),
        (ENTERED.format(1), "win", "illegal move", 0, "ILLEGAL_MOVE", 0),
        ("startpos", "7g7f,7g7f", "illegal move", 1, "ILLEGAL_MOVE", 1),
        ("startpos", "pass", "illegal move", 0, "ILLEGAL_MOVE", 0),
        (HANDICAP, "3c3d", "resignation", 0, "TORYO", 1),
    ],
)
def test_the_rules_end_a_game(tmp_path, opening, moves, ending, score, word, plies):
    (tmp_path / "list").write_text(opening)
    engines = mock(moves=moves, log=tmp_path / "0"), mock(moves=moves, log=tmp_path / "1")
    # A repetition on the limit's last move takes precedence, but a mate doesn't.
    limit = plies if ending in ("move limit", "repetition", "perpetual check") else 256
    flags = ["--openings", tmp_path / "list", "--max-moves", limit, "--games", 1]
    shogi(*engines, *flags, "--output", tmp_path)
    (result,), (game,) = results(tmp_path), records(tmp_path)
    assert (result["ending"], result["score"], result["moves"]) == (ending, score, plies)
    assert result["result"] == f"%{word}" and game.ending == word
    assert game.winner == {1: 0, 0.5: None, 0: 1}[score]
    verdict = "gameover draw" if score == 0.5 else "gameover win"
    assert logged(tmp_path / str(game.winner or 0), "gameover") == [verdict]


def test_the_dialogue_and_the_record(tmp_path):
    moves, log = "7g7f,3c3d", tmp_path / "log"
    first = mock(name="a,%TORYO", moves=moves, info="score mate 3 pv 7g7f 3c3d 1a1a", log=log)
    second = mock(name="先読み", moves=moves, info="nodes 7 score cp 25", pids=tmp_path)
    options = ["Book=a=b", "2=Book=", "1=skill level=3", "Clear Hash="]
    flags = ["--go", "nodes 5", "--go", "2=depth 1", *(f"--option={text}" for text in options)]
    shogi(first, second, *flags, "--games", 1, "--output", tmp_path)
    assert log.read_text().splitlines() == [
        *("usi", "setoption name Book value a=b", "setoption name Skill Level value 3"),
        *("setoption name Clear Hash", "isready", "isready", "usinewgame"),
        *("position startpos", "go nodes 5", "position startpos moves 7g7f 3c3d", "go nodes 5"),
        *("gameover lose", "quit"),
    ]
    (game,) = records(tmp_path)
    assert (game.black, game.white) == ("a;%TORYO", "先読み")
    assert game.comments == ("** 29997 -3334FU", "** -25 #7") and None not in game.seconds
    assert all_ended(tmp_path)


def test_each_opening_is_played_twice_and_a_match_resumes(tmp_path):
    path, folder = tmp_path / "openings.xz", tmp_path / "games"
    openings = ["startpos moves 2g2f", HANDICAP + " moves 3c3d"]
    path.write_bytes(lzma.compress("\r\n".join(openings).encode()))
    arguments = [mock(name="a"), mock(name="b"), "--openings", path, "--output", folder]
    for games in (3, 5):
        shogi(*arguments, "--games", games)
    played = [write_position(game.position) for game in records(folder)]
    assert played[0] == played[1] == played[4] and played[2] == played[3]
    assert set(played) == set(openings)
    assert [game.black for game in records(folder)] == list("ababa")
    assert_one_error(shogi(*arguments, "--option", "Book=x"), "other settings (options")


@pytest.mark.parametrize(
    ("flags", "go", "header"),
    [
        ([], "go", None),
        (["--byoyomi", 0.2, "--margin", 60], "go btime 0 wtime 0 byoyomi 200", "0+0.2+0"),
        (["--time", 60.5], "go btime 60500 wtime 60500 byoyomi 0", "60.5+0+0"),
        (
            ["--time", 60, "--increment", 0.1],
            "go btime 60000 wtime 60000 binc 100 winc 100",
            "60+0+0.1",
        ),
    ],
)
def test_engines_learn_the_clock(tmp_path, flags, go, header):
    shogi(mock(log=tmp_path / "log"), mock(), *flags, "--games", 1, "--output", tmp_path)
    assert logged(tmp_path / "log", "go") == [go]
    assert records(tmp_path)[0].headers.get("TIME") == header


@pytest.mark.parametrize(
    ("flags", "ending"),
    [
        (["--byoyomi", 0.01], "time"),
        (["--byoyomi", 0.01, "--margin", 60], "resignation"),
        (["--time", 0.01, "--increment", 60], "resignation"),
    ],
)
def test_a_slow_move(flags, ending):
    slow = mock(fault="slow", seconds=0.05)
    assert f"Endings: {ending} 1" in shogi(slow, mock(), *flags, "--games", 1).stdout


@pytest.mark.parametrize(
    ("fault", "ending", "flags"),
    [("crash", "crash", []), ("flood", "flood", []), ("hang", "time", ["--time", 0.5])],
)
def test_a_broken_engine_loses_and_is_started_again(tmp_path, fault, ending, flags):
    broken = mock(fault=fault, once=tmp_path / "once", pids=tmp_path)
    shogi(broken, mock(moves="7g7f"), *flags, "--games", 2, "--output", tmp_path)
    assert [game["ending"] for game in results(tmp_path)] == [ending, "resignation"]
    assert records(tmp_path)[0].winner == 1 and all_ended(tmp_path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("startpos\nstartpos moves 7g7f 7g7f", "line 2: move 2: illegal move 7g7f"),
        (MATE + " moves G*1b", "opening 1 is a finished game"),
        ("startpos moves 7g7f 3c3d", "opening 1 already reaches --max-moves 2"),
        ("", "no shogi game"),
    ],
)
def test_bad_openings_get_one_line(tmp_path, text, message):
    (tmp_path / "list").write_text(text)
    assert_one_error(shogi("a", "b", "--openings", tmp_path / "list", "--max-moves", 2), message)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--go", "nodes 1", "--byoyomi", 1], "a clock or --go"),
        (["--go", "infinite"], "never be answered"),
        (["--go", "nodes 1\nquit"], "line break"),
        (["--go", "3=nodes 1"], "numbered 1 to 2"),
        (["--margin", 1], "needs a clock"),
        (["--byoyomi", 0], "a clock needs"),
        (["--byoyomi", "nan"], "--byoyomi"),
        (["--time", 1, "--byoyomi", 1, "--increment", 1], "not both"),
        (["--option", "1=Book"], "needs NAME=VALUE"),
        (["--option", "Book=a", "--option", "Book=b"], "given twice"),
        (["--option", "Book=a\nquit"], "line break"),
        (["--option", "2=Threads=1"], "no option 'Threads'; it has 'Skill Level, Book"),
    ],
)
def test_bad_options_get_one_line(flags, message):
    assert_one_error(shogi(mock(), mock(), *flags), message)
