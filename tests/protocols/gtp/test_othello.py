"""Othello over GTP, through a real process."""

import pytest

from sakiyomi.engine.othello.rules.position import Position, parse_move
from support.othello import BEFORE_A_PASS, WIPE_OUT
from support.wire import Wire


@pytest.fixture(scope="module")
def process(compiled_othello):
    with Wire("--game=othello", "--playouts=200") as wire:
        yield wire


@pytest.fixture
def engine(process):
    process.ok("set_game Othello", "boardsize 8", "komi 0", "clear_board")
    return process


def play(engine, moves):
    engine.ok(*(f"play {'bw'[number % 2]} {move}" for number, move in enumerate(moves)))


def test_a_whole_game_agrees_with_the_rules(engine):
    position = Position()
    while moves := engine.ok("gogui-rules_legal_moves").split():
        assert list(map(parse_move, moves)) == position.legal_moves()
        color = engine.ok("gogui-rules_side_to_move")
        position = position.play(parse_move(engine.ok(f"genmove {color}")))
    margin = position.margin()
    assert engine.ok("final_score") == ("0" if not margin else f"{'WB'[margin > 0]}+{abs(margin)}")


def test_goguis_board_has_row_1_at_the_bottom(engine):
    play(engine, ["d3"])
    assert engine.ok("gogui-rules_board").splitlines()[3:6] == [
        ". . . X O . . .",
        ". . . X X . . .",
        ". . . X . . . .",
    ]
    assert "3 . . . X . . . ." in engine.ok("showboard").splitlines()
    assert (engine.ok("gogui-rules_game_id"), engine.ok("gogui-rules_board_size")) == (
        "Othello",
        "8",
    )


@pytest.mark.parametrize("passing", [[], ["play b PASS"], ["genmove b"]])
def test_a_pass_may_be_sent_or_left_out(engine, passing):
    play(engine, BEFORE_A_PASS)
    before = engine.ok("showboard")
    assert engine.ok("gogui-rules_legal_moves") == "pass"
    assert engine.ok(*passing, "genmove w") in ("E3", "F6")
    assert engine.ok(f"gg-undo {len(passing) + 1}", "showboard") == before


def test_after_the_end_both_sides_pass(engine):
    play(engine, WIPE_OUT)
    assert [engine.ok(f"genmove {color}") for color in "bw"] == ["pass", "pass"]
    assert engine.ok("play b pass", "sakiyomi-search w", "final_score") == "B+64"
    assert engine.ok("gogui-rules_final_result") == "Black wins by 64. The score is 64-0."


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("play b a1", "illegal move a1"),
        ("play b pass", "illegal move pass"),
        ("play w e3", "Black's turn"),
        ("play b i1", "'i1'"),
        ("genmove w", "Black's turn"),
        ("lz-analyze w 10", "Black's turn"),
        ("gogui-play_sequence b f5 w f5", "occupied"),
        ("boardsize 10", "unacceptable size"),
        ("set_game Go", "unsupported game"),
        ("final_score", "not over"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(engine, line, cause):
    before, reply = engine.ok("showboard"), engine.ask(line)
    assert reply.startswith("?")
    assert cause in reply
    assert engine.ok("showboard") == before


def test_a_set_up_board_is_searched_afresh(engine):
    engine.ok("reg_genmove b", "gogui-setup b d4 b a1 w b1 b e5", "gogui-setup_player w")
    assert engine.ok("genmove w", "genmove b", "final_score") == "B+64"
