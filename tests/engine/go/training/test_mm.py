import numpy as np
import pytest

from sakiyomi.engine.go.features import GROUPS
from sakiyomi.engine.go.rules.points import BLACK, PASS, coordinates, opponent, point_at
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.training.examples import Replayer
from sakiyomi.engine.go.training.mm import sample_choices
from sakiyomi.engine.learning.holdout import hold_out
from support.boards import random_game

SHAPE_GROUPS = [group for group in GROUPS if group not in ("reply", "near", "escape", "atari")]


@pytest.fixture(scope="module")
def replayer():
    return Replayer()


def game(replayer, size, seed, length, change=lambda color, point: (color, point)):
    *_, end = random_game(size, seed, length)
    return replayer.legal_part(Position.empty(size), [change(*move) for move in end.moves()])


@pytest.mark.parametrize("size", [7, 19])
@pytest.mark.parametrize(
    "turn",
    [lambda x, y, end: (y, x), lambda x, y, end: (end - x, y), lambda x, y, end: (y, end - x)],
)
def test_features_ignore_orientation_and_colour(replayer, size, turn):
    def change(color, point):
        turned = PASS if point == PASS else point_at(*turn(*coordinates(point), size - 1))
        return opponent(color), turned

    games = game(replayer, size, 1, size * size), game(replayer, size, 1, size * size, change)
    first, second = (replayer.choices([(g, np.ones(len(g.moves), bool))]) for g in games)
    first.check(GROUPS)
    assert len(first) > size * size / 2
    for group in SHAPE_GROUPS:
        assert (first.values[group][first.picked] == second.values[group][second.picked]).all()
        assert sorted(first.values[group]) == sorted(second.values[group])


def test_a_game_is_cut_at_an_illegal_move(replayer):
    moves = [(BLACK, point_at(0, 0)), (BLACK, point_at(1, 0)), (BLACK, point_at(0, 0))]
    assert len(replayer.legal_part(Position.empty(5), moves).moves) == 2


def test_copies_of_a_game_are_held_out_together(replayer):
    games = [game(replayer, 5, seed % 10, 20) for seed in range(30)]
    training, held = (
        {g.moves.tobytes() for g in part}
        for part in hold_out(games, lambda g: g.moves.tobytes(), 0.2)
    )
    assert (len(training), len(held), len(training | held)) == (8, 2, 10)


def test_a_rare_board_size_is_sampled_whole(replayer):
    small, large = game(replayer, 5, 1, 10), game(replayer, 19, 1, 100)
    (batch,) = sample_choices(replayer, [small, *[large] * 20], 210, np.random.default_rng(1))
    assert (np.diff(batch.starts) <= 25).sum() == 10
    assert 160 < len(batch) < 260
