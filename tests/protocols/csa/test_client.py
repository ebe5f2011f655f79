"""`sakiyomi csa` as a real process, against a server that each test plays on loopback."""

import os
import random
import re
import shlex
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from types import SimpleNamespace

import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.shogi.rules.notation import move_name
from sakiyomi.protocols.csa import connection
from sakiyomi.protocols.csa.clock import ServerClock, go_words
from sakiyomi.protocols.csa.journal import Journal
from sakiyomi.protocols.csa.summary import parse_summary
from sakiyomi.protocols.records.shogi.csa.moves import parse_move
from sakiyomi.protocols.records.shogi.read import read_games
from support.commands import assert_one_line, run
from support.outside import ROOT, SAKIYOMI, shared
from support.processes import eventually

SECRET = "hunter2-secret"
ENVIRONMENT = os.environ | {"SAKIYOMI_CSA_PASSWORD": SECRET}
TRANSCRIPTS = {
    "buoy": "TORYO",
    "false-declaration": "+ILLEGAL_ACTION",
    "full-game-fischer": "TORYO",
    "handicap": "TORYO",
    "illegal-move": "ILLEGAL_ACTION",
    "max-moves": "MAX_MOVES",
    "repetition": "SENNICHITE",
    "time-up": "TIME_UP",
}


def summary(side="+", clock="Total_Time:600", game_id="g1", name="bob", moves="", limit=""):
    return (
        f"BEGIN Game_Summary\nGame_ID:{game_id}\nName+:{name}\nName-:{name}\nYour_Turn:{side}\n"
        f"Novelty:1\n{limit}BEGIN Time\n{clock}\nEND Time\nBEGIN Position\nPI\n+\n{moves}"
        "END Position\nEND Game_Summary"
    )


