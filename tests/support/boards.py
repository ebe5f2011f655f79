"""Go positions from diagrams, and random games."""

import random
from functools import cache

from sakiyomi.engine.games import load_weights_of
from sakiyomi.engine.go.playout_player import PlayoutPlayer
from sakiyomi.engine.go.rules.points import BLACK, PASS, WHITE, board_points, point_at
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.go.settings import PRESETS, SETTINGS
from sakiyomi.engine.search.settings import Settings


def diagram(text, to_move=BLACK):
    rows = [line.split() for line in text.strip().splitlines()]
    stones = [
        (BLACK if mark == "X" else WHITE, point_at(column, row))
        for row, marks in enumerate(reversed(rows))
        for column, mark in enumerate(marks)
        if mark != "."
    ]
    return Position.empty(len(rows)).with_setup(stones).with_turn(to_move)


def random_game(size, seed, length, rules=RULES["chinese"]):
    """Yield the positions of a game of random legal moves, which is rich in captures and kos."""
    rng, position = random.Random(seed), Position.empty(size)
    for _ in range(length):
        points = rng.sample(board_points(size), size * size)
        legal = (point for point in points if position.is_legal(position.to_move, point, rules))
        position = position.play(position.to_move, next(legal, PASS), rules)
        yield position


@cache
def shipped_weights():
    return load_weights_of("go")


def go_player(**changes):
    base = {**PRESETS["playouts"], "threads": 1, "seed": 1, "memory": 64}
    return PlayoutPlayer(shipped_weights(), Settings(SETTINGS, {**base, **changes}))


# Black has the left, White the right. B7 and H3 are dead.
FINISHED = """
    . . . X O . . . .
    . X . X O . O . .
    X O . X O . . . .
    . X . X O . O . .
    . . X X O O . . .
    . X . X X O . O .
    . . . . X O O X O
    . X . . X O . . .
    . . . . X O . O .
"""

# Black's four stones on top and White's chain round them share A9 and F9.
SEKI = """
    . X X X X . O X .
    O O O O O O O X X
    X X X X X X X X .
    X . X . X . X . X
    X X X X X X X X X
    O O O O O O O O O
    . O . O . O . O .
    O O O O O O O O O
    . O . O . O . O .
"""
