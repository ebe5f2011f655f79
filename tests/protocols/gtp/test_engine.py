"""The GTP engine, through a real process."""

import os
import re
import subprocess
import time
from unittest.mock import Mock

import pytest

from sakiyomi.engine.go.rules.points import BLACK, WHITE, vertex
from sakiyomi.engine.search.candidates import Candidate
from sakiyomi.protocols.gtp.leela import Reporter
from support.boards import FINISHED, SEKI, diagram
from support.outside import SAKIYOMI, shared
from support.wire import Wire

pytestmark = pytest.mark.usefixtures("compiled")

VERTEX = r"(?:[A-HJ-T]\d+|pass)"
FIGURES = r"visits \d+ winrate \d+ prior \d+ lcb \d+ order \d+"
INFO = re.compile(rf"(?:info move {VERTEX} {FIGURES} pv(?: {VERTEX})+ ?)+")
EXPECTED = """protocol_version name version known_command list_commands quit boardsize clear_board
komi play genmove undo showboard final_score final_status_list fixed_handicap place_free_handicap
set_free_handicap time_settings time_left loadsgf reg_genmove gg-undo gogui-play_sequence
gogui-setup gogui-setup_player gogui-interrupt gogui-analyze_commands cputime lz-analyze
lz-genmove_analyze kgs-rules kgs-game_over kgs-time_settings kgs-genmove_cleanup"""


@pytest.fixture(scope="module", params=["best", "playouts"])
def process(compiled, request):
    with Wire(f"--preset={request.param}") as wire:
        yield wire


@pytest.fixture
def engine(process):
    process.ok("kgs-time_settings none", "boardsize 9", "komi 7.5")
    process.ok("sakiyomi-param playouts 300", "sakiyomi-param rules auto")
    return process


def set_up(engine, text):
    position = diagram(text)
    stones = [
        f"{n} {vertex(p)}" for n, c in (("b", BLACK), ("w", WHITE)) for p in position.stones(c)
    ]
    engine.ok("gogui-setup " + " ".join(stones))


def test_framing():
    script = b"\xef\xbb\xbf1 protocol_version\r\n\n  # note\n"
    script += b"22\tNAME # \xff\nknown_command x\nfoo\n7 name"
    done = subprocess.run([SAKIYOMI, "gtp"], input=script, capture_output=True)
    replies = b"=1 2\n\n=22 Sakiyomi\n\n= false\n\n? unknown command\n\n=7 Sakiyomi\n\n"
    assert (done.stdout, done.stderr, done.returncode) == (replies, b"", 0)


def test_what_front_ends_look_for(engine):
    assert set(EXPECTED.split()) <= set(engine.ok("list_commands").split())
    assert int(engine.ok("version").split(".")[1]) >= 15  # Lizzie's test


BAD_INPUT = {
    b"play w E5": "occupied",
    b"play w A1": "suicide",
    b"play w K1": "off the 9x9 board",
    b"play w I1": "invalid vertex",
    "play w E５".encode(): "invalid vertex",
    b"play red A2": "invalid color",
    b"play w": "wrong number of arguments",
    b"play w \xff\xfe": "invalid UTF-8",
    b"play w " + b"A" * 1_000_000: "line too long",
    b"boardsize 20": "unacceptable size",
    b"boardsize 1": "unacceptable size",
    b"boardsize " + b"9" * 5000: "whole number",
    b"komi nan": "komi must be a number",
    b"komi 1e99": "komi must be a number",
    b"gg-undo 4": "cannot undo",
    b"gogui-play_sequence w C3 b C3": "occupied",
    b"gogui-setup w A1": "without a liberty",
    b"gogui-setup w pass": "on the board",
    b"fixed_handicap 2": "board not empty",
    b"fixed_handicap 10": "invalid number of stones",
    b"set_free_handicap C3 pass": "bad vertex list",
    b"time_settings 1 x 1": "period must be a number",
    b"time_left b x 0": "time must be a number",
    b"kgs-time_settings hourglass 5": "unknown time system",
    b"kgs-rules ing": "rules must be one of",
    b"final_status_list asleep": "invalid status",
    b"lz-analyze b 10 ownership true": "unsupported analysis option 'ownership'",
    b"lz-analyze b 10 avoid b C3": "avoid lacks a value",
    b"lz-analyze b 10 avoid b C3,K1 1": "off the 9x9 board",
    b"lz-genmove_analyze b allow b E5 1": "no legal move",
    b"kata-nonsense 10": "unknown command",
    b"sakiyomi-param ucb x": "ucb must be",
    b"loadsgf missing.sgf": "missing.sgf",
    b"loadsgf .": "folder",
}