class Table:
    """The server's end, and the client's process."""

    def __init__(self, folder):
        self.folder, self.process, self._rng = folder, None, random.Random(1)
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.listener.settimeout(120)

    def start(self, moves, *options):
        """Without `moves` the client plays with Sakiyomi."""
        port = self.listener.getsockname()[1]
        command = [SAKIYOMI, "csa", f"--port={port}", "--user=alice", "--output=games", *options]
        if moves is not None:
            (self.folder / "moves").write_text(moves)
            engine = [
                sys.executable,
                str(ROOT / "tests/support/mock_usi_script.py"),
                "moves",
                "log",
            ]
            command += ["--engine", shlex.join(engine)]
        self.process = subprocess.Popen(
            command, cwd=self.folder, env=ENVIRONMENT, stderr=subprocess.PIPE, text=True
        )

    def accept(self, reply="LOGIN:alice OK"):
        self.socket = self.listener.accept()[0]
        self.socket.settimeout(120)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._lines = self.socket.makefile("r", newline="")
        login = self.hear()
        self.say(reply)
        return login

    def say(self, *lines):
        """Send lines merged, and cut at random places."""
        data = "".join(line + "\n" for line in lines).encode()
        with suppress(OSError):
            while data:
                cut = self._rng.randint(1, max(len(data) * 2 // 3, 8))
                self.socket.sendall(data[:cut])
                data = data[cut:]
                time.sleep(0.001)

    def hear(self):
        return self._lines.readline().removesuffix("\n")

    def hang_up(self):
        self._lines.close()
        self.socket.close()

    def begin(self, **terms):
        self.accept()
        self.say(summary(**terms))
        assert self.hear() == "AGREE"
        self.say("START:g1")

    def finish(self, status=0):
        messages = self.process.communicate(timeout=120)[1]
        assert self.process.returncode == status
        assert "Traceback" not in messages
        kept = "".join(file.read_text() for file in self.folder.rglob("*") if file.is_file())
        assert SECRET not in messages + kept
        return messages

    def records(self):
        files = sorted(self.folder.glob("games/*.csa"), key=lambda file: file.stat().st_mtime_ns)
        return [game for file in files for game in read_games(file.read_bytes())]

    def engine_heard(self):
        return (self.folder / "log").read_text().splitlines()


@pytest.fixture
def table(tmp_path):
    table = Table(tmp_path)
    yield table
    table.listener.close()
    if table.process:
        table.process.kill()
        table.process.wait()


def played_in(received):
    """Return the last position of a transcript's game."""
    start, end = received.index("BEGIN Game_Summary"), received.index("END Game_Summary")
    position = parse_summary(received[start + 1 : end]).position
    for line in received[end:]:
        if line[:1] in tuple("+-"):
            position = position.play(parse_move(position, line[:7]))
    return position


@pytest.mark.parametrize("client", "AB")
@pytest.mark.parametrize("name", TRANSCRIPTS)
def test_a_recorded_session(table, name, client):
    text = shared(f"data/shogi/csa-transcripts/{name}.txt").read_text()
    lines = [(line[1], line[3:]) for line in text.splitlines() if line[0] == client]
    received = [line for way, line in lines if way == "<"]
    end, sent = played_in(received), [line for way, line in lines if way == ">" and line]
    moves = [move_name(move) for move in end.start_and_moves()[1]]
    last = sent[-1][:7]
    # What the server refused or never echoed is not replayed: the client would not send it.
    is_refused = last not in ("%TORYO", "AGREE") and not any(
        r.startswith(f"{last},T") for r in received if r[:1] != "%"
    )
    table.start(" ".join([*moves, "win" if is_refused else "resign"]), "--games=1")
    table.accept(lines[1][1])
    waiting = []
    for way, line in lines[2:]:
        if way == "<":
            waiting.append(line)
        elif way == ">" and line:
            table.say(*waiting)
            waiting, heard = [], table.hear()
            assert heard[:7] == line[:7] or (is_refused and line == sent[-1] and heard[0] in "+-")
    table.say(*waiting)
    assert "makes no sense" not in table.finish()
    (record,) = table.records()
    assert record.position.start_and_moves() == end.start_and_moves()
    assert record.ending.endswith(TRANSCRIPTS[name])
    color = "+-".index(next(line for line in received if line.startswith("Your_Turn"))[-1])
    assert record.winner == {"#WIN": color, "#LOSE": 1 - color}.get(received[-1])


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_no_early_keep_alive_and_logging_out_while_waiting(table):
    table.start("", "--game=floodgate-300-10F", "--keep-alive=0.01")
    assert table.accept() == f"LOGIN alice floodgate-300-10F,{SECRET}"
    time.sleep(0.3)
    table.process.send_signal(signal.SIGINT)
    assert table.hear() == "LOGOUT"
    table.finish()


def test_keep_alives_are_30_seconds_apart(table, monkeypatch):
    now = [0]
    monkeypatch.setattr(connection, "time", SimpleNamespace(perf_counter=lambda: now[0]))
    client = connection.Connection(*table.listener.getsockname(), keep_alive=1)
    with table.listener.accept()[0] as server:
        for now[0] in range(90):
            client.read(0)
        client.close()
        assert server.makefile().read() == "\n\n"


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGTERM")
@pytest.mark.parametrize("is_killed", [False, True])
def test_sigterm_plays_on_and_even_a_killed_client_leaves_an_ending(table, is_killed):
    table.start("7g7f 3c3d 2g2f")
    table.begin()
    table.hear()
    table.process.terminate()
    table.say("+7776FU,T0", "-3334FU,T0")
    assert table.hear().startswith("+2726FU")
    if is_killed:
        assert eventually(
            lambda: any("3334FU" in f.read_text() for f in table.folder.glob("*/*.csa"))
        )
        table.process.kill()
    else:
        table.say("+2726FU,T0", "%TORYO", "#RESIGN", "#WIN")
    table.finish(-signal.SIGKILL * is_killed)
    assert [game.ending for game in table.records()] == ["CHUDAN" if is_killed else "TORYO"]


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_the_first_interrupt_plays_on_and_the_second_resigns(table):
    table.start("7g7f 3c3d 2g2f 8c8d hang:2f2e")
    table.begin()
    table.hear()
    table.process.send_signal(signal.SIGINT)
    table.say("+7776FU,T0", "-3334FU,T0")
    assert table.hear().startswith("+2726FU")
    table.say("+2726FU,T0", "-8384FU,T0")
    table.process.send_signal(signal.SIGINT)
    assert table.hear() == "%TORYO"
    table.say("%TORYO", "#RESIGN", "#LOSE")
    assert "lose (#RESIGN)" in table.finish()


def test_clocks_comments_and_pondering(table):
    table.start("7g7f 3c3d 2g2f 8c8d 2f2e 8d8e", "--games=1", "--margin=1")
    table.begin(side="-", clock="Total_Time:300\nIncrement:10")
    table.say("+7776FU,T4")
    assert table.hear() == "-3334FU,'* -50 +2726FU"
    table.say("-3334FU,T25")
    assert eventually(
        lambda: "go ponder btime 306000 wtime 285000 binc 9000 winc 9000" in table.engine_heard()
    )
    assert eventually(lambda: [game.seconds for game in table.records()] == [(4, 25)])
    table.say("+2726FU,T0")
    assert table.hear().startswith("-8384FU")
    table.say("-8384FU,T0", "+6978KI,T0")
    assert table.hear().startswith("-8485FU")
    table.say("#TIME_UP", "#LOSE")
    table.finish()
    assert table.engine_heard().count("ponderhit") == 1
    assert "gameover lose" in table.engine_heard()


@pytest.mark.parametrize(
    ("clock", "words"),
    [
        (ServerClock(0, 1), "btime 0 wtime 0 byoyomi 500"),
        (ServerClock(60, 10), "btime 60000 wtime 60000 byoyomi 9500"),
        (ServerClock(0, 0, 2), "btime 0 wtime 0 binc 1500 winc 1500"),
        (ServerClock(9, 3, 2), "btime 9000 wtime 9000 byoyomi 4500"),
        (ServerClock(60), "btime 59500 wtime 59500 byoyomi 0"),
        (ServerClock(60, free=1), "btime 59000 wtime 59000 byoyomi 500"),
        (ServerClock(), ""),
    ],
)
def test_an_engine_is_told_less_time_than_it_has(clock, words):
    assert go_words([clock, clock], 0, 0.5, as_byoyomi=False) == words


@pytest.mark.parametrize(
    ("move", "clock", "message"),
    [
        ("crash:7g7f", "Total_Time:600", "The engine failed"),
        ("hang:7g7f", "Byoyomi:2", "not answered in time"),
        ("7g7e", "Total_Time:600", "playing another"),
    ],
)
def test_a_failing_engine_does_not_cost_the_move(table, move, clock, message):
    table.start(move, "--games=1")
    table.begin(clock=clock)
    line = table.hear()
    assert line.startswith("+7776FU") or move == "7g7e"
    table.say(f"{line[:7]},T1", "%TORYO", "#RESIGN", "#WIN")
    assert message in table.finish()
    assert table.records()[0].position.plies == 1


def test_it_comes_back_after_cuts_refusals_and_nonsense(table):
    table.start("7g7f", "--games=3")
    table.begin(game_id="../../x\\y:z", name="a,b\x1b[2J")
    table.hear()
    table.say("+7776FU,T1", f"what is {SECRET}?", "and this?")
    table.hang_up()
    table.accept("LOGIN:incorrect")
    table.begin(side="-")
    table.say("x" * 20_000)
    table.accept()
    table.say(summary(clock="Total_Time:soon"))
    assert table.hear() == "REJECT"
    table.begin(side="-")
    table.say("%TORYO", "#RESIGN", "#WIN")
    messages = table.finish()
    assert messages.count("makes no sense") == 1
    assert all(text in messages for text in ("refused the login", "over 16384 bytes", "'soon'"))
    assert "\x1b" not in messages
    assert [game.ending for game in table.records()] == ["CHUDAN", "CHUDAN", "TORYO"]


@pytest.mark.parametrize(
    ("reply", "message"), [("LOGIN:incorrect", "refused the login"), (f"400 {SECRET}", "CSA")]
)
def test_a_first_login_is_not_retried(table, reply, message):
    table.start("")
    table.accept(reply)
    (line,) = table.finish(1).splitlines()
    assert message in line


def test_a_first_login_that_is_hung_up_on_is_not_retried(table):
    table.start("")
    table.listener.accept()[0].close()
    assert "the login failed" in table.finish(1)


def test_games_that_are_broken_off_bring_pauses_and_true_records(table):
    table.start("", "--games=3")
    ended = []
    for last_words in (["#CHUDAN"], ["%TORYO", "#RESIGN"], []):
        table.begin(side="-", game_id=f"echo-{SECRET}", name=SECRET)
        ended.append(time.monotonic())
        table.say(*last_words)
        table.hang_up()
    assert table.finish().count("unfinished") == 3
    assert ended[1] - ended[0] >= 1
    assert ended[2] - ended[1] >= 2
    assert [game.ending for game in table.records()] == ["CHUDAN", "TORYO", "CHUDAN"]


def test_an_unreachable_server_is_one_line(table):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        table.start("", f"--port={unused.getsockname()[1]}")
        (line,) = table.finish(1).splitlines()
    assert "can't reach 127.0.0.1" in line


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--user=a b"], "--user must be"),
        (["--password-file=missing"], "missing"),
        (["--engine=no-such-engine"], "no-such-engine"),
        (["--engine=x", "--threads=2"], "--threads is Sakiyomi's"),
        (["--preset=worst"], "unknown preset"),
    ],
)
def test_bad_options_are_refused_before_connecting(table, options, cause):
    port = f"--port={table.listener.getsockname()[1]}"
    assert_one_line(
        run("csa", port, "--user=a", *options, cwd=table.folder, env=ENVIRONMENT), cause
    )


