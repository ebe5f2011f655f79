from itertools import count, islice

import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.usi.teacher import QUERY_BATCH, label_positions
from support.mock_usi import mock_words
from support.outside import peer
from support.processes import all_ended

BOARD = "lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B7/LNSGKGSNL"
A_ROOK_DOWN = [f"{BOARD} b r 1", f"{BOARD} w r 1"]


@pytest.mark.parametrize(("ask", "many"), [("go depth 1", 70), ("query", 6 * QUERY_BATCH + 1)])
def test_labels_keep_their_order_and_an_unfinished_run_ends_its_engines(tmp_path, ask, many):
    command = mock_words(info="score cp {}", answer="eval = {} cp", pids=tmp_path)
    labels = label_positions(command, {}, (f"{BOARD} w r {n}" for n in count()), ask, engines=2)
    assert list(islice(labels, many)) == list(range(many))
    labels.close()
    assert all_ended(tmp_path)


@pytest.mark.parametrize("info", ["score mate 3", "score cp -29990", "nodes 1"])
def test_mates_and_silence_have_no_label(info):
    assert list(label_positions(mock_words(info=info), {}, A_ROOK_DOWN, "go")) == [None, None]


def test_the_answer_of_gpsusi_becomes_the_movers_centipawns():
    command = mock_words(answer="answer eval -435200 21760 -2060 -523")
    assert list(label_positions(command, {}, A_ROOK_DOWN, "query eval")) == [-2000, 2000]


def test_the_real_gpsusi():
    black, white = label_positions([peer("gpsusi"), "-N", "1"], {}, A_ROOK_DOWN, "query eval")
    assert -2500 < black < -1500 and 1500 < white < 2500


@pytest.mark.parametrize(
    ("options", "ask", "message"),
    [
        ({"fault": "crash"}, "go", "exited with status 3.*in the position 'lnsg"),
        ({"fault": "crash", "on": "query"}, "query", "at 'query' it exited with status 3"),
        ({"fault": "hang", "on": "query"}, "query", "did not answer in time"),
        ({"answer": "error unknown query"}, "query", "answered 'error unknown query'"),
        ({"answer": "1.5"}, "query", "not one whole number"),
        ({}, "go infinite", "never be answered"),
    ],
)
def test_a_failing_teacher_is_one_error(options, ask, message):
    timeout = 1 if options.get("fault") == "hang" else 60
    with pytest.raises(InputError, match=message):
        list(label_positions(mock_words(**options), {}, A_ROOK_DOWN * 600, ask, timeout=timeout))
