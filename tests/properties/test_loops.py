"""Each protocol's loop, given its own lines in any order, some of them damaged."""

import contextlib
import io
import random
import socket
import subprocess
import threading

import pytest
from click.testing import CliRunner

from sakiyomi.engine.daifugo.rules.series import Series
from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.uecda import tables
from sakiyomi.protocols.uecda.client import Client, Log
from sakiyomi.protocols.uecda.link import Link
from sakiyomi.protocols.uecda.server import Conduct, Referee
from sakiyomi.scripts.main import main
from support.daifugo import daifugo_player, light_games, messages_for
from support.mutations import mutated
from support.outside import SAKIYOMI
from support.parsers import SUMMARY
from support.records import GGF
from support.uecda import Playback

FAST = "--playouts=20", "--threads=2", "--memory=8", "--seed=1"
GTP = (
    "clear_board|genmove b|genmove w|reg_genmove b|undo|gg-undo 2|showboard|final_score|komi 6.5|"
    "play b c4|play w c3|play w pass|play b pass|time_settings 60 5 1|time_left b 3 0|name|"
    "lz-analyze 1|lz-genmove_analyze w 1|gogui-setup b a1 w b1|gogui-setup_player w|# interrupt|"
    "gogui-play_sequence b d3 w e3|kata-time_settings fischer 9 1|sakiyomi-stats|sakiyomi-search b|"
    "sakiyomi-param ponder true|sakiyomi-param solver false|sakiyomi-priors w|"
)
GO = (
    "boardsize 2|boardsize 5|boardsize 9|fixed_handicap 3|place_free_handicap 3|kgs-rules japanese|"
    "set_free_handicap a1 b2|final_status_list dead|sakiyomi-ownership|kgs-genmove_cleanup b"
)
USI = (
    "usi|isready|usinewgame|position startpos|position startpos moves 7g7f 3c3d 8h2b+|stop|"
    "position sfen 4k4/9/4P4/9/9/9/9/9/9 b G2r 1|position sfen 4k4/4G4/4P4/9/9/9/9/9/9 w - 1|go|"
    "go btime 900 wtime 900 byoyomi 100|go nodes 9|go ponder btime 900 wtime 900|go infinite|"
    "go mate 5|ponderhit|gameover win|setoption name MultiPV value 3|"
    "setoption name preset value plain|setoption name USI_Ponder value true"
)
NBOARD = (
    f"nboard 2|set depth 3|set game {GGF.strip()}|set game (;GM[Othello]TI[5:00];)|move f5|"
    "move F4/1/2|move PA|go|hint 3|analyze|ping 1|learn|set contempt 0"
)
CSA = (
    "+7776FU,T1|-8384FU,T0|+2726FU,T900|-8485FU|%TORYO|%KACHI,T1|#RESIGN|#TIME_UP|#ILLEGAL_MOVE|"
    "START:g|REJECT:g|LOGIN:a OK||##[x]|BEGIN Game_Summary|END Game_Summary"
)
TERMINAL = "hint|moves|undo|level 1|level|board|resign|help|save a|pass|c3|f5|d6|7776|26歩|9|K|jk"
ENGINES = {
    "gtp": (GTP + GO, "compiled", "7 name", b"=7 Sakiyomi"),
    "gtp --game=othello": (GTP + "gogui-rules_board", "compiled_othello", "7 name", b"=7 Sakiyomi"),
    "usi": (USI, "compiled_shogi", "usi", b"usiok"),
    "nboard": (NBOARD, "compiled_othello", "ping 77", b"pong 77"),
}


def shuffled(lines, rng, count):
    lines = rng.choices(lines.encode().split(b"|"), k=count)
    return [mutated(line, rng) if rng.random() < 0.25 else line for line in lines]


