import pytest

from sakiyomi.engine.daifugo.rules.position import Position
from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.records.daifugo import parse_cards, play_text
from sakiyomi.scripts.cli.console import Style
from sakiyomi.scripts.play.daifugo.cards import move_text, parse_move

HAND = parse_cards("H5S5H6C9D9STJK")
LEADS = Position([HAND, 0, 0, 0, 0], counts=[7] * 5, mover=0).legal_moves()


@pytest.mark.parametrize(
    ("play", "spellings"),
    [
        ("ST", "S10;10s;st;♠10;10;T;１０"),
        ("D9C9", "9 9;99;D9C9;9c,9d;C9 9"),
        ("H5H6h7", "h5 h6 jk;5H 6H joker;JK(H7) H5 H6;5 6 *"),
        ("h4H5H6", "JK H5 H6;H5 H6 jk(h4)"),
    ],
)
def test_the_usual_ways_to_type_a_play(play, spellings):
    assert {play_text(parse_move(text, HAND, LEADS, "")) for text in spellings.split(";")} == {play}


@pytest.mark.parametrize("plain", [False, True])
def test_every_shown_play_can_be_typed(plain):
    assert [parse_move(move_text(m, Style(plain=plain)), HAND, LEADS, "") for m in LEADS] == LEADS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5", "could be .5 or .5"),
        ("6 6", "don't hold"),
        ("H5 9", "won't do: why"),
        ("pass", "can't pass"),
        ("Z3", "invalid card"),
    ],
)
def test_what_is_no_one_play(text, message):
    with pytest.raises(InputError, match=message):
        parse_move(text, HAND, LEADS, "why")
