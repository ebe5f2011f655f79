import pickle
import random
import re
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from sakiyomi.scripts import api
from sakiyomi.scripts.api import Engine, IllegalMoveError, InputError, Position, load_weights
from support.outside import ROOT
from support.records import KIF
from support.tiny_games import HEAP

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


FORKING = """
import multiprocessing, threading, time
from sakiyomi.scripts.api import Engine, Position

start = Position.go(9)
engines = {seed: Engine("go", threads=1, memory=8, seed=seed) for seed in (1, None)}
busy = Engine("go", threads=2, memory=8)

def search(engine):
    return tuple(engine.search(start, playouts=100))

def in_child(_):
    new = Engine("go", threads=2, memory=8)
    assert search(new) and search(busy)
    return search(engines[1]), search(engines[None])

assert all(each.search(start.play("E5"), playouts=9) for each in engines.values())
searching = threading.Thread(target=lambda: busy.search(start, seconds=0.5))
searching.start()
time.sleep(0.1)
with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
    (seeded, one), (again, other) = pool.map_async(in_child, range(2), 1).get(60)
    pool.close()
    pool.join()
assert seeded == again == search(engines[1]) and one != other
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork")
def test_engines_work_in_forked_processes():
    subprocess.run([sys.executable, "-c", FORKING], check=True, timeout=120)


@pytest.mark.parametrize("start", [Position.go(), Position.shogi(), Position.othello()], ids=repr)
def test_a_long_game_can_be_sent_to_another_process(start):
    rng, position = random.Random(1), start
    for _ in range(400):
        if moves := position.legal_moves():
            position = position.play(rng.choice(moves))
    copy = pickle.loads(pickle.dumps(position))
    assert (str(copy), copy.legal_moves()) == (str(position), position.legal_moves())


def test_the_rules_are_the_positions():
    japanese = Position.go(5, rules="japanese")
    named, unnamed = Engine("go", rules="japanese", resign=0, **FAST), Engine("go", **FAST)
    assert named.search(japanese, playouts=50) == unnamed.search(japanese, playouts=50)
    with pytest.raises(InputError, match="rules are japanese, but the position's are not"):
        named.search(Position.go(5))


def test_numpy_numbers_will_do():
    given = Position.go(np.int64(9), komi=np.float32(6.5), handicap=np.int8(2))
    assert str(given) == str(Position.go(9, komi=6.5, handicap=2))


@pytest.mark.parametrize("wrong", [object(), [1], b"x", True, 1j], ids=lambda x: type(x).__name__)
@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (Position, "board"),
        *((Position.go, name) for name in ("size", "komi", "handicap", "rules")),
        (Position.shogi, "sfen"),
        (Position.othello, "board"),
        (Position.read, "path"),
        (lambda move: Position.go().play(move), "move"),
        (Engine, "game"),
        *((partial(Engine, "go"), name) for name in ("preset", "weights", "threads")),
        (lambda position: Engine("othello", **FAST).search(position), "position"),
        (load_weights, "game"),
        (partial(load_weights, "go"), "path"),
        *((partial(replace, api.Weights("", "", "", {})), name) for name in ("game", "arrays")),
        *((partial(replace, HEAP), name) for name in ("root", "state", "play", "solve")),
        (api.Search, "game"),
        *((lambda **limit: api.Search(HEAP).run(**limit), n) for n in ("playouts", "seconds")),
        (api.layout, "cells"),
        (lambda function: api.kernel(function), "function"),
        (partial(api.random_below, bound=2), "rng"),
    ],
)
def test_an_argument_of_a_wrong_type_is_named(call, argument, wrong):
    with pytest.raises((InputError, api.WeightsError), match=argument):
        call(**{argument: wrong})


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
        (lambda: Engine("go", Resign=0.1), InputError, "resign has no effect"),
        (lambda: Engine("shogi", ponder=True), InputError, "ponder has no effect"),
        (lambda: api.Search(HEAP, reuse_tree=True), InputError, "reuse_tree has no effect"),
        (lambda: Engine("go", colour=1), InputError, "unknown setting"),
        (lambda: Engine("go", **FAST).search(Position.shogi()), InputError, "plays go"),
        (lambda: Engine("go", **FAST).search(Position.go(), playouts=0), InputError, "playouts"),
    ],
)
def test_bad_input_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_setting_that_a_network_ignores_gets_a_warning():
    with pytest.warns(UserWarning, match="ignores mercy"):
        Engine("go", mercy=0.5, **FAST)


@pytest.mark.parametrize(
    ("game", "start"),
    [("go", partial(Position.go, 9)), ("shogi", Position.shogi), ("othello", Position.othello)],
)
def test_rave_leaves_best_a_choice_of_moves(game, start):
    _, second, *_ = Engine(game, rave=1000, **FAST).search(start(), playouts=300)
    assert second.visits > 1
