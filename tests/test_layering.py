"""Imports run one way, and the core names no game."""

import ast
import re
import sys

import pytest

from support.outside import ROOT

GAMES = {"go", "shogi", "othello", "daifugo"}
ALLOWED = {
    "engine": {"engine"},
    "protocols": {"protocols", "engine"},
    "scripts": {"scripts", "protocols", "engine", "weights"},
    "weights": {"weights"},
}


def imports(folder):
    """Yield (file, whether it is the project's, the imported name's parts)."""
    files = sorted((ROOT / folder).rglob("*.py"))
    assert files
    for file in files:
        package = file.relative_to(ROOT).parts[:-1]
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((file, False, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = package[: len(package) + 1 - node.level] if node.level else ()
                module = node.module.split(".") if node.module else []
                yield from ((file, node.level > 0, [*base, *module, a.name]) for a in node.names)


@pytest.mark.parametrize("folder", ALLOWED)
def test_imports_run_one_way(folder):
    for file, is_ours, parts in imports(folder):
        assert parts[0] in ALLOWED[folder] if is_ours else parts[0] != "sakiyomi", file
        assert folder == "scripts" or parts[0] != "click", file


def test_weights_depend_on_numpy_alone():
    outside = {parts[0] for _, is_ours, parts in imports("weights") if not is_ours}
    assert outside - sys.stdlib_module_names == {"numpy"}


def test_only_a_game_imports_itself():
    for file, is_ours, parts in imports("engine"):
        assert not is_ours or parts[1] not in GAMES or parts[1] in file.parts, file


@pytest.mark.parametrize("folder", ["native", "search", "learning"])
def test_the_core_names_no_game(folder):
    for file in (ROOT / "engine" / folder).glob("*.py"):
        assert not re.search(r"\b(Go|[Ss]hogi|[Oo]thello|[Dd]aifugo)\b", file.read_text("utf-8"))


def test_every_package_is_installed():
    declared = set(re.findall(r'"sakiyomi\.([\w.]+)"', (ROOT / "pyproject.toml").read_text()))
    folders = {file.parent for top in ALLOWED for file in (ROOT / top).rglob("*.py")}
    assert {".".join(folder.relative_to(ROOT).parts) for folder in folders} <= declared
