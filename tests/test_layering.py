"""Imports run one way, the core names no game, and each folder can be seen at a glance."""

import ast
import re
import sys
import tomllib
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
STUDIES = ("bench", "reproduce", "train")
# The API's `Search` is for a user's own game, which has no player. The others are for ranks.
SEARCHER_MAKERS = {
    ("scripts", "api"),
    ("scripts", "cli", "distributed"),
    ("protocols", "mpi", "searcher"),
}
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


def adapter_nodes(*kinds):
    """Yield (file, node) for the protocols and commands, less those that study the search."""
    for file, path in FILES.items():
        if file[0] in ("protocols", "scripts") and file[1] not in STUDIES:
            nodes = ast.walk(ast.parse(path.read_text("utf-8")))
            yield from ((file, node) for node in nodes if isinstance(node, kinds))


def test_no_adapter_reaches_through_a_player():
    assert not {file for file, node in adapter_nodes(ast.Attribute) if node.attr == "searcher"}
    pairs = (*files_imported("protocols"), *files_imported("scripts"))
    importers = {file for file, other in pairs if other[-1] == "searcher"}
    assert {file for file in importers if file[1] not in STUDIES} == SEARCHER_MAKERS


def test_no_adapter_has_an_untyped_player():
    for file, node in adapter_nodes(ast.arg, ast.AnnAssign, ast.FunctionDef):
        assert not re.match(r"(self\.|def )?_?player(: |\(.*\) -> )Any\b", ast.unparse(node)), file


def test_no_adapter_builds_a_modules_name():
    for file, call in adapter_nodes(ast.Call):
        if ast.unparse(call.func).endswith(("import_module", "__import__")):
            assert isinstance(call.args[0], ast.Constant) or file == ("scripts", "main"), file


def test_no_adapter_compares_a_games_name():
    for file, node in adapter_nodes(ast.Compare, ast.MatchValue):
        sides = [node.left, *node.comparators] if isinstance(node, ast.Compare) else [node.value]
        values = {getattr(each, "value", None) for s in sides for each in getattr(s, "elts", [s])}
        is_format = file[1] == "records" or file[-1] == "series"  # a file states its game
        is_usi_or_nboard_go = file[1] in ("usi", "nboard") and values & GAMES == {"go"}
        assert not values & GAMES or is_format or is_usi_or_nboard_go, (file, node.lineno)


def test_no_folder_is_crowded():
    counts = Counter(file[:-1] for file in FILES if file[-1] != "__init__")
    assert not {folder: count for folder, count in counts.items() if count > MOST_FILES}


def test_every_package_is_installed():
    """setuptools finds all that is below the mapped folders, unless it is given a list."""
    build = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    assert build["package-dir"] == {f"sakiyomi.{file[0]}": file[0] for file in FILES}
    assert "packages" not in build
    assert all((*file[:-1], "__init__") in FILES for file in FILES)
