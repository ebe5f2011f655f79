"""The evaluation, static exchange and quiescence."""

import numpy as np
import pytest

from sakiyomi.engine.native.kernel import new_record
from sakiyomi.engine.shogi.board.board import BOARD
from sakiyomi.engine.shogi.board.exchange import exchange
from sakiyomi.engine.shogi.evaluation.king_piece import (
    EVALUATION,
    MATE,
    advance,
    fill_evaluation,
    refresh,
    static_value,
)
from sakiyomi.engine.shogi.game import ROOT, STATE, load_root
from sakiyomi.engine.shogi.rules.notation import parse_move
from sakiyomi.engine.shogi.rules.position import Position
from sakiyomi.engine.shogi.rules.sfen import START, parse_sfen
from sakiyomi.engine.shogi.training import king_piece as training
from support.shogi import random_positions, shipped, state_at


def loaded(arrays):
    evaluation = new_record(EVALUATION)
    fill_evaluation(evaluation, arrays)
    return evaluation


def frames_at(evaluation, position):
    frames = state_at(position)["frames"]
    for view in (0, 1):
        refresh(evaluation, frames[0]["board"], view)
    return frames


def board_at(evaluation, position):
    return frames_at(evaluation, position)[0]["board"]


@pytest.mark.parametrize("seed", range(4))
def test_the_running_sums_and_key_equal_fresh_ones_and_the_trainers(seed):
    evaluation = loaded(shipped())
    board = board_at(evaluation, START)
    for position, _ in list(random_positions(seed))[1:]:
        advance(evaluation, board, position.last_move)
        fresh = board_at(evaluation, position)
        assert all((board[name] == fresh[name]).all() for name in ("sums", "key", "sets", "kings"))
        (known,) = training.values(shipped(), training.table_entries(np.array([fresh], BOARD)))
        assert static_value(evaluation, board) == pytest.approx(known, abs=1)


def test_turning_or_mirroring_the_board_changes_nothing():
    evaluation = loaded(shipped())
    for position, _ in list(random_positions(5))[::10]:
        cells, hands = np.frombuffer(position.cells, np.uint8), position.hands
        turned = np.where(cells, cells ^ 16, 0)[::-1].tobytes()
        images = [
            Position(turned, hands[8:] + hands[:8], 1 - position.to_move),
            Position(cells.reshape(9, 9)[::-1].tobytes(), hands, position.to_move),
        ]
        assert (
            len({static_value(evaluation, board_at(evaluation, p)) for p in [position, *images]})
            == 1
        )


@pytest.mark.parametrize(
    ("sfen", "move", "gain"),
    [
        ("k8/9/9/9/4p4/9/9/4R4/K8 b - 1", "5h5e", 200),
        ("k8/9/9/4g4/4p4/9/9/4R4/K8 b - 1", "5h5e", 200 - 2200),
        ("k8/9/9/4g4/4p4/4P4/9/4R4/K8 b - 1", "5f5e", 200),  # the gold had better not take back
        ("k8/4r4/9/4g4/4p4/4P4/9/4R4/K8 b - 1", "5f5e", 0),  # unless its rook stands behind
        ("9/9/9/4k4/4p4/4G4/4L4/9/K8 b - 1", "5f5e", 200),  # a king takes nothing that is guarded
        ("k8/9/9/4g4/9/9/9/9/K8 b S 1", "S*5e", -1100),
        ("k8/9/9/8P/9/9/9/9/K8 b - 1", "1d1c+", 500),
    ],
)
def test_static_exchange(sfen, move, gain):
    assert exchange(state_at(parse_sfen(sfen))["frames"][0]["board"], parse_move(move)) == gain


@pytest.mark.parametrize(
    ("sfen", "standing", "quiet"),
    [
        ("k8/9/9/9/4s4/9/9/4R4/K8 b - 1", 550, 1650),
        ("k8/9/9/4g4/4s4/9/9/4R4/K8 b - 1", -50, -50),
        ("k8/9/9/9/9/9/4n4/9/3K1R3 b - 1", 650, -650),  # a fork: the rook goes for a knight
        ("4k4/4G4/4P4/9/9/9/9/9/4K4 w - 1", -700, -MATE),
    ],
)
def test_quiescence(sfen, standing, quiet):
    evaluation = loaded(training.material_only())
    root, state = new_record(ROOT), new_record(STATE)
    root["evaluation"], root["quiescence"] = evaluation, True
    assert load_root(root, state, parse_sfen(sfen)) == quiet
    assert static_value(evaluation, root["board"]) == standing


def test_training_recovers_a_teachers_tables():
    evaluation = loaded(shipped())
    games = [[board_at(evaluation, p) for p, _ in random_positions(seed, 80)] for seed in range(60)]
    seen, unseen = (
        training.table_entries(np.array([b for g in part for b in g], BOARD))
        for part in (games[10:], games[:10])
    )
    fitted = training.fit_evaluation(seen, training.values(shipped(), seen))
    errors = [
        np.std(training.values(arrays, unseen) - training.values(shipped(), unseen))
        for arrays in (fitted, training.material_only())
    ]
    assert errors[0] < 0.85 * errors[1]