def test_a_stalled_disk_holds_up_no_move(tmp_path, monkeypatch):
    disk, terms = threading.Event(), parse_summary(summary().splitlines()[1:-1])
    monkeypatch.setattr(os, "fsync", lambda _: disk.wait(60))
    journal, position = Journal(tmp_path, terms, print), terms.position
    for text in ("+7776FU", "-3334FU"):
        position = position.play(parse_move(position, text))
        journal.add(position, 1, "")
    assert not any(file.stat().st_size for file in tmp_path.glob("*.csa"))
    disk.set()
    journal.close()
    assert next(read_games(journal.path.read_bytes())).position == position


def test_a_record_that_the_user_changed_is_left_alone(tmp_path):
    journal = Journal(tmp_path, parse_summary(summary().splitlines()[1:-1]), print)
    assert eventually(lambda: journal.path)
    first = journal.path
    first.write_text("my notes")
    journal.end("TORYO", "")
    journal.close()
    assert first.read_text() == "my notes"
    assert next(read_games(journal.path.read_bytes())).ending == "TORYO"


@pytest.mark.parametrize(
    ("clock", "times", "left"),
    [
        ("Total_Time:600", (4, 1, 590), [6, 599]),
        ("Total_Time:600", (1, 1, 1), [600, 600]),
        ("Total_Time:600\nIncrement:10", (1, 1, 1), [600, 600]),
        ("Total_Time:600\nIncrement:10", (4, 2, 590), [26, 600]),
        ("Total_Time:60\nByoyomi:10", (65, 2, 9), [0, 58]),
        ("Time_Unit:1min\nTotal_Time:10", (2, 0, 3), [300, 600]),
    ],
)
def test_the_moves_of_a_summary_are_charged(clock, times, left):
    moves = "+7776FU,T{}\n-3334FU,T{}\n+2726FU,T{}\n".format(*times)
    terms = parse_summary(summary(clock=clock, moves=moves).splitlines()[1:-1])
    assert [each.main for each in terms.clocks] == left


