import re
import subprocess
import sys
from dataclasses import replace

import pytest

from sakiyomi.scripts import api
from sakiyomi.scripts.api import Engine, IllegalMoveError, InputError, Position, load_weights
from support.outside import ROOT
from support.records import KIF

pytestmark = pytest.mark.usefixtures("compiled", "compiled_shogi", "compiled_othello")
FAST = {"threads": 1, "seed": 1, "memory": 16}


def page_output(name, folder):
    """Run a page's Python outside the clone, and return what it printed and what it promises."""
    page = (ROOT / "docs" / name).read_text("utf-8")
    (folder / "page.py").write_text(
        "\n".join(re.findall(r"(?s)```python\n(.*?)```", page)), "utf-8"
    )
    done = subprocess.run([sys.executable, "page.py"], cwd=folder, capture_output=True, text=True)
    assert done.stderr == ""
    return done.stdout, "".join(re.findall(r"(?s)```text\n(.*?)```", page))


@pytest.mark.parametrize("name", ["api.md", "connect-four.md"])
def test_a_page_of_the_manual_prints_what_it_says(name, tmp_path):
    printed, promised = page_output(name, tmp_path)
    assert printed == promised != ""


def test_the_manual_lists_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in api.__all__ if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("start", [Position.go(5), Position.shogi(), Position.othello()], ids=repr)
def test_a_seeded_search_repeats_and_its_lines_are_legal(start):
    first, second = (Engine(start.game, **FAST).search(start, playouts=200) for _ in range(2))
    assert first == second and 190 <= sum(each.visits for each in first) <= 200
    assert {each.move for each in first} <= set(start.legal_moves())
    assert start.play(*first[0].line).game == start.game and start.to_move == "black"


def test_weights_may_be_loaded_and_changed_first():
    start, shipped = Position.othello().play("f5"), load_weights("othello")
    blind = replace(
        shipped, arrays={**shipped.arrays, "evaluation": 0 * shipped.arrays["evaluation"]}
    )
    usual, loaded, changed = (
        Engine("othello", weights=weights, **FAST).search(start, playouts=50)
        for weights in (None, shipped, blind)
    )
    assert usual == loaded != changed
    with pytest.raises(InputError, match="for 'othello', not 'go'"):
        Engine("go", weights=shipped)


def test_a_finished_game_has_no_moves():
    over = Position.othello("X" * 63 + "- O")
    assert over.is_over() and over.legal_moves() == Engine("othello", **FAST).search(over) == []


def test_a_record_gives_its_positions(tmp_path):
    (tmp_path / "a").write_text(KIF, "utf-8")
    positions = Position.read(tmp_path / "a")
    assert len(positions) == 7 and str(positions[1]) == str(Position.shogi().play("7g7f"))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Position.go(9).play("E5", "e5"), IllegalMoveError, "occupied"),
        (lambda: Position.go(9).play("pass", "pass", "E5"), IllegalMoveError, "is over"),
        (lambda: Position.go(9).play("i5"), InputError, "no column I"),
        (lambda: Position.go(20), InputError, "size"),
        (lambda: Position.go(komi=float("nan")), InputError, "komi"),
        (lambda: Position.shogi("9/9"), InputError, "invalid SFEN"),
        (lambda: Position.read("none"), InputError, "none: no such file"),
        (lambda: Engine("chess"), InputError, "not 'chess'"),
        (lambda: Engine("go", colour=1), InputError, "unknown setting"),
        (lambda: Engine("go", **FAST).search(Position.shogi()), InputError, "plays go"),
        (lambda: Engine("go", **FAST).search(Position.go(), playouts=0), InputError, "playouts"),
    ],
)
def test_bad_input_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()
