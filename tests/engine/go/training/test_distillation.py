from dataclasses import replace

import numpy as np
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.go.convnet.inputs import HAS_ADVANTAGE, OWN_STONE, TERRITORY
from sakiyomi.engine.go.convnet.model_file import GLOBALS, read_model
from sakiyomi.engine.go.convnet.records import STATE
from sakiyomi.engine.go.rules.handicap import fixed_handicap
from sakiyomi.engine.go.rules.points import PASS, board_points
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.go.training.distillation import games
from sakiyomi.engine.go.training.distillation.labels import VALUES, Inputs, labelled
from sakiyomi.engine.go.training.distillation.positions import SHARD, Labeller, packed, shard_size
from sakiyomi.engine.go.training.distillation.teachers.cpu import KernelNetwork
from sakiyomi.engine.go.training.examples import Replayer
from sakiyomi.engine.native.kernel import new_record
from sakiyomi.scripts.cli.options import make_player
from support.networks import RandomNetwork


@pytest.fixture(scope="module")
def teacher_file(tmp_path_factory):
    return RandomNetwork().write(tmp_path_factory.mktemp("teacher"))


@pytest.fixture(scope="module")
def teacher(teacher_file):
    return KernelNetwork(read_model(teacher_file))


@pytest.fixture(scope="module")
def torch():
    return pytest.importorskip("torch", reason="needs the train extra")


def shards(labeller, size, seeds, records=()):
    return np.array([*labeller.rows(size, records, [[seed] for seed in seeds])]).T.copy()


def random_positions(start, rules, count):
    """A game without passes, which on a small board is full of captures and kos."""
    rng, position, strict = np.random.default_rng(2), start, replace(rules, suicide=False)
    for _ in range(count):
        yield position
        points = rng.permutation(board_points(start.size)).tolist()
        legal = [at for at in points if position.is_legal(position.to_move, at, strict)]
        if not legal:
            return
        position = position.play(position.to_move, legal[0], rules)


def test_every_board_size_gets_shards():
    sizes = [shard_size(number) for number in range(75)]
    assert set(sizes) == set(range(2, 20))
    assert sizes.count(19) == 30


@pytest.mark.parametrize(
    ("name", "stones", "komi"),
    [
        *[(name, 0, 6.5 if name == "japanese" else 7.5) for name in games.RULE_SHARES],
        ("chinese", 3, 0.5),
        ("japanese", 3, 0.5),
    ],
)
def test_a_label_is_what_the_player_says_of_that_game(teacher_file, teacher, name, stones, komi):
    player = make_player("go", weights=teacher_file, threads=1, memory=16)
    game, state, start = new_record(games.GAME), new_record(STATE), Position.empty(7)
    start = start.with_handicap(fixed_handicap(7, stones)) if stones else start
    names = [each for each, share in games.RULE_SHARES.items() for _ in range(share)]
    inputs = Inputs(np.zeros((1, 7, 7), np.int32), np.zeros((1, GLOBALS), np.float32))
    for number, position in enumerate(random_positions(start, RULES[name], 120)):
        starts, moves = packed([Replayer().legal_part(start, position.moves())])
        games.begin(game, state, 7, starts[0], moves, games.TERMS[names.index(name)])
        forgets = number % 5 == 4
        games.describe(game, state, forgets, inputs.planes.reshape(-1), inputs.numbers[0])
        seen = position.with_setup(()) if forgets else position
        right = player.raw(Situation(seen, komi, RULES[name]), 0).evaluation
        (found,), points = teacher(inputs), list(board_points(7))
        assert found["logits"].ravel() == pytest.approx(right["logits"][points], abs=1)
        assert found["pass_logit"] == pytest.approx(right["logits"][PASS], abs=1)
        assert found["ownership"].ravel() == pytest.approx(right["ownership"][points], abs=1)
        for value in VALUES:
            assert found[value] == pytest.approx(right[value], abs=1e-3)
    assert sum(position.prisoners) > 5


def test_an_overflow_never_becomes_a_label():
    inputs = Inputs(np.ones((1, 2, 2), np.int32), np.zeros((1, GLOBALS), np.float32))
    with pytest.raises(InputError, match="overflow"):
        labelled(inputs, np.full((1, 15), np.nan), np.ones(3))


def test_a_move_lands_where_the_teacher_saw_it_under_any_symmetry(teacher):
    def plays_contact(inputs):
        labels = teacher(inputs)
        labels["logits"], labels["pass_logit"] = -30_000, -30_000
        stones = inputs.planes >> OWN_STONE & 3  # of either colour
        touches_one = np.roll(stones, 1, 1) + np.roll(stones, 1, 2)
        labels["logits"][:, 1:, 1:][touches_one[:, 1:, 1:] > 0] = 30_000
        return labels

    rows = Labeller(plays_contact, None).rows(5, [], [[seed] for seed in range(200)])
    boards = [next(rows) for _ in range(3)][-1]["planes"] >> OWN_STONE & 3
    pairs = [np.argwhere(board) for board in boards if np.count_nonzero(board) == 2]
    assert np.mean([np.abs(first - second).sum() == 1 for first, second in pairs]) > 0.7


