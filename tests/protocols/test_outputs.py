import os
import stat

import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.outputs import Output


@pytest.fixture
def ours(tmp_path):
    return Output(tmp_path / "a.sgf", "analyze").write(b"first")


def test_a_command_replaces_its_own_output(ours):
    assert Output(ours, "analyze").write(b"second") == ours
    assert ours.read_bytes() == b"second"


def test_any_other_file_is_refused_unless_forced(ours):
    def assert_refused(path, writer):
        with pytest.raises(InputError, match=f"{path.name}.*--force"):
            Output(path, writer)

    assert_refused(ours, "train")
    copy = ours.with_name("kept.sgf")
    copy.write_bytes(b"first")
    assert_refused(copy, "analyze")
    ours.write_bytes(b"first, and a note")
    assert_refused(ours, "analyze")
    Output(ours, "analyze", force=True)
    assert_refused(ours, "analyze")  # that run wrote nothing
    Output(ours, "analyze", force=True).write(b"second")
    assert ours.read_bytes() == b"second"
    with pytest.raises(InputError, match="not a regular file"):
        Output(ours.parent, "analyze", force=True)


def test_a_file_that_is_empty_or_read_whole_needs_no_receipt(tmp_path):
    file = tmp_path / "results.json"
    file.touch()
    Output(file).write(b"one")
    with pytest.raises(InputError):
        Output(file, resumed=b"other")
    assert Output(file, resumed=b"one").write(b"one, two") == file


def test_a_change_during_the_work_loses_neither(ours, caplog):
    output = Output(ours, "analyze")
    ours.write_bytes(b"theirs")
    output.remove()
    assert output.write(b"second") == output.write(b"third") == ours.with_name("a-2.sgf")
    assert (ours.read_bytes(), output.path.read_bytes()) == (b"theirs", b"third")
    assert "a-2.sgf" in caplog.text


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_link_and_the_mode_are_kept(ours):
    link = ours.with_name("link.sgf")
    link.symlink_to(ours.name)
    ours.chmod(0o640)
    Output(link, "analyze").write(b"second")
    assert link.is_symlink()
    assert (ours.read_bytes(), stat.S_IMODE(ours.stat().st_mode)) == (b"second", 0o640)
