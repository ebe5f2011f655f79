import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.shogi.rules.sfen import parse_position
from sakiyomi.scripts.boards.shogi import ShogiBoard

BOARD = ShogiBoard(parse_position("startpos moves 7g7f 3c3d 8h2b+ 3a2b"))


@pytest.mark.parametrize(
    ("move", "spellings"),
    [
        ("2g2f", "2G2F 2726 27-26 P-2f p26 P2g-2f +2726FU 2726fu ２六歩 ▲26歩(27) ２ｇ２ｆ"),
        ("B*4e", "b*4e B*45 B'4e B45 0045KA ４五角 45角打"),
        ("4i5h", "G4i-5h G49-58 ５八金右"),
    ],
)
def test_the_usual_notations(move, spellings):
    assert {BOARD.name(BOARD.parse(text)) for text in spellings.split()} == {move}


@pytest.mark.parametrize(
    ("text", "message"),
    [("G-5h", "4i5h or 6i5h"), ("R-5e", "no such piece"), ("K*5e", "dropped"), ("x", "invalid")],
)
def test_what_names_no_one_move(text, message):
    with pytest.raises(InputError, match=message):
        BOARD.parse(text)