@pytest.mark.parametrize("size", [2, 7])
def test_a_shard_is_varied_and_depends_on_its_seed_alone(teacher, size):
    start = Position.empty(7)
    *_, last = random_positions(start, RULES["chinese"], 20)
    records = [Replayer().legal_part(start, last.moves())] * 400
    labeller = Labeller(teacher, teacher if size == 2 else None)
    (first,), (other, again) = (shards(labeller, size, each, records) for each in ([5], [4, 5]))
    assert len(first) == SHARD and (first == again).all() and (first != other).any()
    assert 0 < first["numbers"][:, TERRITORY].mean() < 1
    assert 0 < first["numbers"][:, HAS_ADVANTAGE].mean() < 0.1
    assert len(np.unique(first["numbers"], axis=0)) > 50


@pytest.mark.parametrize("version", [8, 11, 16])
def test_pytorch_labels_as_the_kernels_do(torch, tmp_path, version):
    from sakiyomi.engine.go.training.distillation.fit import best_device
    from sakiyomi.engine.go.training.distillation.teachers.gpu import TorchNetwork

    path = RandomNetwork(version).write(tmp_path)
    network = TorchNetwork(path, best_device())
    (shard,) = shards(Labeller(KernelNetwork(read_model(path)), None), 6, [0])
    for right in shard.reshape(4, -1):  # on a GPU, the later ones are replays
        found = network(Inputs(right["planes"].copy(), right["numbers"].copy()))
        limits = {"logits": 15, "pass_logit": 15, "ownership": 3, "win": 0.01, "lead": 0.5}
        for name, limit in limits.items():
            assert np.abs(found[name].astype(float) - right[name]).max() <= limit


def test_turning_moves_the_inputs_and_the_answers_together(torch, teacher):
    from sakiyomi.engine.go.training.distillation.loss import as_bytes, fields_of

    planes = np.ones((8, 5, 5), np.int32)
    planes[:, 4, 1] |= 1 << OWN_STONE
    labels = teacher(Inputs(planes, np.zeros((8, GLOBALS), np.float32)))
    fields = fields_of(as_bytes(labels), 5, torch.arange(8))
    stones = fields["planes"] >> OWN_STONE & 1 == 1
    assert len(stones.unique(dim=0)) == 8
    for name in ("logits", "ownership"):
        assert (fields[name][stones] == labels[name][0, 4, 1]).all()
    assert fields["lead"].tolist() == labels["lead"].tolist()


@pytest.mark.parametrize("channels", [32, 72])
def test_the_kernels_read_from_the_file_what_pytorch_computes(torch, tmp_path, channels):
    from sakiyomi.engine.go.training.distillation.fit import StudentFit
    from sakiyomi.engine.go.training.distillation.student import Student

    student, rng, path = Student(3, channels), np.random.default_rng(1), tmp_path / "a.bin.gz"
    arrays = {
        name: each.numpy() + rng.normal(0, 0.15 if each.any() else 0.3, each.shape) / each.dim()
        for name, each in student.weights.items()
    }
    path.write_bytes(student.to_bytes(arrays))
    (shard,) = shards(Labeller(KernelNetwork(read_model(path)), None), 11, [0])
    labels = shard[shard["numbers"][:, TERRITORY] == 1][:100]  # where a void game counts
    fit = StudentFit(Student.read(path), [labels], 1, 4, 0.01, 0, 1)
    found = fit.measure(labels)
    assert found.policy < 1e-3 and found.win_rate < 0.01 and found.ownership < 0.02
    assert StudentFit(student, [labels], 1, 4, 0.01, 0, 1).measure(labels).policy > 5e-3


def test_replayed_graphs_train_as_plain_calls_do(torch, teacher, monkeypatch):
    if not torch.cuda.is_available():
        pytest.skip("needs a CUDA GPU")
    from sakiyomi.engine.go.training.distillation import fit
    from sakiyomi.engine.go.training.distillation.student import Student

    labels = [shards(Labeller(teacher, None), size, [0])[0] for size in (5, 6)]

    def losses():
        fitting = fit.StudentFit(Student(2, 32), labels, 3000, 64, 0.01, 0, 1)
        before = fitting.measure(labels[0]).loss
        list(fitting.take())
        return before, fitting.measure(labels[0]).loss

    before, replayed = losses()
    monkeypatch.setattr(fit, "Graphed", lambda call, on: lambda *a: call(*(t.to(on) for t in a)))
    assert before - replayed == pytest.approx(before - losses()[1], rel=0.05) and replayed < before
