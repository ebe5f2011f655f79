import pytest

from sakiyomi.engine.search.clock import TimeControl
from sakiyomi.protocols.arena.games.othello.match import OthelloMatch, RandomOpenings
from sakiyomi.protocols.arena.referee import Timing
from sakiyomi.protocols.arena.results import Ending
from sakiyomi.protocols.arena.schedule import Fixture
from sakiyomi.protocols.records.othello.ggf.reader import parse_game
from support.mock_othello import mock


def play(black, white, **conditions):
    match = OthelloMatch(RandomOpenings(0, 0), **conditions)
    pool = match.pool([black, white])
    try:
        result, record = match.play(pool, Fixture((0, 1), 0), ("one", "two"))
    finally:
        pool.keep_only(())
    return result, parse_game(record.decode())


@pytest.mark.parametrize(
    ("form", "evaluation"),
    [("{}", None), ("{}//0.00", None), ("{} -2.00 0.0", -2), ("{}/3/soon", 3), ("{}/?/1", None)],
)
def test_every_form_of_an_nboard_answer(form, evaluation):
    result, record = play(mock("nboard", form=form), mock("gtp"))
    assert result.ending == Ending.SCORE and record.evals[0] == evaluation


@pytest.mark.parametrize(
    ("protocol", "options", "ending", "detail"),
    [
        ("gtp", {"reply": "resign"}, Ending.RESIGNATION, ""),
        ("gtp", {"reply": "pass"}, Ending.ILLEGAL_MOVE, "there is a legal move"),
        ("gtp", {"fault": "refuse", "on": "play"}, Ending.REFUSAL, "play black d3"),
        ("nboard", {"reply": "a1"}, Ending.ILLEGAL_MOVE, "illegal move a1"),
        ("nboard", {"reply": "j9"}, Ending.ILLEGAL_MOVE, "invalid square"),
        ("nboard", {"fault": "crash", "on": "move"}, Ending.CRASH, "cheese"),
        ("nboard", {"fault": "crash", "on": "set game"}, Ending.CRASH, "cheese"),
        ("nboard", {"fault": "flood-line", "on": "go"}, Ending.FLOOD, "at 'go'"),
    ],
)
def test_losses_before_the_end(protocol, options, ending, detail):
    result, record = play(mock("gtp"), mock(protocol, **options))
    assert (result.score, result.ending, result.margin) == (1, ending, None)
    assert record.result == "+64:r" and detail in result.detail and detail in record.comment


@pytest.mark.parametrize("fault", [{"fault": "slow", "seconds": 0.2}, {"fault": "hang"}])
def test_overrunning_the_clock_loses_on_time(fault):
    result, record = play(
        mock("nboard", on="go", **fault), mock("gtp"), timing=Timing(TimeControl(0.1))
    )
    assert (result.score, result.ending, record.result) == (0, Ending.TIME, "-64:t")


def test_random_openings_have_their_length_and_leave_a_game_to_play():
    positions = [RandomOpenings(50, 7).opening(number) for number in range(20)]
    assert len(set(positions)) == 20
    assert all(position.empties == 10 and not position.is_over() for position in positions)
