"""The client: beside recordings of the official server, and as a process on a real socket."""

import random
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from sakiyomi.engine.daifugo.evaluation.rewards import HORIZON
from sakiyomi.engine.daifugo.rules.moves import PASS
from sakiyomi.engine.daifugo.rules.series import Series
from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.records.daifugo import parse_game
from sakiyomi.protocols.uecda import tables
from sakiyomi.protocols.uecda.client import Client, Log
from sakiyomi.protocols.uecda.house_rules import HouseRules
from sakiyomi.protocols.uecda.tables import NUMBER
from sakiyomi.protocols.uecda.tracker import Tracker
from support.commands import assert_one_line, run
from support.daifugo import daifugo_player, light_games, messages_for
from support.outside import SAKIYOMI
from support.uecda import RECORDINGS, Playback, recording, table

GREETING = "Sakiyomi plays with a learned policy alone.\n"


def test_the_tracker_follows_every_recorded_game():
    whole = 0
    for name in RECORDINGS:
        for number, messages in enumerate(recording(name), 1):
            warnings, player = [], number % 5
            own = [(kind, data) for p, _, kind, data in messages if p == player]
            tracker = Tracker(player, own[0][1], HouseRules(), warnings.append)
            for kind, data in own:
                if kind == "give":
                    tracker.gift = tables.read_hand(data)
                elif kind == "turn":
                    tracker.see_turn(data)
                elif kind == "field":
                    tracker.see_field(data)
            assert set(warnings) <= {"the server refused a gift"}
            whole += tracker.finished(number) is not None
    assert whole == 300 - 12  # the stalemates don't show every hand


def with_cell(data, row, column, value):
    start = 4 * (15 * row + column)
    return data[:start] + NUMBER.pack(value) + data[start + 4 :]


def play(messages, folder, **changes):
    warnings, log = [], Log(folder, print)
    client = Client(Playback(messages), daifugo_player("light", **changes), log, warnings.append)
    client.play_match("me")
    return client, warnings, log.path.read_text().splitlines()


@pytest.mark.parametrize("player", range(5))
def test_the_log_holds_the_games(tmp_path, player):
    client, warnings, lines = play(messages_for(player), tmp_path)
    assert (client.games, client.refusals, warnings, sum(client.places)) == (2, 0, [], 2)
    assert lines[:2] == ["# Sakiyomi Daifugo log, version 1", f"# player {player}"]
    for line, (game, _) in zip(lines[2:], light_games(2), strict=True):
        logged = parse_game(line)[0]
        assert (logged.order, logged.turns) == (game.order, game.turns[-len(logged.turns) :])


@pytest.mark.parametrize(
    ("index", "cell", "cause"),
    [
        (1, (0, 0, 1), "row 0, column 0 holds 1"),
        (1, (2, 5, 7), "row 2, column 5 holds 7"),
        (2, (5, 0, 1), "a turn was due"),
        (1, (5, 1, 3), "cards is to give 3"),
        (1, (6, 12, 8), "the seats hold"),
        (2, (5, 3, 5), "the turn of player 5"),
        (2, (5, 4, 0), "the field is not empty"),
        (2, (5, 6, -1), "neither 0 nor 1"),
        (2, (6, 3, 40), "the players hold"),
        (2, (6, 0, 2), "and should have 2"),
    ],
)
def test_an_impossible_table_ends_the_match(tmp_path, index, cell, cause):
    messages = messages_for(0)
    messages[index] = with_cell(messages[index], *cell)
    with pytest.raises(InputError, match="game 1: the server sent what no game could") as error:
        play(messages, tmp_path)
    assert cause in str(error.value)


@pytest.mark.parametrize("count", [0, 3, 13])
def test_odd_counts_in_a_deal_give_way_to_those_of_the_turns(tmp_path, count):
    messages = messages_for(0)
    messages[1] = with_cell(messages[1], 6, 0, count)
    client, (warning,), _ = play(messages, tmp_path)
    assert (client.games, sum(client.places)) == (2, 2) and "on: the deal" in warning


def test_a_field_that_is_no_play_is_passed_over(tmp_path):
    messages = messages_for(0)
    index = next(
        n
        for n, data in enumerate(messages)
        if n > 1
        and len(messages[n + 1]) == 4 < len(data)
        and not tables.read_status(data).is_my_turn
    )
    messages[index] = table([(0, 1, 1), (1, 5, 1)])[:300] + messages[index][300:]
    client, warnings, _ = play(messages, tmp_path)
    assert (client.games, sum(client.places)) == (2, 2) and "what is a play" in warnings[0]


def test_a_disagreement_is_warned_of_once_and_the_server_is_obeyed(tmp_path):
    """From its tenth table on, the server says that the first game is in a revolution."""
    messages, link = messages_for(0, games=1), Playback([])
    for index, data in enumerate(messages):
        link.waiting.append(with_cell(data, 5, 6, 1) if index > 10 and len(data) > 4 else data)
    warnings, log = [], Log(tmp_path, print)
    Client(link, daifugo_player(playouts=20), log, warnings.append).play_match("me")
    assert [text for text in warnings if "disagree" in text] == [
        "Game 1: the server's tables disagree with the client on: revolution; trusting them"
    ]
    assert "# game 1 had other rules" in log.path.read_text()
    answers, field, plays = 0, PASS, iter(link.sent[1:])
    for index, data in enumerate(messages):
        if len(data) > 4 and index > 1:
            status = tables.read_status(data)
            if status.is_my_turn:
                move = tables.read_play(next(plays))
                if index > 12 and not status.is_empty and move & 15 and field & 15:
                    answers += 1
                    assert move & 15 < field & 15  # by column, lower is now stronger
            elif len(messages[index + 1]) == 4:
                field = tables.read_play(data)
    assert answers


