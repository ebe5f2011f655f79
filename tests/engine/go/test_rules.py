"""The plain rules, against GNU Go and sgfmill."""

import pytest
from sgfmill import boards

from sakiyomi.engine.errors import IllegalMoveError, InputError
from sakiyomi.engine.go.rules.handicap import fixed_handicap, free_handicap, max_fixed_handicap
from sakiyomi.engine.go.rules.points import (
    BLACK,
    COLOR_NAMES,
    PASS,
    WHITE,
    board_points,
    coordinates,
    parse_vertex,
    vertex,
)
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.go.rules.scoring import result_text, score
from sakiyomi.protocols.gtp.client import GtpClient
from support.boards import FINISHED, diagram, random_game
from support.outside import peer


def play(position, moves, rules):
    for text in moves.split():
        position = position.play(position.to_move, parse_vertex(text, position.size), RULES[rules])
    return position


@pytest.mark.parametrize("size", [2, 3, 5, 9, 19])
def test_captures_and_area_agree_with_sgfmill(size):
    oracle = boards.Board(size)
    for position in random_game(size, size, 2 * size * size + 20):
        if position.last_move != PASS:
            oracle.play(*coordinates(position.last_move)[::-1], "bw"[position.to_move == BLACK])
        ours = [("bw"[position.cells[p] == WHITE], coordinates(p)[::-1]) for p in position.stones()]
        assert sorted(ours) == sorted(oracle.list_occupied_points())
        if position.move_number % size == 0:
            assert score(position, RULES["cgos"], 0) == oracle.area_score()


@pytest.mark.parametrize(
    ("rules", "flag"),
    [("chinese", "--positional-superko"), ("aga", "--situational-superko"), ("japanese", "")],
)
@pytest.mark.parametrize("size", [2, 3, 4, 7])
def test_legal_moves_agree_with_gnu_go(size, rules, flag):
    with GtpClient([peer("gnugo"), "--mode", "gtp", *flag.split()]) as oracle:
        oracle.ask(f"boardsize {size}")
        for position in random_game(size, size, 250, RULES[rules]):
            color = position.to_move
            oracle.ask(
                f"play {COLOR_NAMES[position.previous.to_move]} {vertex(position.last_move)}"
            )
            ours = {
                vertex(p) for p in board_points(size) if position.is_legal(color, p, RULES[rules])
            }
            assert ours == set(oracle.ask(f"all_legal {COLOR_NAMES[color]}").split())
        captures = tuple(int(oracle.ask(f"captures {name}")) for name in ("black", "white"))
        assert position.prisoners == captures


# Black sends two (A1), White takes them (C1), and Black takes one back (B1).
SEND_TWO = """
    . . . . .
    . . . . .
    . . . . .
    O O X . .
    . X . X .
"""


def test_the_two_superko_rules_differ():
    start = diagram(SEND_TWO)
    assert play(start, "A1 C1 B1", "aga").cells == start.cells
    with pytest.raises(IllegalMoveError, match=r"black B1.*positional superko"):
        play(start, "A1 C1 B1", "chinese")
    with pytest.raises(IllegalMoveError, match="situational superko"):
        play(start, "A1 C1 B1 pass A1", "aga")
    assert play(start, "A1 C1 B1 pass A1", "japanese").prisoners == (1, 2)


def test_suicide_is_legal_only_where_the_rules_say():
    start = diagram("O O .\nX O .\n. O .")
    assert play(start, "A1", "new_zealand").stones(BLACK) == []
    with pytest.raises(IllegalMoveError, match="suicide"):
        play(start, "A1", "chinese")


def test_area_and_territory():
    position, dead = diagram(FINISHED), {parse_vertex(name, 9) for name in ("B7", "H3")}
    # Black has 16 live stones and 24 points; White has 16 and 25.
    assert result_text(score(position, RULES["chinese"], 0.5, dead)) == "W+1.5"
    assert result_text(score(position, RULES["japanese"], -1, dead)) == "0"
    captured = play(position, "C7", "japanese")
    dead = {parse_vertex("H3", 9)}
    assert score(captured, RULES["chinese"], 0, dead) == -1
    assert score(captured, RULES["japanese"], 0, dead) == -2


@pytest.mark.parametrize(("rules", "margin"), [("chinese", 77), ("aga", 78), ("cgos", 81)])
def test_handicap_compensation(rules, margin):
    assert score(Position.empty(9).with_handicap(fixed_handicap(9, 4)), RULES[rules], 0) == margin


def test_fixed_handicaps_agree_with_gnu_go():
    with GtpClient([peer("gnugo"), "--mode", "gtp"]) as oracle:
        for size in range(7, 20):
            for stones in range(2, max_fixed_handicap(size) + 1):
                oracle.ask(f"boardsize {size}")
                theirs = oracle.ask(f"fixed_handicap {stones}").split()
                assert sorted(map(vertex, fixed_handicap(size, stones))) == sorted(theirs)


@pytest.mark.parametrize("size", range(2, 20))
def test_the_largest_handicaps(size):
    with pytest.raises(InputError):
        fixed_handicap(size, max_fixed_handicap(size) + 1)
    most = size * size - 1
    assert len(Position.empty(size).with_handicap(free_handicap(size, most)).stones()) == most
