"""NBoard, through a real process."""

import os
import re
import time

import psutil
import pytest

from sakiyomi.engine.othello.rules.position import PASS, Position, parse_move
from sakiyomi.engine.othello.rules.situation import Situation
from sakiyomi.engine.othello.settings import SETTINGS
from sakiyomi.engine.search.clock import TimeControl
from sakiyomi.engine.search.settings import Settings
from sakiyomi.protocols.nboard.limits import for_move
from sakiyomi.protocols.records.othello.ggf.writer import write_game
from sakiyomi.protocols.records.othello.transcripts import parse_transcript
from support.commands import run
from support.othello import BEFORE_A_PASS, WIPE_OUT, endgame, exact_margins, ggf
from support.processes import eventually
from support.wire import Wire

OPENINGS = {"D3", "C4", "F5", "E6"}


@pytest.fixture(scope="module")
def process(compiled_othello):
    with Wire(protocol="nboard") as wire:
        yield wire


@pytest.fixture
def engine(process):
    tell(process, "nboard 2", "set depth 6", f"set game {ggf(Position())}")
    return process


def tell(wire, *lines):
    """Send lines that start no search, and return what comes back."""
    for line in (*lines, "ping 7"):
        wire.send(line)
    return wire.until("pong 7")[:-1]


def go(wire):
    wire.send("go")
    return wire.until("===")[-1][4:].split("/")


def work(wire, command):
    """Return the words of each line, until the status is cleared."""
    wire.send(command)
    return [line.split() for line in iter(wire.line, "status")]


def test_the_handshake_does_not_wait_for_the_compiler(tmp_path):
    with Wire(protocol="nboard", env=os.environ | {"XDG_CACHE_HOME": str(tmp_path)}) as wire:
        replies = tell(wire, "nboard 2", "set contempt 0", "what?", "SET DEPTH 4", "learn")
        assert replies == ["set myname Sakiyomi", "set myname Sakiyomi4", "learned"]
        wire.send(f"set game {ggf(Position(), 'TI[2]')}")
        move, value, _ = go(wire)
        assert (move in OPENINGS, value) == (True, "")


def test_go_does_not_play_its_move(engine):
    assert {go(engine)[0], go(engine)[0]} <= OPENINGS
    tell(engine, "move f5/0.5/1.25", "D6")  # the second as version 1 sent it
    assert go(engine)[0] in {"C3", "C4", "C5", "C6", "C7"}


def test_depth_sets_the_simulations(engine):
    tell(engine, "set depth 9")
    engine.send("go")
    assert engine.until("===")[-2].startswith("nodestats 512 ")


def test_the_clock_limits_any_depth_and_flags_overrule_it():
    settings, start = Settings(SETTINGS), Situation(Position())
    assert for_move(settings, 60, TimeControl(10).start(), start).budget.seconds < 1
    assert for_move(settings.changed({"seconds": 3}), 2, None, start).budget.playouts is None


def test_a_move_is_charged_to_the_clock(engine):
    tell(engine, "set depth 60", f"set game {ggf(Position(), 'TI[10:00:00]')}")
    tell(engine, "move F5//35999", "move D6")
    engine.send("go")
    assert int(engine.until("===")[-2].split()[1]) < 2**20


def test_hints_value_the_best_moves(engine):
    tell(engine, "set depth 1", "move F5", "move F6")
    lines = [words for words in work(engine, "hint 3") if words[0] == "search"][-3:]
    assert len({words[1][:2] for words in lines}) == 3
    assert lines[0][1].startswith("E6")
    for _, line, value, zero, depth in lines:
        parse_transcript("f5f6" + line)
        assert abs(float(value)) < 20
        assert (zero, int(depth)) == ("0", len(lines[0][1]) // 2)


@pytest.mark.parametrize("seed", range(4))
def test_endgame_hints_are_exact_from_any_start_board(engine, seed):
    position = endgame(seed, 7 + seed % 2)
    tell(engine, "set depth 1", f"set game {ggf(position)}")
    lines = [words for words in work(engine, "hint 60") if words[0] == "search"]
    assert {parse_move(w[1][:2]): float(w[2]) for w in lines} == exact_margins(position)
    assert {words[4] for words in lines} == {"100%"}
    for _, line, value, *_ in lines:
        end = position
        for at in range(0, len(line), 2):
            end = end.play(parse_move(line[at : at + 2]))
        assert end.is_over() and end.margin() * (-1) ** (position.to_move - 1) == float(value)


@pytest.mark.parametrize("command", ["go", "hint 2", "analyze"])
@pytest.mark.parametrize("empties", [50, 26])
def test_ping_ends_a_search_and_nothing_follows_the_pong(engine, command, empties):
    tell(engine, "set depth 60", f"set game {ggf(endgame(1, empties))}")
    engine.send(command)
    engine.until("status" if command == "analyze" else "nodestats")
    assert not any("100%" in line for line in tell(engine))
    assert tell(engine) == []


def test_ping_ends_pondering(compiled_othello):
    with Wire("--set=ponder=true", "--playouts=10", protocol="nboard") as wire:
        usage = psutil.Process(wire.process.pid).cpu_times

        def is_idle():
            before = usage().user
            time.sleep(0.2)
            return usage().user == before

        wire.send(f"move {go(wire)[0]}")
        assert eventually(lambda: not is_idle())
        tell(wire)
        assert eventually(is_idle)


def test_passes_and_the_end(engine):
    tell(engine, *(f"move {move}" for move in BEFORE_A_PASS))
    assert go(engine)[0] == "PA"
    assert work(engine, "hint 1")[-2][1].startswith("PA")
    assert tell(engine, "move PA") == []
    assert parse_move(go(engine)[0]) != PASS
    tell(engine, f"set game {write_game(parse_transcript(''.join(WIPE_OUT)))}")
    assert go(engine)[0] == "PA"
    assert work(engine, "hint 1") == []


def test_analysis_values_each_position_for_black(engine):
    tell(engine, *(f"move {move}" for move in WIPE_OUT))
    values = {int(w[1]): float(w[2]) for w in work(engine, "analyze") if w[0] == "analysis"}
    assert list(values) == list(range(9, -1, -1))
    assert values[9] == values[8] == 64
    assert abs(values[0]) < 4


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("move A1", "illegal move a1"),
        ("move PA", "illegal move pass"),
        ("move Z9", "'Z9'"),
        ("move D6//soon", "soon"),
        ("move", "invalid square"),
        (b"move \xff\xfe", "invalid square"),
        ("set depth deep", "'deep'"),
        ("hint -1", "'-1'"),
        ("set game (;GM[Othello]B[F5]W[F5];)", "move 2"),
        ("set game (;GM[Othello]BO[8 --* *];)", "BO"),
        ("set game " + "x" * 300_000, "too long"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_is_named_and_changes_nothing(engine, line, cause):
    (reply,) = tell(engine, "move F5", line)
    assert reply.startswith("status Error: ")
    assert cause in reply
    assert tell(engine, "move D6") == []


def test_piped_input_is_answered_before_the_exit(compiled_othello):
    done = run("nboard", "--playouts=50", stdin="nboard 2\r\nmove a1\r\ngo")
    assert re.search(r"\nnodestats 50 .*\n=== (D3|C4|F5|E6)/-?\d+\.\d\d/\d+\.\d\d\n$", done.stdout)
    assert (done.returncode, done.stderr.count("\n")) == (0, 2)  # and the description
    assert "illegal move a1" in done.stderr


def test_the_first_move_varies(engine):
    assert len({go(engine)[0] for _ in range(20)}) > 1
