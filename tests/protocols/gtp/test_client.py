import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.gtp.client import GtpClient, GtpError
from sakiyomi.protocols.process.process import (
    STDERR_TAIL_BYTES,
    EngineCrash,
    EngineFlood,
    EngineHang,
    split_command,
)
from support.mock_gtp import mock, mock_words
from support.processes import all_ended, eventually, is_alive


@pytest.mark.parametrize("manner", [{}, {"sloppy": 1}])
def test_replies_are_read_through_banners_ids_and_crlf(manner):
    with GtpClient(mock_words(name="7 先読み", dead="A1,B2", **manner)) as engine:
        assert engine.ask("name") == "7 先読み"
        assert engine.ask("final_status_list dead") == "A1\nB2"
        assert engine.ask("clear_board") == ""
        assert engine.knows("genmove") and not engine.knows("undo")
        assert is_alive(engine.pid)
    assert not is_alive(engine.pid)


def test_a_refusal_leaves_the_engine_usable():
    with GtpClient(mock()) as engine:
        with pytest.raises(GtpError, match="refused 'undo': unknown command"):
            engine.ask("undo")
        assert engine.offer("undo") is None
        assert engine.ask("name") == "Mock"


@pytest.mark.parametrize(
    ("fault", "error", "timeout"),
    [
        ("crash", EngineCrash, 60),
        ("hang", EngineHang, 0.1),
        ("drip", EngineHang, 0.1),
        ("flood-line", EngineFlood, 60),
        ("flood-lines", EngineFlood, 60),
        ("flood-reply", EngineFlood, 60),
    ],
)
def test_a_failure_ends_the_engine_and_its_child(tmp_path, fault, error, timeout):
    with GtpClient(mock(fault=fault, child=1, pids=tmp_path)) as engine:
        engine.ask("name")
        with pytest.raises(error, match="genmove black"):
            engine.ask("genmove black", timeout)
        assert all_ended(tmp_path)


def test_closing_ends_a_child_and_an_engine_that_will_not_quit(tmp_path):
    with GtpClient(mock(fault="hang", on="quit", child=1, pids=tmp_path)) as engine:
        engine.ask("name")
    assert all_ended(tmp_path)


def test_a_flood_between_commands_is_noticed():
    with GtpClient(mock(fault="flood-after", on="name")) as engine, pytest.raises(EngineFlood):
        engine.ask("name")
        assert eventually(lambda: not engine.process.healthy)
        engine.ask("clear_board")


def test_a_crash_reports_its_status_and_last_words_as_plain_text():
    with GtpClient(mock(fault="crash")) as engine, pytest.raises(EngineCrash) as caught:
        engine.ask("genmove black")
    assert "status 3" in str(caught.value) and "cheese" in str(caught.value)
    assert str(caught.value).isprintable()


def test_stderr_never_blocks_and_only_its_tail_is_kept():
    with GtpClient(mock(fault="stderr", on="name")) as engine:
        assert engine.ask("name") == "Mock"
        assert eventually(lambda: engine.process.stderr_tail.endswith("the end"))
        assert len(engine.process.stderr_tail) == STDERR_TAIL_BYTES


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (r"C:\go\new.exe --mode gtp", [r"C:\go\new.exe", "--mode", "gtp"]),
        (r'"C:\My Go\a.exe" -w="\\b c\"', [r"C:\My Go\a.exe", "-w=\\\\b c\\"]),
        ("engine $HOME #1 ; *", ["engine", "$HOME", "#1", ";", "*"]),
    ],
)
def test_commands_are_split_without_a_shell(command, words):
    assert split_command(command) == words


@pytest.mark.parametrize("command", ["", " ", '""', '"unclosed', "no-such-engine"])
def test_a_command_that_cannot_run_is_bad_input(command):
    with pytest.raises(InputError):
        GtpClient(command)