@pytest.mark.parametrize("command", ENGINES)
def test_an_engine_answers_after_anything(command, request):
    lines, cache, last, answer = ENGINES[command]
    request.getfixturevalue(cache)
    lines = shuffled(lines, random.Random(command), 400)
    if command == "usi":  # a search without an end is the protocol's, not a hang
        lines = [b"isready", *(line + b"\nstop" * (b"go" in line) for line in lines)]
    stdin = b"\n".join([*lines, last.encode(), b""])
    arguments = [SAKIYOMI, *command.split(), *FAST]
    done = subprocess.run(arguments, input=stdin, capture_output=True, timeout=300)
    assert done.returncode == 0 and b"Traceback" not in done.stderr
    assert done.stdout.strip().splitlines()[-1] == answer


@pytest.mark.parametrize("game", ["go", "shogi", "othello", "daifugo"])
def test_the_terminal_takes_anything(game, tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_: tmp_path)
    monkeypatch.chdir(tmp_path)
    lines = shuffled(TERMINAL, random.Random(game), 150)
    typed = b"\n".join([*lines, b"level hard\n"])
    done = CliRunner().invoke(main, ["play", game, *FAST], typed, catch_exceptions=False)
    assert done.exit_code == 0 and "Level: hard." in done.stdout and "\x1b" not in done.stdout


def test_the_csa_client_ends_each_game_after_anything(tmp_path, compiled_shogi):
    rng, games = random.Random(1), 12
    opening = f"LOGIN:a OK\nBEGIN Game_Summary\n{SUMMARY}\nEND Game_Summary\nSTART:g".encode()

    def serve():
        for _ in range(games):
            with server.accept()[0] as connection, contextlib.suppress(OSError):
                connection.sendall(b"\n".join([opening, *shuffled(CSA, rng, 30), b"#DRAW\n"]))
                while connection.recv(4096):
                    pass

    (tmp_path / "password").write_text("secret")
    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        options = f"--port={server.getsockname()[1]}", "--user=a", "--password-file=password"
        arguments = [SAKIYOMI, "csa", *options, f"--games={games}", *FAST]
        done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, timeout=300)
    assert done.returncode == 0 and b"Traceback" not in done.stderr
    assert len(list(tmp_path.glob("csa/*.csa"))) == games


class Stream(Link):
    """A link that reads from bytes, so that a reader can lose its place among the messages."""

    def __init__(self, data):
        self._stream = io.BytesIO(data)

    def send(self, data):
        pass


def disordered(messages, rng):
    """Swap messages of one size, or change a number in one."""
    messages = list(messages)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(messages))
        other = rng.choice([n for n, each in enumerate(messages) if len(each) == len(messages[at])])
        if rng.random() < 0.5:
            messages[at], messages[other] = messages[other], messages[at]
        else:
            cell, data = rng.randrange(0, len(messages[at]), 4), messages[at]
            number = tables.NUMBER.pack(rng.choice((0, 1, 2, 4, 11, -1, 999)))
            messages[at] = data[:cell] + number + data[cell + 4 :]
    return messages


def test_the_uecda_client_plays_on_or_names_the_fault(tmp_path):
    rng, player, endings = random.Random(1), daifugo_player(playouts=5), set()
    sent = [messages_for(seat) for seat in range(5)]
    for _ in range(100):
        link = Stream(b"".join(disordered(rng.choice(sent), rng)))
        client = Client(link, player, Log(tmp_path, id), id)
        try:
            client.play_match("me")
            endings.add("played on")
        except InputError:
            endings.add("named")
    assert endings == {"played on", "named"}


def test_the_uecda_referee_finishes_a_game_of_plays_in_any_order():
    rng, ((game, _),) = random.Random(1), light_games(1)
    plays = [tables.play_table(move) for _, move in game.turns]
    for number in range(1, 21):
        links = [Playback(disordered(rng.choices(plays, k=300), rng)) for _ in range(5)]
        deal = Series(1).deal(number, range(5))
        played = Referee(links, [Conduct() for _ in range(5)], deal).play(True, rng.shuffle)
        assert sorted(played.order) == list(range(5))
        assert deal.position().replay(played.turns) == len(played.turns)
