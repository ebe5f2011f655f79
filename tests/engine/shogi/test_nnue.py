"""The network: packed positions, its gradient, and that play and training compute the same."""

import math

import cshogi
import numpy as np
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.games import load_weights_of
from sakiyomi.engine.learning.nnue_training import POLICY_WEIGHT, Fit
from sakiyomi.engine.models.checks import checked_arrays
from sakiyomi.engine.native.kernel import new_record
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.shogi.board.board import BOARD
from sakiyomi.engine.shogi.features import FEATURE_SETS, NETWORK_SET, NETWORK_SHAPES, SCORE_SCALE
from sakiyomi.engine.shogi.game import load_root
from sakiyomi.engine.shogi.rules.notation import move_name
from sakiyomi.engine.shogi.rules.position import Position
from sakiyomi.engine.shogi.rules.sfen import START, parse_sfen
from sakiyomi.engine.shogi.rules.situation import Situation
from sakiyomi.engine.shogi.training.king_piece import position_of
from sakiyomi.engine.shogi.training.nnue import (
    RESULT_SHARE,
    STATIC_ROW,
    NnueFit,
    count_damaged,
    records_of,
    shuffled,
)
from sakiyomi.engine.shogi.training.packed import PACKED, packed_move, unpack
from sakiyomi.weights.format import shipped_files
from support.shogi import packed_game, random_positions, shipped, shogi_player


def records(seed, plies=150):
    return np.frombuffer(b"".join(packed_game(seed, plies)), PACKED).copy()


def trainer(threads=1):
    made = NnueFit([], [], 1, 0.001, threads, 0, print)
    made.start_from(shipped())
    return made


def value(player, position, state=None):
    state = player.searcher.new_workspace()[0] if state is None else state
    return load_root(player.searcher.root, state, position)


@pytest.mark.parametrize("seed", range(4))
def test_packed_positions_are_read_as_cshogi_wrote_them(seed):
    board = new_record(BOARD)
    for record, (position, theirs) in zip(records(seed), random_positions(seed), strict=True):
        assert unpack(record, board)
        assert position_of(board) == position
        if len(theirs.legal_moves):
            assert move_name(packed_move(record)) == cshogi.move_to_usi(max(theirs.legal_moves))
            record["mirrored"] = True
            assert unpack(record, board)
            after = position_of(board).play(packed_move(record))
            record["mirrored"] = False
            cells = np.frombuffer(position.play(packed_move(record)).cells, np.uint8)
            assert after.cells == cells.reshape(9, 9)[::-1].tobytes()


@pytest.mark.parametrize(
    "sfen",
    [
        "lnsgkgsn1/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1",
        "4k4/9/1pppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1",
        "4k4/9/ppppppppp/9/9/9/PPPPPPPP1/1B5R1/LNSGKG1NL b Gsp 1",
    ],
)
def test_a_handicaps_pieces_are_in_nobodys_hand(sfen):
    record, board = np.zeros(1, cshogi.PackedSfenValue), new_record(BOARD)
    cshogi.Board(sfen).to_psfen(record["sfen"][0])
    assert unpack(record.view(PACKED)[0], board)
    assert position_of(board) == parse_sfen(sfen)


def test_a_record_with_no_move_teaches_its_score_alone():
    player, record = shogi_player(quiescence=False), records(0)[:1]  # a piece stands on square 0
    record["move"], record["score"], record["result"] = 0, 1200, -1
    fit = Fit.of(trainer().find_gradients(record))
    chance = 1 / (1 + math.exp(-value(player, START) / SCORE_SCALE))
    assert fit.error == pytest.approx(1 / (1 + math.exp(-2)) - chance, abs=0.001)
    assert fit.log_likelihood == 0


@pytest.mark.parametrize("moves", [(0, 0), (1, 1), (0, 1)])
def test_static_records_are_marked_only_among_searched_ones(moves):
    data = records(3)[1:3]
    data["move"] *= np.array(moves, np.uint16)
    rows = gradient_of(trainer(), data)["rows"].reshape(NETWORK_SHAPES["rows"])
    assert rows.any()
    assert rows[STATIC_ROW].any() == (moves == (0, 1))


def test_damaged_records_are_counted_and_skipped():
    noise = np.frombuffer(np.random.default_rng(0).bytes(40 * 5000), PACKED).copy()
    assert count_damaged(noise) == 5000
    flipped = np.repeat(records(1)[100:101], 320)
    flipped.view(np.uint8).reshape(320, 40)[np.arange(320), np.arange(320) // 8] ^= (
        1 << np.arange(320) % 8
    ).astype(np.uint8)
    assert 100 < count_damaged(flipped) < 256
    learner = trainer()
    learner.find_gradients(np.concatenate([noise, flipped]))
    learner.trainer.descend(0.001)
    checked_arrays(FEATURE_SETS, NETWORK_SET, learner.arrays())


