import shutil
import signal
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from sakiyomi.engine.go.convnet.model_file import read_model
from sakiyomi.engine.go.training.distillation import positions
from sakiyomi.scripts.train import checkpoint
from sakiyomi.scripts.train.command import train
from sakiyomi.scripts.train.go import distill, shards
from sakiyomi.weights import load_weights
from support.networks import RandomNetwork

SMALL = "--blocks=2 --channels=32"


def invoke(options):
    teacher = "--teacher=random-v8.bin.gz --positions=2000 --labels=labels"
    return CliRunner().invoke(
        train,
        f"go distill {teacher} --epochs=0.2 --batch=8 --threads=1 {options}",
        catch_exceptions=False,
    )


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    """A folder with a teacher, its labels on small boards, and a student."""
    pytest.importorskip("torch", reason="needs the train extra")
    folder, earlier = tmp_path_factory.mktemp("distill"), signal.getsignal(signal.SIGTERM)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(distill, "HELD_OUT_SIZES", (5,))
        patch.setattr(distill, "shard_size", lambda number: 5 + number % 2)
        patch.chdir(folder)
        RandomNetwork().write(folder)
        done = invoke(f"{SMALL} -o first.bin.gz")
        assert done.exit_code == 0, done.output
        yield folder, done
    signal.signal(signal.SIGTERM, earlier)


@pytest.fixture
def folder(trained, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(trained[0], tmp_path / "copy"))


def losses(done):
    rows = [line.split() for line in done.stdout.splitlines() if line.startswith("5x5")]
    return [float(row[3]) for row in rows]


def test_training_goes_on_from_where_the_file_left_off(trained, folder):
    done = invoke("--weights=first.bin.gz --positions=3000 -o second.bin.gz")
    before, after = losses(done)
    assert [before] == losses(trained[1]) and after < before
    assert str(read_model(Path("second.bin.gz"))["name"]) == "sakiyomi-b2c32-s1040"
    assert len([*Path("labels").iterdir()]) == 4


def test_a_resumed_run_ends_as_a_whole_one_and_labels_nothing_again(folder, monkeypatch):
    class Bar(checkpoint.tqdm):
        def update(self):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.delattr(positions.Labeller, "rows")
    with monkeypatch.context() as patch:
        patch.setattr(checkpoint, "tqdm", Bar)
        assert invoke(f"{SMALL} -o cut.bin.gz").exit_code == 130
    assert not Path("cut.bin.gz").exists()
    assert "Resuming" in invoke(f"{SMALL} -o cut.bin.gz").stderr
    assert Path("cut.bin.gz").read_bytes() == Path("first.bin.gz").read_bytes()


@pytest.mark.parametrize(("rate", "cause"), [(1, "no better"), (1000, "diverged")])
def test_a_bad_run_leaves_good_weights_alone(folder, rate, cause):
    good = Path("first.bin.gz").read_bytes()
    done = invoke(f"--weights=first.bin.gz -o first.bin.gz --force --rate={rate}")
    assert done.exit_code == 1 and cause in done.stderr
    assert Path("first.bin.gz").read_bytes() == good


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o mine.npz", "must end in .bin.gz"),
        ("-o random-v8.bin.gz --force", "which is the teacher"),
        ("--weights=random-v8.bin.gz", "only a network that `distill` wrote"),
        ("--weights=first.bin.gz --blocks=3", "has its own size"),
        ("--teacher=first.bin.gz", "made with other teacher"),
        ("--teacher=labels/0-0.npz", "not a KataGo network"),
        ("--positions=1000000000", "too many for the memory"),
    ],
)
def test_bad_options_are_refused(folder, options, cause):
    done = invoke(options)
    assert done.exit_code == 1 and cause in done.stderr


def test_a_gpu_that_is_out_of_memory_gets_advice(folder, monkeypatch):
    import torch

    def rows(*_):
        raise torch.OutOfMemoryError

    monkeypatch.setattr(positions.Labeller, "rows", rows)
    done = invoke(f"{SMALL} --seed=1")
    assert done.exit_code == 1 and "CUDA_VISIBLE_DEVICES" in done.stderr


def test_a_damaged_shard_is_named_and_kept(folder):
    path = Path("labels/0-1.npz")
    stored = load_weights("go", path)
    labels = stored.arrays["labels"].copy()
    labels["lead"][7] = float("nan")
    for content in (path.read_bytes()[:-50], replace(stored, arrays={"labels": labels}).to_bytes()):
        path.write_bytes(content)
        done = invoke(SMALL)
        assert done.exit_code == 1 and str(path) in done.stderr
        assert path.read_bytes() == content


def test_the_first_version_of_a_shard_is_read():
    folder = shards.ShardFolder(Path(__file__).parent, {"teacher": "a", "games": "b"}, 1)
    (labels,) = folder.labels([shards.Shard("distillation-v1", 2, [])], [], None, "").values()
    assert labels["planes"].shape == (1000, 2, 2) and labels["lead"].any()


def test_without_pytorch_the_message_has_the_install_line(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(distill, "find_spec", lambda name: None)
    earlier = signal.getsignal(signal.SIGTERM)
    done = invoke("")
    signal.signal(signal.SIGTERM, earlier)
    assert done.exit_code == 1 and "pip install -e '.[train]'" in done.stderr
