import pytest
from sgfmill import sgf

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.search.clock import TimeControl
from sakiyomi.protocols.arena.games import go
from sakiyomi.protocols.arena.games.go import GoMatch
from sakiyomi.protocols.arena.referee import Timing
from sakiyomi.protocols.arena.results import Ending
from sakiyomi.protocols.arena.schedule import Fixture
from support.mock_gtp import mock

# Black walls off columns A to C of a 5x5 board and White the rest, with one stone astray at A3.
WALLS = {"black": "C1,C2,C3,C4,C5", "white": "D1,D2,D3,D4,D5,A3"}


def play(black, white, names=("one", "two"), **conditions):
    defaults = {"size": 5, "komi": 0.5, "rules": "chinese", "handicap": 0, "max_moves": 100}
    match = GoMatch(**defaults | conditions)
    pool = match.pool([mock(**black), mock(**white)])
    try:
        return match.play(pool, Fixture((0, 1), 0), names)
    finally:
        pool.keep_only(())


@pytest.mark.parametrize(
    ("black", "white", "conditions", "expected"),
    [
        ({"dead": "A3"}, {"dead": "a3"}, {}, "B+4.5"),
        ({"dead": "A3"}, {"dead": "A3"}, {"komi": 5}, "0"),
        ({"dead": "A3"}, {"dead": "A3"}, {"rules": "japanese"}, "B+5.5"),
        (
            {"dead": "A3", "seki": "D1"},
            {"dead": "A3", "seki": "D5"},
            {"rules": "japanese"},
            "B+10.5",
        ),
        ({"dead": "A3"}, {"dead": "A3"}, {"rules": "cgos"}, "W+6.5"),
        ({"dead": ""}, {"dead": ""}, {}, "W+6.5"),
        ({}, {}, {"referee": mock(score="w+12.0 (estimate)")}, "W+12"),
        ({}, {}, {"referee": mock(score="0")}, "0"),
    ],
)
def test_scoring(black, white, conditions, expected):
    result, _ = play(WALLS | black, WALLS | white, **conditions)
    assert (result.result, result.ending, result.warning) == (expected, Ending.SCORE, "")
    assert result.score == {"B": 1, "0": 0.5, "W": 0}[expected[0]]
    assert not result.adjudicated


@pytest.mark.parametrize(
    ("black", "white", "rules", "expected", "moves"),
    [
        ({}, {}, "chinese", "B+4.5", 14),
        ({"dead": ""}, {}, "chinese", "B+4.5", 14),
        ({"dead": "Z99"}, {"dead": "Z99"}, "chinese", "B+4.5", 14),
        ({"dead": "A1"}, {"dead": "A1"}, "chinese", "B+4.5", 14),
        ({"dead": ""}, {"dead": "", "fault": "refuse", "on": "final"}, "chinese", "B+4.5", 14),
        ({"dead": "A3"}, {"dead": ""}, "chinese", "B+4.5", 16),
        ({"dead": "A3", "cleanup": "A2"}, {"dead": ""}, "chinese", "B+4.5", 17),
        ({}, {}, "japanese", "B+10.5", 14),
    ],
)
def test_the_judge_names_the_stones_that_the_players_do_not(
    monkeypatch, black, white, rules, expected, moves
):
    monkeypatch.setattr(go, "_JUDGE", mock(dead="A3", seki="D1"))
    result, _ = play(WALLS | black, WALLS | white, rules=rules)
    assert (result.result, result.moves, result.adjudicated) == (expected, moves, True)


@pytest.mark.usefixtures("compiled")
def test_our_own_engine_finds_the_dead_stones():
    """Each side has two eyes. With the stone at A4 alive, White would win."""
    black = [f"D{row}" for row in range(1, 8)] + ["A2", "B2", "C2", "B1"]
    white = [f"E{row}" for row in range(1, 8)] + ["F2", "G2", "F6", "G6", "A4"]
    player = {"black": ",".join(black), "white": ",".join(white)}
    assert play(player, player, size=7)[0].result == "B+6.5"


def test_a_failed_judge_stops_the_match_and_gives_no_result(monkeypatch):
    monkeypatch.setattr(go, "_JUDGE", mock(dead="", fault="crash", on="final"))
    with pytest.raises(InputError, match="cheese"):
        play(WALLS, WALLS)


