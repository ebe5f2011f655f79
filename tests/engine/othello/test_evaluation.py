import numpy as np
import pytest

from sakiyomi.engine.native.kernel import new_record
from sakiyomi.engine.othello import features
from sakiyomi.engine.othello.board import signed
from sakiyomi.engine.othello.evaluation.lookahead import INFINITE, look_ahead
from sakiyomi.engine.othello.evaluation.patterns import (
    EVALUATION,
    LIMIT,
    SCRATCH,
    estimate,
    index_board,
)
from sakiyomi.engine.othello.evaluation.rewards import margin_of, reward_curve
from sakiyomi.engine.othello.features import DISC, SYMMETRIES
from sakiyomi.engine.othello.rules.position import PASS, Position, opponent, squares
from sakiyomi.engine.search.tree import PROOF_SCALE
from support.othello import exact_margin, random_positions, shipped


@pytest.fixture(scope="module")
def value():
    evaluation, scratch = new_record(EVALUATION), new_record(SCRATCH)
    evaluation["weights"] = shipped()["evaluation"].ravel()

    def value(position, depth=0):
        sides = [*map(signed, position.sides)]
        index_board(scratch, *sides)
        if depth:
            return look_ahead(evaluation, scratch, *sides, depth, -INFINITE, INFINITE)
        return estimate(evaluation, scratch, *sides)

    return value


def test_the_evaluation_is_the_sum_that_the_format_describes(value):
    for position in [*random_positions(3)][:-1]:
        own, other = position.sides
        weights = shipped()["evaluation"][(position.empties - 1) // 4].astype(int)
        turns = position, position.with_turn(opponent(position.to_move))
        moves, replies = (len(set(at.legal_moves()) - {PASS}) for at in turns)
        places = [features.OWN_MOVES + moves, features.OTHER_MOVES + replies]
        places.append(features.TEMPO + position.empties % 4)
        for middle, pattern in features.PATTERNS:
            digits = [(own >> square & 1) - (other >> square & 1) for square in pattern]
            places.append(middle + sum(digit * 3**k for k, digit in enumerate(digits)))
        assert value(position) == np.clip(weights[places].sum(), -LIMIT, LIMIT)


def test_the_evaluation_is_symmetric(value):
    for position in random_positions(4):
        for image in SYMMETRIES.tolist():
            sides = [sum(1 << image[square] for square in squares(s)) for s in position.sides]
            assert value(Position(*sides)) == value(position)


def test_looking_ahead_is_minimax(value):
    def minimax(position, depth):
        moves = position.legal_moves()
        if not depth or not moves:
            return value(position)
        return max(-minimax(position.play(move), depth - (move != PASS)) for move in moves)

    for position in [*random_positions(5)][2::4]:
        assert [value(position, depth) for depth in (1, 3)] == [
            minimax(position, d) for d in (1, 3)
        ]
    for seed in range(30):
        for position in [*random_positions(seed)][-6:]:
            assert value(position, 6) == exact_margin(position) * DISC


@pytest.mark.parametrize("scale", [0.01, 4, 16, 1000])
def test_a_proof_keeps_the_margin(scale):
    stored = np.rint(reward_curve(scale) * PROOF_SCALE) / PROOF_SCALE
    assert [round(margin_of(reward, scale)) for reward in stored] == list(range(-64, 65))
