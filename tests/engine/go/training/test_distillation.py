from dataclasses import replace

import numpy as np
import pytest

from sakiyomi.engine.go.convnet.inputs import ENEMY_STONE, LAST_MOVE, OWN_STONE, TERRITORY
from sakiyomi.engine.go.rules.points import BLACK, WHITE, board_points, point_at
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.go.training.distillation.labels import label, turned
from sakiyomi.engine.go.training.distillation.positions import SHARD, Labeller, shard_size
from sakiyomi.engine.go.training.examples import Replayer
from sakiyomi.scripts.cli.options import make_player
from support.boards import random_game
from support.networks import RandomNetwork


def player(path):
    return make_player("go", weights=path, threads=1, memory=16)


@pytest.fixture(scope="module")
def teacher(tmp_path_factory):
    return player(RandomNetwork().write(tmp_path_factory.mktemp("teacher")))


def test_every_board_size_gets_shards():
    sizes = [shard_size(number) for number in range(75)]
    assert set(sizes) == set(range(2, 20))
    assert sizes.count(19) == 30


def test_a_label_shows_the_board_as_it_lies_whichever_way_the_teacher_saw_it(teacher):
    position = [*random_game(7, 3, 31)][-1]
    points = np.reshape(board_points(7), (7, 7))
    cells = np.frombuffer(position.cells, np.int8)[points]
    found, outputs = label(teacher, Situation(position), 5)
    assert ((found["planes"] >> OWN_STONE & 1) == (cells == WHITE)).all()
    assert ((found["planes"] >> ENEMY_STONE & 1) == (cells == BLACK)).all()
    assert ((found["planes"] >> LAST_MOVE & 1) == (points == position.last_move)).all()
    assert found["ownership"] == pytest.approx(-127 * outputs.ownership[points])


def test_turning_moves_the_inputs_and_the_answers_together(teacher):
    position = Position.empty(5).with_setup([(BLACK, point_at(1, 0))])
    found, _ = label(teacher, Situation(position), 0)
    labels = turned(np.repeat(found, 100), np.random.default_rng(0))
    stones = labels["planes"] >> OWN_STONE & 1 == 1
    assert len(np.unique(stones, axis=0)) == 8
    for name in ("logits", "ownership"):
        assert (labels[name][stones] == found[name][4, 1]).all()


@pytest.mark.parametrize("size", [2, 7])
def test_a_shard_is_varied_and_depends_on_its_seed_alone(teacher, size):
    game = Replayer().legal_part(Position.empty(7), [*random_game(7, 1, 20)][-1].moves())
    labeller = Labeller(teacher, teacher if size == 2 else None)
    first, again = (labeller.shard(size, [game] * 400, np.random.default_rng(5)) for _ in range(2))
    assert len(first) == SHARD and (first == again).all()
    assert 0 < first["numbers"][:, TERRITORY].mean() < 1
    assert len(np.unique(first["numbers"], axis=0)) > 50


@pytest.mark.parametrize("channels", [32, 72])
def test_the_kernels_read_from_the_file_what_pytorch_computes(tmp_path, channels):
    pytest.importorskip("torch", reason="needs the train extra")
    from sakiyomi.engine.go.training.distillation.fit import StudentFit
    from sakiyomi.engine.go.training.distillation.student import Student

    student, rng, path = Student(3, channels), np.random.default_rng(1), tmp_path / "a.bin.gz"
    arrays = {
        name: each.numpy() + rng.normal(0, 0.15 if each.any() else 0.3, each.shape) / each.dim()
        for name, each in student.weights.items()
    }
    path.write_bytes(student.to_bytes(arrays))
    kernels, game = player(path), Situation(Position.empty(11))
    game = replace(game, rules=replace(game.rules, ko="simple"))  # so that a void game counts
    positions = random_game(11, 2, 60)
    labels = np.array([label(kernels, replace(game, position=at), 0)[0] for at in positions])
    fit = StudentFit(Student.read(path), [labels], 1, 4, 0.01, 0, 1)
    found = fit.measure(labels)
    assert found.policy < 1e-3 and found.win_rate < 0.01 and found.ownership < 0.02
    assert StudentFit(student, [labels], 1, 4, 0.01, 0, 1).measure(labels).policy > 5e-3