@pytest.mark.parametrize("referee", [mock(score="maybe"), mock(fault="crash", on="final_score")])
def test_the_players_score_a_game_that_the_referee_cannot(referee):
    player = WALLS | {"dead": "A3"}
    result, _ = play(player, player, referee=referee)
    assert result.result == "B+4.5"
    assert "the referee failed" in result.warning and result.warning in result.detail


@pytest.mark.parametrize(
    ("white", "ending", "text"),
    [
        ({"white": "Resign"}, Ending.RESIGNATION, "B+R"),
        ({"white": "A2"}, Ending.ILLEGAL_MOVE, "B+F"),
        ({"white": "pass,A1"}, Ending.ILLEGAL_MOVE, "B+F"),
        ({"white": "F6"}, Ending.ILLEGAL_MOVE, "B+F"),
        ({"white": "hello"}, Ending.ILLEGAL_MOVE, "B+F"),
        ({"fault": "refuse"}, Ending.REFUSAL, "B+F"),
        ({"fault": "refuse", "on": "play"}, Ending.REFUSAL, "B+F"),
        ({"fault": "crash", "on": "clear_board"}, Ending.CRASH, "B+F"),
        ({"fault": "crash", "on": "final_status_list", "dead": ""}, Ending.CRASH, "B+F"),
        ({"fault": "flood-after", "on": "play"}, Ending.FLOOD, "B+F"),
    ],
)
def test_losses_without_a_count(white, ending, text):
    result, _ = play({"black": "A2,B1"}, white)
    assert (result.score, result.ending, result.result) == (1, ending, text)


def test_a_hang_without_a_clock_forfeits():
    hanging = {"fault": "hang", "on": "genmove"}
    result, _ = play({}, hanging, timing=Timing(setup_timeout=2, move_timeout=0.1))
    assert (result.result, result.ending) == ("B+F", Ending.HANG)


def test_a_first_move_also_gets_the_set_up_time(tmp_path):
    slow = {"fault": "slow", "seconds": 0.3, "once": tmp_path / "once", "black": "resign"}
    result, _ = play(slow, {}, timing=Timing(move_timeout=0.01))
    assert result.ending == Ending.RESIGNATION


@pytest.mark.parametrize("black", [{"fault": "slow", "seconds": 0.2}, {"fault": "hang"}])
def test_overrunning_the_clock_loses_on_time(black):
    result, _ = play(black, {}, timing=Timing(TimeControl(0.1)))
    assert (result.score, result.result, result.ending) == (0, "W+T", Ending.TIME)
    assert result.seconds[0] > 0.1 and result.seconds[1] == 0


def test_set_up_is_not_charged_to_the_clock():
    compiling = {"lists": "time_settings", "fault": "slow", "on": "time_settings", "seconds": 1.2}
    result, _ = play(compiling, {}, timing=Timing(TimeControl(1)))
    assert result.ending == Ending.SCORE


def test_a_game_is_counted_at_the_move_limit():
    player = WALLS | {"dead": ""}
    result, _ = play(player, player, max_moves=10)
    assert (result.moves, result.ending, result.result) == (10, Ending.MOVE_LIMIT, "B+4.5")


def test_a_handicap_is_placed_for_both_kinds_of_engine(tmp_path):
    logs = tmp_path / "black", tmp_path / "white"
    black = {"log": logs[0], "lists": "set_free_handicap,kgs-rules"}
    result, record = play(black, {"log": logs[1]}, size=9, handicap=2)
    assert "kgs-rules chinese\nkomi 0.5\nset_free_handicap G7 C3\nplay white" in logs[0].read_text()
    assert "play black G7\nplay black C3\ngenmove white" in logs[1].read_text()
    assert sgf.Sgf_game.from_bytes(record).get_handicap() == 2
    assert result.result == "B+78.5"


def test_the_record_holds_the_game_and_keeps_names_as_text():
    names = ("a];B[aa]\\", "先読み")
    result, record = play(WALLS, WALLS, names, rules="cgos")
    game = sgf.Sgf_game.from_bytes(record)
    assert (game.get_player_name("b"), game.get_player_name("w")) == names
    assert game.get_root().get("RE") == result.result
    assert len(game.get_main_sequence()) == 1 + result.moves


@pytest.mark.parametrize("command", ["boardsize", "komi"])
def test_refusing_the_conditions_is_an_error_and_no_forfeit(command):
    with pytest.raises(InputError, match=f"refused '{command}"):
        play({}, {"fault": "refuse", "on": command})