def test_no_damage_to_a_message_crashes_the_client(tmp_path):
    rng, messages, player = random.Random(1), messages_for(3), daifugo_player(playouts=5)
    outcomes = set()
    for _ in range(150):
        damaged = list(messages)
        for index in rng.sample(range(len(messages)), 2):
            cell = (rng.choice([0, 1, 2, 3, 4, 5, 5, 6]), rng.randrange(15))
            cell = cell if len(messages[index]) > 4 else (0, 0)
            damaged[index] = with_cell(damaged[index], *cell, rng.choice([0, 1, 1, 2, 5]))
        warnings = []
        try:
            Client(Playback(damaged), player, Log(tmp_path, print), warnings.append).play_match("a")
            outcomes.add("disagreed" if "disagree" in str(warnings) else "played")
        except InputError as error:
            outcomes.add(str(error).split()[0])
    assert {"played", "disagreed", "game"} <= outcomes


def games_left(period, games):
    server, status = HouseRules(), tables.read_status(messages_for(0)[1])
    for index in range(games):
        classes = (2, 0, 1, 3, 4) if index % period else (0,) * 5
        server.see_deal(status._replace(classes=classes), 0)
        yield server.games_left


def test_a_reset_of_the_classes_shows_their_period():
    later = map(Series(0, class_period=4).games_left, range(5, 10))
    assert list(games_left(4, 9)) == [99, 98, 97, 96, *later]
    assert list(games_left(500, 102))[-4:] == [1, 0, HORIZON, HORIZON]


def test_a_log_never_takes_the_name_of_another_file(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "strftime", lambda _: "now")
    (taken := Log(tmp_path, print).path).write_text("mine")
    Log(tmp_path, print).add("# a line\n")
    assert taken.read_text() == "mine" and len(list(tmp_path.iterdir())) == 2


def test_a_full_disk_leaves_no_part_of_a_line(tmp_path):
    resource, warnings = pytest.importorskip("resource"), []
    log, limits = Log(tmp_path, warnings.append), resource.getrlimit(resource.RLIMIT_FSIZE)
    log.add("# first\n")
    resource.setrlimit(resource.RLIMIT_FSIZE, (log.path.stat().st_size + 4, limits[1]))
    try:
        log.add("# second\n")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    log.add("# third\n")
    assert log.path.read_text().splitlines()[1:] == ["# first", "# third"] and len(warnings) == 1


@contextmanager
def connected(folder):
    """Yield a client's process and its connection."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(120)
        address = ["-h", "127.0.0.1", "-p", str(server.getsockname()[1])]
        command = [
            SAKIYOMI,
            "uecda",
            *address,
            "-n",
            "Tester",
            "--preset=light",
            "--output",
            folder,
        ]
        with subprocess.Popen(command, stdout=-1, stderr=-1, text=True) as process:
            with server.accept()[0] as connection:
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                yield process, connection
            process.wait(60)


def test_short_reads_are_joined(tmp_path, compiled_daifugo):
    data = b"".join(messages_for(2))
    with connected(tmp_path) as (process, connection):
        hello = [(0, 0, 20070), *((1, index, code) for index, code in enumerate(b"Tester"))]
        assert connection.recv(1000) == table(hello)
        for start in range(0, len(data), 97):
            connection.sendall(data[start : start + 97])
        out, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (0, GREETING)
    assert out.startswith("Games: 2. ") and "Refused: 0." in out


def test_a_closed_connection_names_the_game_and_keeps_the_log(tmp_path, compiled_daifugo):
    with connected(tmp_path) as (process, connection):
        connection.sendall(b"".join(messages_for(2))[:-5000])
        connection.shutdown(socket.SHUT_WR)
        errors = process.communicate(timeout=60)[1]
    assert process.returncode == 1
    assert errors == GREETING + "Error: game 2: the connection was closed within a message\n"
    (log,) = tmp_path.iterdir()
    *_, first, second = log.read_text().splitlines()
    assert parse_game(first)[0].order == light_games(2)[0][0].order
    assert second.startswith("# game 2 was cut short: ")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_sigterm_leaves_the_log_whole(tmp_path, compiled_daifugo):
    messages = messages_for(2)
    turns = [
        n
        for n, data in enumerate(messages)
        if len(data) > 4 and tables.read_status(data).is_my_turn
    ]
    asks = len(turns) + sum(
        tables.read_status(data).gives > 0 for data in messages if len(data) > 4
    )
    with connected(tmp_path) as (process, connection), connection.makefile("rb") as stream:
        connection.sendall(b"".join(messages[: turns[-1] + 1]))
        stream.read(tables.TABLE.size * (1 + asks))  # up to its last play of game 2
        process.send_signal(signal.SIGTERM)
        errors = process.communicate(timeout=60)[1]
    (log,) = tmp_path.iterdir()
    assert (process.returncode, errors) == (130, f"{GREETING}Interrupted. The log is {log}.\n")
    *_, first, second = log.read_text().splitlines(keepends=True)
    assert parse_game(first)[0].order == light_games(2)[0][0].order
    assert second.startswith("# game 2 was cut short: ") and second.endswith("\n")


def test_bad_options_get_one_line(tmp_path, compiled_daifugo):
    assert_one_line(run("uecda", "-n", "先読み", cwd=tmp_path), "printable ASCII")
    assert_one_line(run("uecda", "--preset", "heavy", cwd=tmp_path), "best, glicine, light")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = run("uecda", "-p", unused.getsockname()[1], cwd=tmp_path)
    assert_one_line(done, "cannot connect to '127.0.0.1'")
