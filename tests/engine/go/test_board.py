"""The fast board, its tactics and its draw, against the plain rules."""

from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from sakiyomi.engine.go import features
from sakiyomi.engine.go.board.board import BOARD, is_legal, key_after, make_move
from sakiyomi.engine.go.board.history import load_board
from sakiyomi.engine.go.board.tactics import liberties_after, self_atari_kind
from sakiyomi.engine.go.evaluation.playout import count_area
from sakiyomi.engine.go.evaluation.replies import REPLIES, find_replies
from sakiyomi.engine.go.evaluation.sampling import SAMPLER, sample_move
from sakiyomi.engine.go.evaluation.tables import POLICY, fill_policy
from sakiyomi.engine.go.rules.points import (
    AROUND,
    BLACK,
    CELLS,
    EMPTY,
    PASS,
    WHITE,
    board_points,
    parse_vertex,
    vertex,
)
from sakiyomi.engine.go.rules.position import Position, flood, regions
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.go.rules.scoring import score
from sakiyomi.engine.native.kernel import new_record
from sakiyomi.engine.native.rng import RNG
from support.boards import SEKI, diagram, random_game, shipped_weights

SIMPLE_KO = RULES["japanese"]


@pytest.fixture(scope="module")
def policy():
    policy = new_record(POLICY)
    fill_policy(policy, shipped_weights())
    return policy


def loaded(policy, position, last=None):
    board = new_record(BOARD)
    load_board(board, policy, position)
    if last:
        make_move(board, policy, parse_vertex(last, position.size))
    return board


def replayed(policy, size, seed, length):
    board = loaded(policy, Position.empty(size))
    for position in random_game(size, seed, length, SIMPLE_KO):
        make_move(board, policy, position.last_move)
        yield position, board


def liberties(cells, stone):
    return [point for point in flood(cells, stone)[1] if cells[point] == EMPTY]


