"""Othello positions and players, and a slow solver to hold the fast one to."""

import random
from functools import cache

from sakiyomi.engine.othello.player import OthelloPlayer
from sakiyomi.engine.othello.rules.position import BLACK, SQUARES, Position
from sakiyomi.engine.othello.settings import PRESETS, SETTINGS
from sakiyomi.engine.search.settings import Settings
from sakiyomi.weights import load_weights

WIPE_OUT = "e6 f4 e3 f6 g5 d6 e7 f5 c5".split()  # noqa: SIM905
BEFORE_A_PASS = "d3 c3 b3 b2 f5 a3 a1 c1".split()  # noqa: SIM905


@cache
def shipped():
    return load_weights("othello").arrays


def othello_player(preset="best", **changes):
    values = PRESETS[preset] | {"threads": 1, "seed": 1, "memory": 16} | changes
    return OthelloPlayer(shipped(), Settings(SETTINGS, values))


def random_positions(seed):
    """Yield each position of a random game, the last included."""
    rng, position = random.Random(seed), Position()
    while moves := position.legal_moves():
        yield position
        position = position.play(rng.choice(moves))
    yield position


def endgame(seed, empties):
    return next(at for at in random_positions(seed) if at.empties == empties or at.is_over())


@cache
def exact_margin(position):
    """For the side to move."""
    over = position.margin() * (1 if position.to_move == BLACK else -1)
    return max(exact_margins(position).values(), default=over)


def exact_margins(position):
    return {move: -exact_margin(position.play(move)) for move in position.legal_moves()}


def ggf(position, more=""):
    cells = "".join("-*O"[position.color_at(square)] for square in range(SQUARES))
    return f"(;GM[Othello]TY[8]{more}BO[8 {cells} {'-*O'[position.to_move]}];)"