@pytest.mark.parametrize("sizes", [[1], [7, 9], [1000, 0, 333]])
def test_an_epoch_has_every_record_once(sizes):
    parts = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    batches = [
        records_of(parts, runs) for runs in shuffled(sum(sizes), 64, np.random.default_rng(1))
    ]
    assert sorted(np.concatenate(batches)) == list(range(sum(sizes)))


@pytest.mark.parametrize("seed", range(3))
def test_remembered_sums_give_what_fresh_ones_do_and_either_colour_the_same(seed):
    player = shogi_player(quiescence=False)
    state = player.searcher.new_workspace()[0]
    for position, _ in random_positions(seed):
        cells, hands = np.frombuffer(position.cells, np.uint8), position.hands
        turned = np.where(cells, cells ^ 16, 0)[::-1].tobytes()
        image = Position(turned, hands[8:] + hands[:8], 1 - position.to_move)
        assert value(player, position, state) == value(player, image)


def test_play_and_training_compute_the_same_value_and_priors():
    player, learner, values = shogi_player(quiescence=False, mate_plies=0), trainer(), 0
    for record, (position, _) in list(zip(records(7), random_positions(7), strict=True))[::2]:
        fit = Fit.of(learner.find_gradients(np.array([record])))
        alone = Position(position.cells, position.hands, position.to_move)
        priors = {move.move: move.prior for move in player.analyze(Situation(alone), Budget(1))}
        assert len(priors) == len(position.legal_moves())
        temperature = player.settings["prior_temperature"]
        share = priors[packed_move(record)] ** temperature / sum(
            p**temperature for p in priors.values()
        )
        assert math.log(share) == pytest.approx(fit.log_likelihood, abs=0.01)
        if fit.error:
            target = 0.5 + (1 - RESULT_SHARE) * (1 / (1 + math.exp(-record["score"] / 600)) - 0.5)
            chance = 1 / (1 + math.exp(-value(player, alone) / SCORE_SCALE))
            assert abs(chance - target) == pytest.approx(fit.error, abs=0.001)
            values += 1
    assert values > 10


def gradient_of(learner, data):
    learner.find_gradients(data)
    return learner.trainer.gradients[0].copy()


@pytest.mark.parametrize("name", NETWORK_SHAPES)
def test_the_gradient_is_the_slope_of_the_loss(name):
    """One quiet position, with a target of one half, so that the fit tells both losses."""
    learner, data = trainer(), records(3)[1:2]
    data["score"] = 0

    def loss():
        fit = Fit.of(learner.find_gradients(data))
        assert fit.error
        pull = POLICY_WEIGHT if name == "rows" else name != "value"
        return -math.log(0.25 - fit.error**2) / 2 - pull * fit.log_likelihood

    slopes, weights = gradient_of(learner, data)[name], learner.network[name]
    for index in np.argsort(-abs(slopes))[:200:40][: np.count_nonzero(slopes)]:
        weights[index] += 0.001
        higher = loss()
        weights[index] -= 0.002
        assert (higher - loss()) / 0.002 == pytest.approx(slopes[index], rel=0.03, abs=0.003)
        weights[index] += 0.001


def test_a_games_gradient_is_the_sum_of_its_positions():
    learner, data = trainer(), records(5)
    data["move"] = 80 << 7 | 81  # no move is learned, and no capture hides a value
    whole = gradient_of(learner, data)["rows"]
    parts = sum(gradient_of(learner, data[at : at + 1])["rows"] for at in range(len(data)))
    assert abs(whole).max() > 0.01
    assert abs(whole - parts).max() < 1e-3 * abs(whole).max()


@pytest.mark.parametrize(
    ("file", "values", "priors"),
    [("shogi.npz", 0, 1), ("shogi-ratings.npz", 1, 0), ("shogi-network.npz", 1, 1)],
)
def test_a_users_own_tables_or_ratings_take_over_from_the_network(file, values, priors):
    player = shogi_player()
    player.use_weights(load_weights_of("shogi", shipped_files("shogi")[0].with_name(file)))
    root = player.searcher.root
    assert (root["network_values"], root["network_priors"]) == (values, priors)
    assert player.analyze(Situation(START), Budget(300))[0].visits > 10


@pytest.mark.parametrize("bad", [np.full(512, np.nan, np.float32), np.zeros(511, np.float32), None])
def test_a_network_is_checked_before_a_kernel_sees_it(bad):
    with pytest.raises(InputError, match=r"network\.value"):
        checked_arrays(FEATURE_SETS, NETWORK_SET, shipped() | {"network.value": bad})