@pytest.mark.parametrize("line", BAD_INPUT, ids=lambda line: ascii(line[:30]))
def test_bad_input_names_the_cause_and_changes_nothing(engine, line):
    before = engine.ok("gogui-play_sequence b e5 B A2 black b1", "showboard")
    reply = engine.ask(b"5 " + line)
    assert reply.startswith("?5 ")
    assert BAD_INPUT[line] in reply
    assert len(reply) < 400
    assert engine.ok("showboard") == before


def test_moves_in_any_order_and_undo(engine):
    empty = engine.ok("showboard")
    engine.ok("play b PASS", "play w pass")
    assert re.fullmatch(VERTEX, engine.ok("genmove w"))
    assert re.fullmatch(VERTEX, engine.ok("genmove w"))
    assert engine.ok("reg_genmove b", "showboard").count("O") == 2
    assert engine.stat("simulations") == 300
    assert engine.ok("undo", "gg-undo 3", "showboard") == empty


def test_handicaps(engine):
    assert engine.ok("fixed_handicap 2") == "C3 G7"
    assert engine.ask("undo") == "? cannot undo"
    assert len(set(engine.ok("clear_board", "place_free_handicap 12").split())) == 12
    assert "White to move" in engine.ok("clear_board", "set_free_handicap a1 b2", "showboard")


@pytest.mark.parametrize(
    ("commands", "handicap"),
    [
        ("play b C3;play b C7;play b B5", 3),
        ("set_free_handicap C3 C7;play b B5;play w H5;play b B2;play w H4;play w H3", 3),
        ("gogui-setup b C3 b C7", 2),
        ("gogui-setup b C3 b C7 w H5", 0),
        ("play b C3;play b C7;undo", 0),
        ("play b C3;play w H5;play b C7;play b B5", 0),
        ("play b C3;play b C7;play w H5;play w H4", 0),
        ("set_free_handicap C3 C7;play w H5;play w H4;play b B2", 0),
        ("set_free_handicap C3 C7;play w H5;play w H4;undo", 2),
    ],
)
def test_blacks_opening_stones_are_a_handicap_unless_white_plays_twice(engine, commands, handicap):
    def margin(rules):
        score = engine.ok(f"sakiyomi-param rules {rules}", "final_score")
        return float(score[1:]) * (1 if score[0] == "B" else -1)

    # Then walls, and passes that end the game. New Zealand's rules give nothing for a handicap.
    walls = [f"play {stone}{row}" for row in range(1, 10) for stone in ("b D", "w G")]
    engine.ok(*commands.split(";"), "play b pass", *walls, "play b pass", "play w pass")
    assert margin("new_zealand") - margin("chinese") == handicap


def test_with_no_rules_named_komi_decides_the_count(engine):
    set_up(engine, FINISHED)
    engine.ok("play w J9")  # it costs a point of territory, but no area
    scores = [engine.ok(f"komi {komi}", "final_score") for komi in (5.5, 6.5, 7.5)]
    assert scores == ["W+5.5", "W+6.5", "W+8.5"]


def test_with_no_rules_named_it_accepts_a_long_cycle(engine):
    engine.ok("boardsize 2", "gogui-play_sequence b A1 w B2 b B1 w A2 b A1 w B1")
    assert engine.ok("play b A1", "undo", "kgs-rules chinese") == ""
    assert "superko" in engine.ask("play b A1")


