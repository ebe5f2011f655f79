import random

import pytest
from sgfmill import sgf

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.go.rules.handicap import fixed_handicap
from sakiyomi.engine.go.rules.points import BLACK, PASS, WHITE, board_points, point_at
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.protocols.records.go.sgf.reader import read_games
from sakiyomi.protocols.records.go.sgf.writer import write_game

INFO = {"komi": 7.5, "rules": "chinese", "black": "b", "white": "w", "result": "W+0.5"}


def written(position, **changes):
    return write_game(position, **INFO | changes)


def test_the_text_of_a_short_game():
    rules = RULES["chinese"]
    position = Position.empty(9).play(BLACK, point_at(2, 1), rules).play(WHITE, PASS, rules)
    assert written(position, time_limit=300).replace(b"\n", b"") == (
        b"(;FF[4]GM[1]CA[UTF-8]AP[Sakiyomi]SZ[9]KM[7.5]RU[Chinese]TM[300]PB[b]PW[w]RE[W+0.5]"
        b";B[ch];W[])"
    )


@pytest.mark.parametrize(
    "start",
    [
        Position.empty(2),
        Position.empty(5).with_turn(WHITE),
        Position.empty(19).with_handicap(fixed_handicap(19, 5)),
        Position.empty(7).with_setup([(BLACK, point_at(0, 0)), (WHITE, point_at(6, 2))]),
    ],
)
@pytest.mark.parametrize("tries", [0, 80])
def test_a_game_reads_back_equal(start, tries):
    rng, position = random.Random(3), start
    for point in rng.choices([PASS, *board_points(start.size)], k=tries):
        if position.is_legal(position.to_move, point, RULES["new_zealand"]):
            position = position.play(position.to_move, point, RULES["new_zealand"])
    for end in (position.with_turn(BLACK), position.with_turn(WHITE)):
        (game,) = read_games(written(end))
        assert (game.opening().cells, game.handicap) == (start.cells, start.handicap)
        assert game.moves == end.moves()
        assert (game.position().cells, game.position().to_move) == (end.cells, end.to_move)


@pytest.mark.parametrize("text", ["a]b\\", "];B[aa](;", "é CA[gbk", "井山 裕太 😀", "a:b"])
def test_text_stays_text(text):
    data = written(Position.empty(9), black=text, white=text, result=text, comment=f"{text}\n.")
    (game,) = read_games(data)
    assert (game.black, game.white, game.result, game.moves) == (text, text, text, [])
    assert sgf.Sgf_game.from_bytes(data).get_root().get("C") == f"{text}\n."


def test_text_that_sgf_cannot_hold():
    (game,) = read_games(written(Position.empty(9), black="a\nb\0c\udcff"))
    assert game.black == "a b c?"


@pytest.mark.parametrize("komi", [0, -3, 3.75, 325, 1e-7])
@pytest.mark.parametrize("rules", RULES)
def test_komi_and_rules_read_back(komi, rules):
    (game,) = read_games(written(Position.empty(9), komi=komi, rules=rules))
    assert (game.komi, game.rules) == (komi, rules)


def test_komi_that_would_not_read_back_is_refused():
    with pytest.raises(InputError, match="invalid komi"):
        written(Position.empty(9), komi=float("nan"))
