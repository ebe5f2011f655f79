"""The cache, through real processes, on a copy of `engine/native` with two small kernels."""

import os
import shutil
import subprocess
import sys

import pytest

from support.outside import ROOT

CALLEE = "from .native.kernel import kernel\n@kernel\ndef inner():\n    return {}\n"
CALLER = """
from .callee import inner
from .native.kernel import kernel, when_compiling

@kernel(cached=True)
def outer():
    return inner() + 1

with when_compiling(lambda: print("compiled", end=" ")):
    print(outer())
"""


@pytest.fixture
def package(tmp_path):
    shutil.copytree(ROOT / "engine" / "native", tmp_path / "copied" / "native")
    (tmp_path / "copied" / "callee.py").write_text(CALLEE.format(10))
    (tmp_path / "copied" / "caller.py").write_text(CALLER)
    return tmp_path


def start(folder, cache="cache"):
    environment = {**os.environ, "XDG_CACHE_HOME": str(folder / cache)}
    command = [sys.executable, "-B", "-m", "copied.caller"]
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True)


def output(process):
    return process.communicate()[0].strip()


def test_an_edit_to_a_callee_is_not_hidden_by_the_cache(package):
    assert output(start(package)) == "compiled 11"
    assert output(start(package)) == "11"
    (package / "copied" / "callee.py").write_text(CALLEE.format(20))
    assert output(start(package)) == "compiled 21"


def test_two_starts_at_once_and_then_damage(package):
    assert [output(each)[-2:] for each in [start(package), start(package)]] == ["11", "11"]
    assert output(start(package)) == "11"
    (stored,) = (package / "cache" / "sakiyomi").rglob("*.bin")
    stored.write_bytes(stored.read_bytes()[:-100])
    assert output(start(package)) == "compiled 11"
    assert output(start(package)) == "11"


def test_a_cache_that_cannot_be_written_only_costs_time(package):
    (package / "file").write_text("")
    assert output(start(package, cache="file")) == "compiled 11"
