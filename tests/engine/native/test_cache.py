"""The cache, through real processes, on a copy of `engine/native` with two small kernels."""

import ast
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sakiyomi.engine.native.cache import files_used
from support.outside import ROOT, SAKIYOMI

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
CORE = """
from numba.extending import overload
from .native.kernel import kernel

supplied = []
def stand_in(): ...
overload(stand_in)(lambda: (lambda inner: lambda: inner())(supplied[0]))

@kernel(cached=True)
def outer(root):
    return stand_in()
"""
GAME = """
import numba
from .callee import inner
from .core import outer, supplied
from .native.cache import bind
from .native.kernel import when_compiling

supplied.append(inner)
bind(numba.int64, [inner.py_func])
with when_compiling(lambda: print("compiled", end=" ")):
    print(outer(0))
"""


@pytest.fixture
def package(tmp_path):
    shutil.copytree(ROOT / "engine" / "native", tmp_path / "copied" / "native")
    for name in ("errors.py", "files.py"):
        shutil.copy(ROOT / "engine" / name, tmp_path / "copied")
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


def test_an_edit_to_a_file_that_is_not_used_compiles_nothing(package):
    assert output(start(package)) == "compiled 11"
    (package / "copied" / "other.py").write_text(CALLEE.format(20))
    assert output(start(package)) == "11"


def test_an_edit_to_a_bound_function_is_not_hidden_by_the_cache(package):
    """The core calls a game's kernels without importing them."""
    (package / "copied" / "core.py").write_text(CORE)
    (package / "copied" / "caller.py").write_text(GAME)
    assert [output(start(package)) for _ in range(2)] == ["compiled 10", "10"]
    (package / "copied" / "callee.py").write_text(CALLEE.format(20))
    assert output(start(package)) == "compiled 20"


def test_the_key_sees_every_import_that_python_does():
    for path in (ROOT / "engine").rglob("*.py"):
        package = ".".join(["sakiyomi", *path.relative_to(ROOT).parent.parts])
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.level:
                name = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                module = importlib.import_module(name)
                members = [getattr(module, alias.name, None) for alias in node.names]
                modules = [module, *(each for each in members if isinstance(each, type(ast)))]
                assert {Path(each.__file__).resolve() for each in modules} <= files_used(path)


@pytest.mark.parametrize("game", ["daifugo", "go", "othello", "shogi"])
def test_a_game_uses_no_other_game_and_no_training(game):
    files = files_used(ROOT / "engine" / game / "game.py")
    folders = {name for file in files for name in file.relative_to(ROOT).parts}
    assert game in folders
    assert folders.isdisjoint(
        {"daifugo", "go", "othello", "shogi", "training", "learning"} - {game}
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on a file's size")
def test_compile_fails_on_a_full_disk(tmp_path):
    import resource

    done = subprocess.run(
        [SAKIYOMI, "compile", "daifugo"],
        env={**os.environ, "XDG_CACHE_HOME": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert "can't write the cache" in done.stderr
    assert not [file for file in tmp_path.rglob("*") if file.is_file()]