@pytest.mark.parametrize(("size", "length"), [(2, 60), (4, 300), (9, 400), (19, 700)])
def test_what_is_kept_incrementally_is_right(policy, size, length):
    owners = np.zeros(CELLS, np.int8)
    for position, board in replayed(policy, size, size, length):
        assert (board["color"].tobytes(), board["key"]) == (position.cells, position.key)
        assert board["balance"] == position.cells.count(BLACK) - position.cells.count(WHITE)
        if position.move_number % (size // 4 + 1) ** 2:
            continue
        in_atari = set()
        for chain, _ in regions(position.cells, BLACK, WHITE):
            (name,) = set(board["chain"][chain])
            count = len(liberties(position.cells, name))
            assert (board["stones"][name], board["liberties"][name] & 1023) == (len(chain), count)
            in_atari.update(chain if count == 1 else ())
        weights = np.zeros(CELLS, np.int64)
        for point in np.flatnonzero(board["color"] == EMPTY):
            code = sum(position.cells[point + step] << 2 * i for i, step in enumerate(AROUND))
            code += sum((point + step in in_atari) << 16 + i for i, step in enumerate(AROUND[:4]))
            assert board["code"][point] == code
            weights[point] = policy["pattern_weights"][code]
        assert (board["weight"] == weights).all()
        assert (board["block_weight"] == weights.reshape(-1, 16).sum(1)).all()
        assert board["total_weight"] == weights.sum()
        assert count_area(board, owners) == score(position, RULES["cgos"], 0)


@pytest.mark.parametrize("size", [3, 5, 8])
def test_what_a_move_would_do_is_right(policy, size):
    for position, board in replayed(policy, size, 1, 250):
        for point in board_points(size):
            legal = position.is_legal(position.to_move, point, SIMPLE_KO)
            assert is_legal(board, point) == legal
            if not legal:
                weight = board["weight"][point] >> 32 * (position.to_move == WHITE) & 0xFFFFFFFF
                assert weight == 0 or point == board["ko"]
                continue
            after = position.play(position.to_move, point, SIMPLE_KO)
            count = len(liberties(after.cells, point))
            assert key_after(board, point) == after.key
            assert liberties_after(board, point) == min(count, 3)
            is_self_atari = count == 1 and after.prisoners == position.prisoners
            assert bool(self_atari_kind(board, point)) == is_self_atari


def replies_of(board):
    replies = new_record(REPLIES)
    colors = board["color"].copy()
    find_replies(board, replies)
    assert (board["color"] == colors).all()
    return {int(point): replies["kind"][point] for point in replies["points"][: replies["count"]]}


def position_of(size, black, white, to_move=WHITE):
    stones = [(BLACK, name) for name in black.split()] + [(WHITE, name) for name in white.split()]
    setup = [(color, parse_vertex(name, size)) for color, name in stones]
    return Position.empty(size).with_setup(setup).with_turn(to_move)


# Black's stones, White's, White's move, and then a point and the kind of reply that it is.
REPLY_CASES = [
    ("E5", "D5 E6", "E4", "F5", "EXTEND"),
    ("A1", "B2", "B1", "A2", "EXTEND_INTO_ATARI"),
    ("E5 D6 C5", "D5 E6", "E4", "D4", "CAPTURE_TO_SAVE"),
    ("B1 B2 A3", "A2 B3 C2", "C1", "A1", "CAPTURE_INTO_ATARI"),
    ("E5", "D5 E6 F4", "E4", "F5", "EXTEND_INTO_LADDER"),
    ("E5 H8", "D5 E6 F4", "E4", "F5", "EXTEND"),
    ("E5 H7", "D5 E6 F4", "E4", "F5", "EXTEND"),
    ("E5 H2", "D5 E6 F4", "E4", "F5", "EXTEND_INTO_LADDER"),
    ("D5 E6 F4", "", "E5", "E4", "CATCH_LAST"),
    ("D5 E6 F4", "H8", "E5", "E4", "NONE"),
    ("D5 E6 E4", "", "E5", "F5", "CAPTURE_LAST"),
    ("E5", "D5", "E6", "E4", "GAIN_LIBERTIES"),
    ("E5 D6 C5", "D5", "E6", "D4", "RELIEVE"),
    ("C2 D2 E1 E2", "C1 B2 C3 D3 E3 F2", "G1", "B1", "NONE"),
    ("D4 C5 E6", "D5", "D3", "E5", "WIN_RACE"),
    ("", "A2 B2 C2 D2", "D1", "B1", "NAKADE"),
    ("", "A3 B3 C2 D2 C3", "D1", "B1", "NAKADE"),
    ("", "A2 B2 C2 D2 E2", "E1", "B1", "NONE"),
    ("", "A3 B3 C3 C2", "C1", "B1", "NONE"),
]


@pytest.mark.parametrize(("black", "white", "move", "point", "kind"), REPLY_CASES)
def test_replies(policy, black, white, move, point, kind):
    found = replies_of(loaded(policy, position_of(9, black, white), move))
    assert found.get(parse_vertex(point, 9), features.NONE) == getattr(features, kind)


@pytest.mark.parametrize(
    ("black", "white", "point", "kind"),
    [
        ("", "B1", "A1", "THROW_IN"),
        ("B1 C1", "A2 B2 C2 D2 E2 E1", "D1", "DEAD_SHAPE"),
        ("B1 C1 D1", "A2 B2 C2 D2 E2 F2 F1", "E1", "BAD_SELF_ATARI"),
        ("A1 B1 A2", "A3 B3 C2 D1", "B2", "DEAD_SHAPE"),
        ("B1 C1", "", "D1", "NONE"),
    ],
)
def test_self_ataris(policy, black, white, point, kind):
    board = loaded(policy, position_of(9, black, white, BLACK))
    assert self_atari_kind(board, parse_vertex(point, 9)) == getattr(features, kind)


@pytest.mark.parametrize("color", [BLACK, WHITE])
def test_playouts_pass_rather_than_fill_a_seki_or_an_eye(policy, color):
    board, sampler, rng = loaded(policy, diagram(SEKI, color)), new_record(SAMPLER), new_record(RNG)
    drawn = {vertex(sample_move(board, policy, sampler, rng)) for _ in range(50)}
    assert drawn == {"pass"}


@pytest.mark.parametrize("length", [12, 30, 41, 55, 70])
def test_the_draw_is_the_softmax(length):
    # Flat weights, so that every branch of the draw is taken often.
    policy = new_record(POLICY)
    fill_policy(policy, shipped_weights(), playout_temperature=3)
    *_, (position, board) = replayed(policy, 7, 2, length)
    replies, weights = replies_of(board), {}
    for point in board_points(7):
        weight = float(board["weight"][point] >> 32 * (position.to_move == WHITE) & 0xFFFFFFFF)
        if weight and point != board["ko"]:
            if point in replies:
                weight *= policy["reply_boost"][replies[point]]
            elif position.last_move != PASS and point - position.last_move in AROUND:
                weight *= policy["near_boost"][AROUND.index(point - position.last_move) // 4]
            weights[point] = weight * policy["self_atari_odds"][self_atari_kind(board, point)]
    weights = {point: weight for point, weight in weights.items() if weight}
    before, sampler, rng = board["weight"].copy(), new_record(SAMPLER), new_record(RNG)
    counts = Counter(sample_move(board, policy, sampler, rng) for _ in range(20_000))
    assert counts.keys() == weights.keys()
    expected = [20_000 * weight / sum(weights.values()) for weight in weights.values()]
    assert chisquare([counts[point] for point in weights], expected).pvalue > 0.001
    assert (board["weight"] == before).all()
