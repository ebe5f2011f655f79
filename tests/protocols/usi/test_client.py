import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.search.clock import TimeControl
from sakiyomi.protocols.usi.client import (
    UNCOUNTED_MATE,
    Reply,
    UsiClient,
    as_refereed,
    clock_words,
    make_reply,
)
from support.mock_usi import mock_words
from support.processes import is_alive


def test_a_search():
    command = mock_words(name="Mock 1.0", moves="7g7f ponder 3c3d", info="score cp -5 pv 7g7f")
    with UsiClient(command, {"USI_Hash": "1"}) as client:
        client.new_game()
        reply = client.search("startpos", "go nodes 1", 60)
    assert (client.name, reply.move, reply.score, reply.pv) == ("Mock 1.0", "7g7f", -5, ("7g7f",))
    assert not is_alive(client.process.pid)


@pytest.mark.parametrize("command", ["usi", "isready", "go"])
def test_a_crash_becomes_one_line(command):
    client = UsiClient(mock_words(fault="crash", on=command))
    with pytest.raises(InputError, match=f"at '{command}' it exited with status 3"), client:
        client.search("startpos", "", 60)


@pytest.mark.parametrize(
    ("infos", "expected"),
    [
        ([], {}),
        (["score cp 1 pv 7g7f", "score cp 9 lowerbound pv 2g2f"], {"score": 1, "pv": ("7g7f",)}),
        (["multipv 1 score cp +2", "multipv 2 score cp 1", "multipv 10 score cp 0"], {"score": 2}),
        (["nodes 4 score cp 0", "nodes  9", "string score cp 5 nodes 1"], {"score": 0, "nodes": 9}),
        (
            ["score cp 1", "score mate -4 pv P*5e 8h2b+ rep_draw"],
            {"mate": -4, "pv": ("P*5e", "8h2b+")},
        ),
        (["score mate +"], {"mate": UNCOUNTED_MATE}),
        (["score cp many", "score cp " + "9" * 5000, "score"], {}),
    ],
)
def test_info_lines(infos, expected):
    assert make_reply("x", [f"info {text}" for text in infos]) == Reply("x", **expected)


def test_a_fischer_move_may_spend_its_own_increment():
    clock = as_refereed(TimeControl(1, increment=0.3)).start()
    assert clock_words(clock.after_move(1.2), clock) == "btime 100 wtime 1000 binc 300 winc 300"
    assert clock.after_move(1.31).flagged