def test_scoring(engine):
    set_up(engine, FINISHED)
    assert sorted(engine.ok("final_status_list dead").splitlines()) == ["B7", "H3"]
    assert engine.ok("final_score") == "W+8.5"
    assert engine.ok("kgs-rules japanese", "komi -1", "final_score") == "0"
    engine.ok("clear_board")
    set_up(engine, SEKI)
    lists = [engine.ok(f"final_status_list {status}") for status in ("seki", "dead", "alive")]
    assert "B9 C9 D9 E9" in lists[0].splitlines()
    assert sorted(" ".join(lists).split()) == sorted(map(vertex, diagram(SEKI).stones()))


def test_cleanup_captures_before_it_passes(engine):
    set_up(engine, FINISHED)
    engine.ok("kgs-rules chinese", "play b pass", "sakiyomi-param playouts 2000")
    assert engine.ok("reg_genmove w") == "pass"
    assert any(engine.ok("kgs-genmove_cleanup w") == "pass" for _ in range(100))
    assert "H3" not in engine.ok("final_status_list dead")


def test_loadsgf(engine, tmp_path):
    file = tmp_path / "my game 2.sgf"
    file.write_text("(;SZ[5]KM[2.5];B[cc];W[bb];B[dd])")
    assert engine.ok(f"loadsgf {file}", "showboard").count("X") == 2
    board = engine.ok(f"loadsgf {file} 2", "showboard")
    assert (board.count("X"), board.count("O")) == (1, 0)
    assert "White to move; komi 2.5" in board
    for broken, cause in [("(;SZ[9]KM[1];B[cc];W[zz])", "move 2"), ("(;SZ[9];B[c", file.name)]:
        file.write_text(broken)
        assert re.match(rf"\? .*{cause}", engine.ask(f"loadsgf {file}"))
        assert engine.ok("showboard") == board
    file.write_text("(;SZ[5];B[cc];W[cc];B[dd])")  # loaded up to its illegal move
    board = engine.ok(f"loadsgf {file}", "showboard")
    assert board.count("X") == 1 and "White to move" in board


def test_it_plays_on_from_every_form_of_sgf(engine):
    for file in sorted(shared("data/go/sgf-forms").iterdir()):
        assert re.fullmatch(f"{VERTEX}|resign", engine.ok(f"loadsgf {file}", "genmove b"))


def test_lz_analyze_streams_until_any_input(engine):
    engine.send("8 lz-analyze 5")
    assert engine.line() == "=8"
    lines = [engine.line() for _ in range(3)]
    assert all(INFO.fullmatch(line) for line in lines)
    visits = [sum(map(int, re.findall(r"visits (\d+)", line))) for line in lines]
    assert visits[0] < visits[2]
    engine.send("9 name")
    engine.reply()
    assert engine.reply() == "=9 Sakiyomi"


def test_lz_genmove_analyze_ends_by_itself(engine):
    head, *infos, last = engine.ask("lz-genmove_analyze w interval 5").splitlines()
    assert head == "="
    assert INFO.fullmatch(infos[-1])
    assert last == f"play {infos[-1].split()[2]}"
    assert engine.ok("showboard").count("O") == 1


@pytest.mark.parametrize("game", ["go", "othello"])
def test_the_highest_win_rate_which_sabaki_graphs_is_near_the_best_moves(game, compiled_othello):
    with Wire(f"--game={game}", "--playouts=400") as engine:
        listed = 0
        for color in "bw" * 5:
            for line in engine.ask(f"lz-genmove_analyze {color} 1").splitlines()[1:-1]:
                rates = [int(rate) for rate in re.findall(r"winrate (\d+)", line)]
                assert max(rates) - rates[0] < 500
                listed = max(listed, len(rates))
        assert listed > 3


