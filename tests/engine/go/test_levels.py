"""The lower levels lose, and as a person might, on playouts and on a network."""

from random import Random

import pytest

from sakiyomi.engine.go.levels import hasty_move
from sakiyomi.engine.go.rules.points import CELLS, PASS, parse_vertex, vertex
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.candidates import Candidate
from sakiyomi.engine.search.levels import LEVELS
from sakiyomi.scripts.boards.go import GoBoard
from sakiyomi.scripts.cli.options import make_player
from sakiyomi.scripts.play.board.go import NETWORK_LEVELS
from support.boards import FINISHED, diagram
from support.outside import katago_network

SHAPES = """
    . X . . . . .
    X X . . . . .
    . . . O . . .
    . . O . O . .
    . . . . . . .
    . . . . . . .
    . . . . . . .
"""


@pytest.fixture(scope="module", params=["playouts", "network"])
def player(request):
    options = {"preset": "playouts"}
    if request.param == "network":
        options = {"weights": katago_network("b6c96")}
    return make_player("go", **options, threads=1, memory=16, seed=1)


def budget(player, name):
    level = (LEVELS if player.uses_playouts else NETWORK_LEVELS)[name]
    return Budget(level.playouts, level=level)


def test_a_hasty_move_is_never_absurd():
    eye, self_atari, lone_edge, settled = "A7", "D4", "G2", "B2"
    names = eye, self_atari, lone_edge, settled, "pass", "F6", "C2"
    moves = [Candidate(parse_vertex(name, 7), 1, 0.5, 0.1, False, ()) for name in names]
    ownership, rng = [0.0] * CELLS, Random(1)
    ownership[parse_vertex(settled, 7)] = 0.9
    situation = Situation(diagram(SHAPES))
    assert {vertex(hasty_move(situation, ownership, moves, rng)) for _ in range(99)} == {"F6", "C2"}


def test_a_beginner_passes_in_a_lost_game_and_neither_resigns_nor_invades(player):
    lost = Situation(diagram(FINISHED), 60.5, capture_dead="never")
    for seed in range(5):
        player.reseed(seed)
        assert player.choose_move(lost, budget(player, "beginner")) == PASS


def test_a_beginner_loses_to_medium_on_the_count(player):
    for seat in (0, 1):
        player.reseed(seat)
        board = GoBoard.start(9, None, 0, "auto")
        for _ in range(120):
            if not board.is_over():
                name = "beginner" if board.seat == seat else "medium"
                board = board.play(board.choose(player, budget(player, name)))
        assert board.judge(player)[0].winner == 1 - seat
