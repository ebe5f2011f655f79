import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.go.rules.points import BLACK, parse_vertex
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.protocols.gtp import katago
from support.networks import RandomNetwork
from support.outside import peer


@pytest.fixture
def network(tmp_path_factory):
    return RandomNetwork().write(tmp_path_factory.mktemp("network"))


def test_each_search_starts_afresh_and_nothing_is_logged(tmp_path, monkeypatch, network):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    seconds = iter([0, 2] * 2)
    monkeypatch.setattr(katago, "perf_counter", lambda: next(seconds))
    rules = Situation(Position.empty(9)).rules
    situation = Situation(Position.empty(9).play(BLACK, parse_vertex("E5", 9), rules))
    with katago.fair_katago(peer("katago"), network, None, 10) as client:
        assert [katago.fresh_rate(client, situation) for _ in range(2)] == [5, 5]
    assert not list(tmp_path.iterdir())


def test_a_file_that_katago_refuses_gets_one_line(tmp_path):
    started = katago.fair_katago(peer("katago"), tmp_path / "missing.bin.gz", 1, None)
    with pytest.raises(InputError, match=r"KataGo: .*exited"), started:
        pass