def test_a_lucky_move_is_cut_down_if_it_is_well_searched_and_else_left_out():
    figures = [(1, 100, 0.5), (2, 90, 0.6), (3, 2, 0.4), (4, 1, 0.99)]
    found = [Candidate(*each, 0.25, False, each[:1]) for each in figures]
    session, channel = Mock(move_text=str), Mock()
    session.player.candidates.return_value = found
    listed = [("100", "5000"), ("90", "5300"), ("2", "4000"), ("1", "5300")]
    for options, count in [((), 3), (("minmoves", "4"), 4)]:
        Reporter(session, channel, options).report()
        line = channel.stream.call_args[0][0]
        assert re.findall(r"visits (\d+) winrate (\d+)", line) == listed[:count]


def test_gogui_analysis(engine):
    set_up(engine, FINISHED)
    replies = {}
    for entry in engine.ok("gogui-analyze_commands").splitlines():
        _, label, command = entry.split("/")
        replies[label] = engine.ok(command.replace("%m", "b"))
    grid = [[float(cell) for cell in row.split()] for row in replies["Ownership"].splitlines()]
    assert [len(row) for row in grid] == [9] * 9
    assert grid[0][3] > 0.9 > -0.9 > grid[0][4]
    assert re.fullmatch(rf"LABEL( {VERTEX} \d+)*\nTEXT .*", replies["Search"])
    assert "[bool] ponder 0" in replies["Settings"]


def test_gogui_interrupts_only_the_running_command(engine):
    engine.ok("sakiyomi-param playouts 1000000000")
    engine.send("genmove b\n# interrupt")
    assert re.fullmatch(f"= {VERTEX}", engine.reply())
    engine.ok("sakiyomi-param playouts 3000", "genmove w")
    assert engine.stat("simulations") == 3000


@pytest.mark.parametrize(
    "commands",
    [
        ["time_settings 1 0 0"],
        ["time_settings 0 1 5"],
        ["kgs-time_settings byoyomi 0 0.3 2"],
        ["kata-time_settings fischer 1 0.1"],
        ["time_settings 600 0 0", "time_left b 0 0"],
        ["time_settings 9999999 0 0", "time_left b -1 0"],
        ["kgs-time_settings byoyomi 0 9999999 2", "time_left b -0.5 1"],
        ["time_settings 9999999 0 0", "time_left b -3 5"],
        ["kgs-time_settings absolute -1"],
    ],
    ids=str,
)
def test_a_clock_ends_a_search_that_would_never_end(engine, commands):
    engine.ok("sakiyomi-param playouts 1000000000000", *commands)
    assert re.fullmatch(VERTEX, engine.ok("genmove b"))


def test_it_runs_its_own_clock():
    with Wire() as engine:
        engine.ok("boardsize 9", "sakiyomi-param playouts 1000000000", "time_settings 4 0 0")
        first = engine.ok("genmove b", "undo") or engine.stat("seconds")
        for _ in range(25):
            engine.ok("genmove b", "undo")
        assert engine.stat("seconds") < first / 2


def test_pondering_grows_the_tree_and_the_end_of_input_stops_it():
    with Wire("--playouts=50", "--set=ponder=true") as engine:
        engine.ok("boardsize 9", "genmove b")
        time.sleep(0.5)
        last_info = engine.ask("lz-genmove_analyze w").splitlines()[-2]
        assert sum(map(int, re.findall(r"visits (\d+)", last_info))) > 200
        engine.process.stdin.close()
        assert engine.process.wait(30) == 0


def test_a_seed_repeats_a_game():
    def game():
        with Wire("--playouts=200") as engine:
            engine.ok("boardsize 7")
            return [engine.ok(f"genmove {color}") for color in "bw" * 20]

    assert game() == game()


def test_with_a_cold_cache_it_answers_and_keeps_to_a_short_clock(tmp_path):
    with Wire(env={**os.environ, "XDG_CACHE_HOME": str(tmp_path)}) as engine:
        assert engine.ok("boardsize 9", "play b E5", "name") == "Sakiyomi"
        assert b"compiling" in engine.process.stderr.readline()
        assert re.fullmatch(VERTEX, engine.ok("time_left w 2 0", "genmove w"))
        engine.ok("quit")
        assert engine.process.wait(30) == 0
    assert not list(tmp_path.rglob("run_simulations*"))
