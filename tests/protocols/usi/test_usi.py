"""USI, through a real process."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

from sakiyomi.engine.search.settings import Settings
from sakiyomi.engine.shogi.rules.notation import parse_move
from sakiyomi.engine.shogi.rules.sfen import START, parse_position
from sakiyomi.engine.shogi.rules.situation import Situation
from sakiyomi.engine.shogi.settings import PRESETS, SETTINGS
from sakiyomi.protocols.usi.client import UsiClient
from sakiyomi.protocols.usi.limits import Limits
from sakiyomi.protocols.usi.options import Options
from support.commands import run
from support.outside import SAKIYOMI
from support.shogi import ENTERED, MATE_IN_1, MATE_IN_3, MATE_IN_19, MATED, TWO_PIECES_GIVEN
from support.wire import Wire

# Koji Hashimoto's problem, whose mate takes 1,525 plies.
MICROCOSMOS = (
    "g1+P1k1+P+P+L/1p3P3/+R+p2pp1pl/1NNsg+p2+R/+b+nL+P1+p3/1P3ssP1/2P1+Ps2N/4+P1P1L/+B5G1g b - 1"
)
MATE_IN_9 = "6Snl/8k/9/8s/8s/9/9/9/9 b RGSr2b3g3n3l18p 1"  # by Tatsuya Futakami


@pytest.fixture(scope="module")
def process(compiled_shogi):
    with Wire(protocol="usi") as wire:
        yield wire


@pytest.fixture
def engine(process):
    options = "setoption name MultiPV value 1", "setoption name USI_Ponder value false"
    tell(process, *options, "setoption name SkillLevel value 5", "usinewgame", "position startpos")
    return process


def tell(wire, *lines):
    """Send lines, and return what comes back before `readyok`."""
    for line in (*lines, "isready"):
        wire.send(line)
    return wire.until("readyok")[:-1]


def go(wire, words="nodes 300"):
    wire.send(f"go {words}")
    return wire.until("bestmove")


def is_answered(lines):
    return any(line.startswith("bestmove") for line in lines)


def test_the_handshake_imports_no_numba():
    code = (
        "import atexit, sys; atexit.register(lambda: print('numba' in sys.modules))\n"
        "from sakiyomi.scripts.usi import usi; usi()"
    )
    lines = subprocess.check_output([sys.executable, "-c", code], input="usi\n", text=True).split(
        "\n"
    )
    assert lines[0].startswith("id name Sakiyomi ")
    assert lines[-3:] == ["usiok", "False", ""]


def test_a_guis_stored_defaults_leave_a_chosen_preset_alone():
    options = Options(Settings(SETTINGS, PRESETS["best"]), dict)
    options.set("name preset value ef-leaf")
    declared = [re.match(r"option (name \S+) .*?default (\S+)", d) for d in options.declarations()]
    assert len(declared) == 12
    for found in declared:
        options.set(f"{found[1]} value {found[2]}")
    options.set("name usi_hash value 77")
    options.set("name Leaf_Depth value 3")
    changes = {"threads": options.settings["threads"], "memory": 77, "leaf_depth": 3}
    assert options.settings == Settings(SETTINGS, PRESETS["ef-leaf"] | changes)


@pytest.mark.parametrize(
    ("words", "limit"),
    [
        ("btime 0 wtime 99000 byoyomi 200", 0.2),
        ("btime 1000 wtime 99000 byoyomi 1000", 2),
        ("btime 300 wtime 99000 binc 100 winc 9000", 0.3),
        ("btime 5000 wtime 99000", 0.5),
        ("movetime 500", 0.5),
        ("nodes 999999999 byoyomi 300", 0.3),
    ],
)
def test_budgets_stay_inside_the_clock(words, limit):
    assert (
        0
        < Limits().updated(words).budget(Settings(SETTINGS), Situation(START), 0.01).seconds
        < limit - 0.01
    )


def test_nodes_are_exact_and_the_line_is_legal(engine):
    *_, info, answer = go(engine, "nodes 1234")
    found = re.fullmatch(r"info depth \d+ time \d+ nodes 1234 .* score cp -?\d+ pv (.+)", info)
    parse_position(f"startpos moves {found[1]}")
    assert answer == f"bestmove {found[1].split()[0]}"


def test_multipv(engine):
    tell(engine, "setoption name MultiPV value 4")
    lines = [
        re.search(r"multipv (\d) .* pv (\S+)", line) for line in go(engine, "nodes 2000")[-5:-1]
    ]
    assert [line[1] for line in lines] == list("1234")
    assert len({line[2] for line in lines}) == 4


@pytest.mark.parametrize(
    ("sfen", "score", "answer"),
    [
        (MATE_IN_1, "mate 1 ", "G*5b"),
        (MATE_IN_3, "mate 3 ", "1f5b+"),
        (MATED, "", "resign"),
        (ENTERED, "", "win"),
        (TWO_PIECES_GIVEN, "", "win"),
    ],
)
def test_endings(engine, sfen, score, answer):
    tell(engine, f"position sfen {sfen}")
    lines = go(engine, "btime 0 wtime 0 byoyomi 60000")
    assert lines[-1] == f"bestmove {answer}"
    assert score in "".join(lines)


@pytest.mark.parametrize("limit", ["60000", "infinite", ""])
@pytest.mark.parametrize(
    ("position", "answer"),
    [
        (f"sfen {MATE_IN_1}", r"G\*5b"),
        (f"sfen {MATE_IN_3}", r"1f5b\+ \S+ \S+"),
        ("startpos", "nomate"),
    ],
)
def test_go_mate(engine, position, answer, limit):
    tell(engine, f"position {position}")
    engine.send(f"go mate {limit}")
    assert re.fullmatch(f"checkmate {answer}", engine.until("checkmate")[-1])
    assert not is_answered(tell(engine, "stop"))
    assert is_answered(go(engine))


def test_go_mate_shows_its_line_meanwhile_and_says_if_that_is_unproved(engine):
    tell(engine, f"position sfen {MATE_IN_19}")
    engine.send("go mate infinite")
    engine.until("info depth")
    engine.send("stop")
    *_, info, remark, answer = engine.until("checkmate")
    assert "not proved the shortest" in remark
    assert answer == f"checkmate {info.partition(' pv ')[2]}"


@pytest.mark.parametrize(("moves", "plies"), [("", 9), ("moves R*3b", -8)])
def test_a_mates_line_in_play_runs_to_the_end(engine, moves, plies):
    tell(engine, f"position sfen {MATE_IN_9} {moves}")
    found = re.search("score mate (.+) pv (.+)", go(engine, "nodes 200000")[-2])
    assert int(found[1]) == plies and len(found[2].split()) == abs(plies)
    assert not parse_position(f"sfen {MATE_IN_9} {moves or 'moves'} {found[2]}").has_move()


@pytest.mark.parametrize("lines", [1, 3])
def test_a_mate_comes_as_soon_as_was_shown(engine, lines):
    game, counts = "sfen 4G4/9/4+B+R3/8g/7k1/9/4K4/9/9 b NP 1 moves", []
    tell(engine, f"setoption name MultiPV value {lines}")
    while parse_position(game).has_move():
        tell(engine, f"position {game}")
        *infos, answer = go(engine, "nodes 20000")
        first = [info for info in infos if "multipv 1 " in info][-1]
        count, line = re.search("score mate (.+) pv (.+)", first).groups()
        assert len(line.split()) == abs(int(count)) and line.split()[0] == answer.split()[1]
        game, counts = f"{game} {line.split()[0]}", [*counts, abs(int(count))]
    assert counts[0] <= 11 and counts == sorted(set(counts), reverse=True)


@pytest.mark.parametrize(
    "lines", [["go mate 50"], ["go mate infinite", "stop"], ["position x", "go mate 50"]]
)
def test_go_mate_without_an_answer(engine, lines):
    tell(engine, f"position sfen {MICROCOSMOS}")
    for line in lines:
        engine.send(line)
    assert engine.until("checkmate")[-1] == "checkmate timeout"


@pytest.mark.parametrize("ending", ["stop", "gameover lose"])
@pytest.mark.parametrize("words", ["infinite", "ponder byoyomi 1", "byoyomi 900000"])
def test_a_search_ends_in_exactly_one_answer(engine, words, ending):
    engine.send(f"go {words}")
    assert not is_answered(engine.until("info") + tell(engine))
    engine.send(ending)
    engine.until("bestmove")
    assert tell(engine, "stop") == []


@pytest.mark.parametrize("position", [f"sfen {MATE_IN_1}", f"sfen {MATED}", "nonsense"])
def test_an_open_search_holds_its_answer_even_when_it_knows(engine, position):
    tell(engine, f"position {position}", "go ponder byoyomi 1")
    time.sleep(0.2)
    assert not is_answered(tell(engine))
    engine.send("ponderhit")
    engine.until("bestmove")


@pytest.mark.parametrize(
    ("before", "after"), [("btime 0 byoyomi 100", ""), ("", "btime 0 byoyomi 100")]
)
def test_a_ponderhit_starts_the_clock(engine, before, after):
    tell(engine, "setoption name USI_Ponder value true", f"go ponder {before}")
    engine.until("info")
    engine.send(f"ponderhit {after}")
    _, move, word, reply = engine.until("bestmove")[-1].split()
    assert word == "ponder"
    parse_position(f"startpos moves {move} {reply}")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("position sfen 9/9 b - 1", "invalid SFEN"),
        ("position sfen k8/9/9/9/9/9/9/9/K8 b 3R 1", "too many pieces"),
        ("position startpos moves 7g7f 7g7f", "move 2: illegal move 7g7f"),
        (b"position startpos moves \xff", "invalid move"),
        ("position", "expected startpos"),
        ("position startpos moves" + " " * 300_000 + "7g7f", "too long"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_refused_position_resigns(engine, line, cause):
    (reply,) = tell(engine, line)
    assert reply.startswith("info string ")
    assert cause in reply
    assert go(engine)[-1] == "bestmove resign"
    tell(engine, "position startpos")
    START.play(parse_move(go(engine)[-1].split()[1]))


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("name USI_Hash value 0", "memory must be"),
        ("name MultiPV value many", "MultiPV must be"),
        ("name SkillLevel value 20", "unknown level '20'; the levels are 1 to 5"),
        ("name preset value worst", "'worst'"),
        ("name colour value red", "unknown setting"),
        ("name weights value no such.npz", "no such.npz"),
        ("Threads 2", "expected name"),
    ],
)
def test_a_bad_option_is_named(engine, option, cause):
    (reply,) = tell(engine, f"setoption {option}")
    assert reply.startswith("info string ")
    assert cause in reply
    assert "nodes 300" in go(engine)[-2]


def test_piped_commands_are_answered_in_order(compiled_shogi):
    script = f"isready\r\ngo nodes x\r\nstop\r\nposition sfen {MATE_IN_1}\r\ngo infinite\r\n"
    lines = run("usi", "--memory=16", stdin=script).stdout.splitlines()
    assert "nodes must be a whole number" in lines[1]
    assert [line for line in lines if line.startswith("bestmove")][1:] == ["bestmove G*5b"]


def test_a_move_is_legal_even_before_the_compiler_is_done(tmp_path):
    with Wire(protocol="usi", env=os.environ | {"XDG_CACHE_HOME": str(tmp_path)}) as wire:
        START.play(parse_move(go(wire, "byoyomi 100")[-1].split()[1]))


def test_cshogis_match_runner_plays_it_against_itself(compiled_shogi):
    engine = str(Path(SAKIYOMI).with_name("sakiyomi-usi"))
    options = ["--options1", "playouts:200,Threads:1", "--options2", "playouts:1,preset:plain"]
    command = [sys.executable, "-m", "cshogi.cli", engine, engine, "--byoyomi", "5000", *options]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=200)
    assert "1-0-0" in done.stdout


@pytest.mark.parametrize("word", ["pass", "0000"])
def test_a_pass(engine, word):
    assert tell(engine, f"position startpos moves 7g7f {word} 6g6f") == []
    assert re.fullmatch(r"bestmove \d[a-c]\d[a-h]\+?", go(engine)[-1])


@pytest.mark.parametrize(
    ("sfen", "move", "free"), [(MATE_IN_1, "G*9i", "G*5b"), (ENTERED, "P*1e", "win")]
)
def test_searchmoves(engine, sfen, move, free):
    tell(engine, f"position sfen {sfen}")
    assert go(engine)[-1] == f"bestmove {free}"
    complaint, *_, info, answer = go(engine, f"searchmoves 1e1d {move} nodes 3000")
    assert "searchmoves: illegal move 1e1d" in complaint
    assert "nodes 3000" in info
    assert answer == f"bestmove {move}"
    assert go(engine)[-1] == f"bestmove {free}"


def test_a_win_that_is_not_allowed_is_not_lent_to_another_move(engine):
    tell(engine, "position sfen 4k4/9/4P4/9/9/9/9/9/4K4 b G2r2b3g 1")
    *_, info, answer = go(engine, "nodes 2000 searchmoves G*9i")
    assert answer == "bestmove G*9i"
    assert re.search("score (cp|mate) -", info)


def test_searchmoves_outlast_a_ponderhit(engine):
    tell(engine, "go ponder searchmoves 1g1f 9g9f")
    engine.send("ponderhit byoyomi 100")
    assert engine.until("bestmove")[-1] in ("bestmove 1g1f", "bestmove 9g9f")


@pytest.mark.parametrize(("limit", "score"), [(1, "cp 0"), (2, "mate 1"), (0, "mate 1")])
def test_max_moves_to_draw(engine, limit, score):
    tell(engine, f"setoption name MaxMovesToDraw value {limit}", f"position sfen {MATE_IN_1}")
    *_, info, answer = go(engine)
    tell(engine, "setoption name MaxMovesToDraw value 0")
    assert f"score {score} " in info
    assert answer == "bestmove G*5b"


@pytest.mark.parametrize("room", [16, 0])
def test_it_answers_when_the_tree_cannot_be_allocated(compiled_shogi, room):
    code = (
        "from sakiyomi.engine.search import searcher, tree\n"
        f"searcher.new_tree = lambda size, _: tree.new_tree(size if size <= {room} else 1 << 38)\n"
        "from sakiyomi.scripts.usi import usi; usi(['--threads=1', '--memory=64'])"
    )
    script = f"isready\nposition sfen {MATE_IN_1}\ngo nodes 50\ngo mate 9000\n"
    output = subprocess.check_output([sys.executable, "-c", code], input=script, text=True)
    assert "there is no room for" in output.splitlines()[0]
    answers = (
        ("bestmove G*5b", "checkmate G*5b") if room else ("bestmove resign", "checkmate timeout")
    )
    assert [line for line in output.splitlines() if line[:4] != "info"] == ["readyok", *answers]


def test_the_options_that_are_named_as_other_engines_name_them():
    options = Options(Settings(SETTINGS), dict)
    for text in ("ResignValue value 900", "NetworkDelay value 500", "rave value 7"):
        options.set(f"name {text}")
    assert [options.settings[name] for name in ("resign", "lag", "rave")] == [900, 0.5, 7]
    options.set("name ResignValue value 0")
    assert options.settings["resign"] is None


def test_our_client_may_set_what_is_not_declared(compiled_shogi):
    with UsiClient([SAKIYOMI, "usi", "--memory=16"], {"Playouts": "7"}) as client:
        assert client.search("startpos", "", 60).nodes == 7


def test_a_skill_level_weakens_play_and_not_analysis(engine):
    tell(engine, "setoption name SkillLevel value 1", f"position sfen {MATE_IN_3}")
    played = [go(engine, "btime 0 wtime 0 byoyomi 60000")[-2:] for _ in range(20)]
    engine.send("go infinite nodes 500")
    assert " nodes 500 " in engine.until("info")[-1]
    engine.send("stop")
    assert engine.until("bestmove")[-1] == "bestmove 1f5b+"
    assert len({answer for _, answer in played}) > 1
    for info, answer in played:
        assert " nodes 8 " in info
        assert info.partition(" pv ")[2].split()[0] == answer.split()[1]


def test_openings_differ_and_the_line_shown_is_the_one_played(engine):
    tell(engine, "setoption name USI_Ponder value true", "setoption name variety value 0.05")
    played = [go(engine)[-2:] for _ in range(20)]
    tell(engine, "setoption name variety value auto")
    assert len({answer.split()[1] for _, answer in played}) > 1
    for info, answer in played:
        assert info.partition(" pv ")[2].split()[:2] == answer.split()[1::2]
