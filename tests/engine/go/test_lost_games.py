"""Capturing races from games lost to Fuego. In each, the side to move went on to lose the race."""

import pytest

from sakiyomi.engine.go.rules.points import BLACK, WHITE
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.search.budget import Budget
from support.boards import diagram, go_player

WINNING = 0.65  # the playouts alone give each about 0.9

EYE_IN_THE_CORNER = """
    . . . . O X O . X
    . . X X X X O O .
    . . . O X X X O O
    . . O O O O O X O
    . O O O X X X X X
    . X X O O . . X .
    O O X X O . O X .
    X X X . X O . O .
    . O X X X O . . .
"""
FIGHT_ALONG_THE_BOTTOM = """
    . . . . . . . O .
    . X . X . O X . .
    . . X O O O X . .
    . X O X . O O O O
    . . . O X X X O X
    . X . X X O O X .
    X X X . X O X X X
    O X O O O O X O O
    . O O . O X X X .
"""
lost_races = pytest.mark.parametrize(
    ("text", "color"),
    [(EYE_IN_THE_CORNER, WHITE), (FIGHT_ALONG_THE_BOTTOM, BLACK)],
    ids=["corner", "bottom"],
)


def win_rate(text, color, playouts):
    situation = Situation(diagram(text, color), 7.5)
    return go_player().analyze(situation, Budget(playouts=playouts))[0].value


@lost_races
def test_the_tree_reads_a_lost_race(text, color):
    assert win_rate(text, color, 60_000) < WINNING


@lost_races
@pytest.mark.xfail(strict=True, reason="playouts misread races of more than two liberties")
def test_the_playouts_read_a_lost_race(text, color):
    assert win_rate(text, color, 300) < WINNING
