import gzip
import random
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.go.convnet.model_file import read_model
from support.networks import RandomNetwork


def refusal(path):
    with pytest.raises(InputError) as caught:
        read_model(path)
    assert str(caught.value).startswith(str(path))
    assert str(caught.value).isprintable()
    return str(caught.value)


def test_text_binary_and_unpacked_files_give_the_same_network(tmp_path):
    files = [RandomNetwork(15, is_text=is_text).write(tmp_path) for is_text in (False, True)]
    (tmp_path / "a.txt").write_bytes(gzip.decompress(files[1].read_bytes()).replace(b"\n", b"\r\n"))
    binary, *others = map(read_model, [*files, tmp_path / "a.txt"])
    assert (binary["name"], *binary["multipliers"][:3]) == ("random-v15", 21, 22, 23)
    for other in others:
        assert np.array_equal(other["packed"], binary["packed"])


@pytest.mark.parametrize("version", [7, 17])
def test_another_version_is_named(version, tmp_path):
    assert f"version {version}," in refusal(RandomNetwork(version).write(tmp_path))


@pytest.mark.parametrize("is_text", [False, True])
def test_a_file_cut_short_is_refused(is_text, tmp_path):
    path = RandomNetwork(is_text=is_text).write(tmp_path)
    whole = path.read_bytes()
    for length in (0, 5, 100, len(whole) // 2, len(whole) - 1):
        path.write_bytes(whole[:length])
        assert "cut short" in refusal(path)


def test_a_changed_byte_is_refused(tmp_path):
    path, rng = RandomNetwork().write(tmp_path), random.Random(0)
    whole = path.read_bytes()
    for at in rng.sample(range(10, len(whole)), 20):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :])
        refusal(path)


def test_a_changed_word_is_refused_or_harmless(tmp_path):
    network, rng, refused = RandomNetwork(16), random.Random(0), 0
    parts = network.parts
    words = [at for at, part in enumerate(parts) if part.strip().isdigit()]
    for at in rng.sample(words, 80):
        word = rng.choice([b"0", b"2", b"-1", b"33", b"99999999999", b"nan", b"\x1b", b""])
        network.parts = [*parts[:at], word + b"\n", *parts[at + 1 :]]
        try:
            read_model(network.write(tmp_path))
        except InputError as error:
            refused += str(error).isprintable()
    assert refused >= 60


def test_a_weight_that_is_no_number_is_refused(tmp_path):
    network = RandomNetwork()
    network.parts[-2] = network.parts[-2][:-4] + np.float32("nan").tobytes()
    assert "no number" in refusal(network.write(tmp_path))


def test_a_network_too_large_for_the_memory_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=100_000))
    assert "too large for the memory" in refusal(RandomNetwork().write(tmp_path))