def test_the_engine_and_the_record_get_a_summarys_times_and_limit(table):
    table.start("7g7f 3c3d 2g2f 8c8d", "--games=1")
    table.begin(side="-", moves="+7776FU,T3\n-3334FU,T590\n+2726FU,T2\n", limit="Max_Moves:4\n")
    table.say(f"{table.hear()[:7]},T1", "#MAX_MOVES", "#CENSORED")
    table.finish()
    heard = table.engine_heard()
    assert "setoption name MaxMovesToDraw value 4" in heard
    assert re.search(r"go btime 594000 wtime [5-9]\d{3} ", " ".join(heard))
    assert table.records()[0].seconds == (3, 590, 2, 1)


def test_a_summary_must_name_our_side():
    with pytest.raises(InputError, match="which side"):
        parse_summary(summary(side="?").splitlines()[1:-1])


def test_sakiyomi_plays_and_hears_the_end_while_it_thinks(table, compiled_shogi):
    table.start(None, "--games=2", "--threads=1", "--memory=32")
    table.begin(clock="Byoyomi:1")
    assert ",'* " in table.hear()
    table.say("#TIME_UP", "#LOSE")
    table.begin(clock="Byoyomi:100000")
    table.say("#CHUDAN")
    assert "Game 2" in table.finish()
