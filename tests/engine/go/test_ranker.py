"""The priors' network, as the player uses it, and its training."""

import numpy as np
import pytest

from sakiyomi.engine.go.features import FEATURE_SETS, NETWORK_SET
from sakiyomi.engine.go.rules.points import (
    PASS,
    coordinates,
    opponent,
    parse_vertex,
    point_at,
    vertex,
)
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.go.training.examples import Replayer
from sakiyomi.engine.go.training.ranker import RankerFit
from sakiyomi.engine.go.training.teacher_positions import replay
from sakiyomi.engine.models.checks import checked_arrays
from sakiyomi.engine.search.budget import Budget
from support.boards import go_player, random_game


@pytest.fixture(scope="module")
def player():
    return go_player()


def priors(player, position):
    moves = player.analyze(Situation(position), Budget(playouts=1))
    return {move.move: move.prior for move in moves}


@pytest.mark.parametrize(
    "turn", [lambda x, y: (y, x), lambda x, y: (11 - x, y), lambda x, y: (y, 11 - x)]
)
def test_priors_ignore_orientation_and_colour(player, turn):
    def turned(point):
        return PASS if point == PASS else point_at(*turn(*coordinates(point)))

    *_, position = random_game(12, 5, 50)
    other = replay(12, [(opponent(color), turned(point)) for color, point in position.moves()])
    first, second = priors(player, position), priors(player, other)
    # On a diagonal, either of two orientations may be taken.
    off_diagonals = [p for p in first if p != PASS and len({*map(line, coordinates(p))}) == 2]
    ratios = [first[point] / second[turned(point)] for point in off_diagonals]
    assert len(ratios) > 50
    assert max(ratios) == pytest.approx(min(ratios), rel=1e-3)


def line(along):
    return min(along, 11 - along)


@pytest.mark.parametrize(
    ("moves", "answers"),
    [
        ("Q16 D4 Q4 D16 R14 C6 C17", {"D17", "C16"}),
        ("Q16 D4 Q4 D16 C17 C16", {"D17"}),
        ("Q16 D4 Q4 D16 C17 C16 D17 E16 E17 F16 F17 G16 G17", {"H16", "H17"}),
    ],
)
def test_it_knows_the_usual_answers_in_a_corner(player, moves, answers):
    played = [(1 + n % 2, parse_vertex(name, 19)) for n, name in enumerate(moves.split())]
    found = priors(player, replay(19, played))
    assert vertex(max(found, key=found.get)) in answers


def finished(training, first=0, last=None):
    for number in range(first, last or training.steps):
        training.step(number)
    return training


def test_training_learns_a_few_games_by_heart_and_resumes_exactly():
    ends = [[*random_game(7, seed, 32)][-1] for seed in range(3)]
    games = [Replayer().legal_part(Position.empty(7), end.moves()) for end in ends] * 40
    whole, first, second = (RankerFit(games, 2, 0.002, 1, 0) for _ in range(3))
    arrays = finished(whole).arrays()
    checked_arrays(FEATURE_SETS, NETWORK_SET, arrays)
    for name, array in finished(first, last=130).state.items():
        second.state[name][...] = array
    assert all(
        (arrays[name] == each).all() for name, each in finished(second, 130).arrays().items()
    )
    both = whole.measure(arrays, games[:3])
    first_stage = whole.measure(arrays | {"network.output": np.zeros(32, "f4")}, games[:3])
    assert both.top_1 > 0.85
    assert both.log_likelihood > first_stage.log_likelihood > -1.5
