"""Seki, and the dead shapes that look like it.

A diagram is the top of a 9x9 board, above two living groups. Its stones in lower case are those in
seki, or in `KILLS` the dead ones.
"""

from functools import cache

import pytest

from sakiyomi.engine.go.rules.points import BLACK, WHITE, board_points, vertex
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.go.rules.seki import shared_liberties
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.scripts.cli.options import make_player
from support.boards import diagram, go_player
from support.commands import run
from support.outside import shared

BELOW = ["O O O O X X X X X", ". . . O X . . . .", ". O . O X . X . .", ". . . O X . . . ."]
BELOW += ["O O . O X . X X .", ". O . O X . . X .", ". O . O X . . X ."]
SEKIS = {
    "no eyes": """
        O x . o X X X X X
        O x . o X X X X X
        O x x o X X X X X
        O O O X X X X X X
    """,
    "no eyes, in the corner": """
        . o o o . x O O X
        x x x x x x O O X
        O O O O O O O O X
    """,
    "no eyes, large chains": """
        x x x . o o o o o
        x x x x o o o o o
        x x x x o o o o o
        x x x . o o o o o
        x x x x o o o o o
    """,
    "an eye each": """
        . x . o . o X X X
        x x x o o o X X X
        O O O X X X X X X
        O O O X X X X X X
    """,
    "an eye each, and two shared liberties": """
        . x x . o . o X X
        x x x . o o o X X
        O O x x o X X X X
    """,
    "eyes of two points": """
        . . x . o . . o X
        x x x . o o o o X
        O O x x o X X X X
    """,
    "eyes of one point and of two": """
        . x x . o . . o X
        x x x . o o o o X
        O O x x o X X X X
    """,
    "an eye inside an eye": """
        . o . x . x O O X
        o o x x x x O O X
        x x x O O O O O X
        O O O O O O O O X
    """,
    "three shared liberties": """
        O x x . o o X X X
        O x x . o o X X X
        O x x . o o X X X
        O O x x o X X X X
    """,
    "outside liberties": """
        O . x . o . X X X
        O O x . o X X X X
        O O x x o X X X X
    """,
    "three groups": """
        . x . o o o . x .
        x x x o o o x x x
        O O O X X X O O O
        . O O X . X O O .
        O O O X X X O O O
        . O O X . X O O .
        O O O X X X O O O
        . O O X . X O O .
        O O O X X X O O O
    """,
}
KILLS = {
    "three in a row": """
        . O . x O O X X X
        x x x x O O X X X
        O O O O O O X X X
    """,
    "a square": """
        O . x O X X X X X
        . . x O X X X X X
        x x x O X X X X X
    """,
    "a bulky five": """
        O O . x O O X X X
        . O x x O O X X X
        x x x O O O X X X
    """,
    "a bulky five with outside liberties": """
        O O . x . O X X X
        . O x x . O X X X
        x x x O O O X X X
    """,
    "a rabbity six": """
        x O O x x O X X X
        x O O . x O X X X
        x x . x x O X X X
        x x x x O O X X X
        O O O O O X X X X
    """,
    "an eye against none": """
        . X . o o X X X X
        X X X o o X X X X
        O O O X X X X X X
    """,
    "bent four in the corner": """
        O O . x O O X X X
        O x x x O O X X X
        . x O O O O X X X
        x x O O O O X X X
    """,
    "a false eye": """
        . x . x x O X X X
        x x x O O O X X X
    """,
}


@cache
def player(preset):
    if preset == "playouts":
        return go_player()
    return make_player("go", preset=preset, threads=1, memory=16, seed=1)


def marked(text, color):
    """Return a diagram's situation, and its stones in lower case."""
    rows = [*text.strip().splitlines(), *BELOW][:9]
    marks = zip(board_points(9), " ".join(rows).split(), strict=True)
    position = diagram("\n".join(rows).upper(), color)
    stones = {point for point, mark in marks if mark.islower()}
    return Situation(position, 6.5, RULES["japanese"]), stones


def names(points):
    return set(map(vertex, points))


each_turn = pytest.mark.parametrize("color", [BLACK, WHITE])
each_preset = pytest.mark.parametrize("preset", ["best", "playouts"])


@each_preset
@each_turn
@pytest.mark.parametrize("name", SEKIS)
def test_a_seki_lives(name, color, preset):
    situation, stones = marked(SEKIS[name], color)
    verdict = player(preset).verdict(situation)
    assert (names(verdict.dead), names(verdict.seki)) == (set(), names(stones))


@each_preset
@each_turn
@pytest.mark.parametrize("name", KILLS)
def test_a_dead_shape_dies(name, color, preset):
    situation, stones = marked(KILLS[name], color)
    verdict = player(preset).verdict(situation)
    assert (names(verdict.dead), names(verdict.seki)) == (names(stones), set())


@pytest.mark.parametrize("name", SEKIS)
def test_the_shape_alone_shows_a_seki_once_nothing_is_dead(name):
    assert shared_liberties(marked(SEKIS[name], BLACK)[0].position, ())


@pytest.mark.parametrize(("name", "score"), [("go-seki", "W+0.5"), ("go-seki-with-eyes", "W+39.5")])
@each_preset
def test_the_textbook_sekis_are_counted(name, score, preset):
    script = f"loadsgf {shared(f'data/cases/{name}.sgf')}\nfinal_status_list dead\nfinal_score\n"
    done = run("gtp", "--threads", 1, "--preset", preset, stdin=script)
    assert done.stdout.split() == ["=", "=", "=", score]
