"""Imports run one way, the core names no game, and each folder can be seen at a glance."""

import ast
import re
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter

import pytest

from support.outside import ROOT

GAMES = {"go", "shogi", "othello", "daifugo"}
ALLOWED = {
    "engine": {"engine", "weights"},
    "protocols": {"protocols", "engine"},
    "scripts": {"scripts", "protocols", "engine", "weights"},
    "weights": {"weights"},
}
REGISTRY = ("engine", "games")
MOST_FILES = 20
# Each file by its path's parts, such as ("engine", "go", "game").
FILES = {
    file.relative_to(ROOT).with_suffix("").parts: file
    for top in ALLOWED
    for file in sorted((ROOT / top).rglob("*.py"))
}


@cache
def imports(folder):
    """Return (file, whether it is the project's, the imported name's parts), in functions too."""
    found = []
    for file in (file for file in FILES if file[0] == folder):
        for node in ast.walk(ast.parse(FILES[file].read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found += [(file, False, tuple(alias.name.split("."))) for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                base = file[: -node.level] if node.level else ()
                module = node.module.split(".") if node.module else []
                found += [(file, node.level > 0, (*base, *module, a.name)) for a in node.names]
    assert found
    return found


def files_imported(folder):
    """Yield (file, the project's file that it imports)."""
    for file, is_ours, parts in imports(folder):
        if is_ours:
            candidates = parts, (*parts, "__init__"), parts[:-1], (*parts[:-1], "__init__")
            yield file, next(each for each in candidates if each in FILES)


@pytest.mark.parametrize("folder", ALLOWED)
def test_imports_run_one_way(folder):
    for file, is_ours, parts in imports(folder):
        assert parts[0] in ALLOWED[folder] if is_ours else parts[0] != "sakiyomi", file
        assert folder == "scripts" or parts[0] != "click", file


@pytest.mark.parametrize("folder", ALLOWED)
def test_no_files_import_each_other(folder):
    order = TopologicalSorter()
    for file, imported in files_imported(folder):
        order.add(file, imported)
    order.prepare()  # raises CycleError, which names the files


def test_weights_depend_on_numpy_alone():
    outside = {parts[0] for _, is_ours, parts in imports("weights") if not is_ours}
    assert outside - sys.stdlib_module_names == {"numpy"}


def test_only_a_game_imports_itself():
    for file, imported in files_imported("engine"):
        assert imported[1] not in GAMES or imported[1] == file[1] or file == REGISTRY, file


def test_only_the_registry_imports_weights_or_names_all_games():
    assert {file for file, other in files_imported("engine") if other[0] == "weights"} == {REGISTRY}
    texts = {file: path.read_text("utf-8") for file, path in FILES.items() if file[0] == "engine"}
    words = {file: set(re.findall("[a-z]+", text.lower())) for file, text in texts.items()}
    assert {file for file in words if words[file] >= GAMES} == {REGISTRY}


def test_play_imports_no_training():
    for file, imported in files_imported("engine"):
        if {"training", "learning"} & set(imported):
            assert {"training", "learning"} & set(file), (file, imported)


@pytest.mark.parametrize("folder", ["native", "search", "models", "learning"])
def test_the_core_names_no_game(folder):
    for file in (ROOT / "engine" / folder).rglob("*.py"):
        assert not re.search(r"\b(Go|[Ss]hogi|[Oo]thello|[Dd]aifugo)\b", file.read_text("utf-8"))


def test_importing_a_package_loads_none_of_its_files():
    """Otherwise a handshake could wait for numba."""
    for folder in ("engine", "protocols", "scripts"):
        assert not [file for file, _ in files_imported(folder) if file[-1] == "__init__"]


def test_no_folder_is_crowded():
    counts = Counter(file[:-1] for file in FILES if file[-1] != "__init__")
    assert not {folder: count for folder, count in counts.items() if count > MOST_FILES}


def test_every_package_is_installed():
    declared = set(re.findall(r'"sakiyomi\.([\w.]+)"', (ROOT / "pyproject.toml").read_text()))
    assert {".".join(file[:-1]) for file in FILES} == declared
