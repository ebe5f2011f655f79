"""The client on servers whose tables or rules are not the standard ones, over real sockets."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from sakiyomi.engine.daifugo.rules.moves import LONE_JOKER
from sakiyomi.protocols.records.daifugo import parse_cards, read_examples
from sakiyomi.protocols.uecda.client import Client, Log
from sakiyomi.protocols.uecda.house_rules import HouseRules
from sakiyomi.protocols.uecda.link import Link
from sakiyomi.protocols.uecda.tables import play_table
from support.daifugo import daifugo_player
from support.uecda import table
from support.uecda_server import MockServer, columns


def play_on(server, games, folder):
    """Return the warnings and the games that the log holds whole, having checked the results."""

    def serve():
        with listener.accept()[0] as connection:
            connection.settimeout(60)
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            server.serve(connection, games)

    player, warnings, log = daifugo_player(playouts=10), [], Log(folder, print)
    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor() as pool:
        served = pool.submit(serve)
        with closing(Link(socket.create_connection(listener.getsockname()))) as link:
            client = Client(link, player, log, warnings.append)
            client.play_match("me")
        served.result()
    assert client.places == [server.places.count(place) for place in range(5)]
    assert (client.games, client.refusals) == (games, len(server.refused))
    assert len(log.path.read_text().splitlines()) == 2 + games
    logged = [game for _, game in read_examples([log.path])]
    assert not [game for game in logged if isinstance(game, Exception)]
    return warnings, logged


def test_the_standard_rules(tmp_path):
    server = MockServer()
    warnings, logged = play_on(server, 10, tmp_path)
    assert (server.refused, warnings, len(logged)) == ([], [], 10)


def test_the_java_server_refuses_nothing_and_is_followed_throughout(tmp_path):
    server = MockServer(java=True)
    warnings, logged = play_on(server, 60, tmp_path)
    assert (server.refused, warnings) == ([], [])
    assert 50 < len(logged) < 60  # in the others, a joker that stood for an 8 didn't cut


@pytest.mark.parametrize(("is_java", "paid"), [(False, "JKD2"), (True, "JKC2")])
def test_the_servers_break_a_tribute_s_tie_differently(is_java, paid):
    server = HouseRules()
    server.is_java = is_java
    assert server.tribute(parse_cards("SAD2C2JK"), 2) == parse_cards(paid)


def test_a_lone_joker_is_sent_in_the_strongest_column():
    assert play_table(LONE_JOKER, is_reversed=False) == table([(0, 14, 2)])
    assert play_table(LONE_JOKER, is_reversed=True) == table([(0, 0, 2)])


def test_without_an_exchange_the_classes_are_dropped(tmp_path):
    server = MockServer(change=False)
    warnings, logged = play_on(server, 10, tmp_path)
    assert (server.refused, warnings, len(logged)) == ([], [], 10)
    assert logged[-1].start["classes"].tolist() == [2] * 5


def test_one_refused_sequence_is_the_last(tmp_path):
    server = MockServer(kaidan=False)
    (warning,), logged = play_on(server, 20, tmp_path)
    (play,) = server.refused
    assert len(columns(play)) >= 3 and len(logged) == 20
    assert warning.endswith("the server refused a sequence, so no more will be played")


@pytest.mark.parametrize(
    "switch",
    [
        {"kakumei": False},
        {"shibari": False},
        {"eight_cut": False},
        {"jack_back": True},
        {"six_reverse": True},
        {"hides_classes": True},
    ],
    ids=str,
)
def test_under_other_rules_the_tables_are_trusted(tmp_path, switch):
    server = MockServer(**switch)
    warnings, _ = play_on(server, 12, tmp_path)
    assert server.refused == []
    assert warnings and all(text.endswith("trusting them") for text in warnings)
