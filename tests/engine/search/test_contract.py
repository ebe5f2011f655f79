"""The checks that every game on the core must pass. A new game adds a line to GAMES."""

import random
from functools import partial

import numpy as np
import pytest

from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.native.kernel import kernel
from sakiyomi.engine.othello.rules import position as othello_rules
from sakiyomi.engine.othello.rules import situation as othello
from sakiyomi.engine.search import contract
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.tree import ROOT_NODE, children
from support.boards import go_player
from support.daifugo import daifugo_searcher
from support.othello import othello_player
from support.shogi import shogi_player
from support.tiny_games import guess_searcher, heap_searcher


def go_searcher(size, rules, **changes):
    player = go_player(**changes)
    player.load(Situation(Position.empty(size), 0.5, RULES[rules]))
    return player.searcher


def othello_searcher(preset, **changes):
    player = othello_player(preset, **changes)
    player.load(othello.Situation(othello_rules.Position()))
    return player.searcher


GAMES = {
    "heap": (partial(heap_searcher, 40), 2),
    "heap for five": (partial(heap_searcher, 40, seats=5, rave=100, fpu=0.5), 5),
    "guess": (guess_searcher, 5),
    "go 7x7": (partial(go_searcher, 7, "chinese"), 2),
    "go 3x3": (partial(go_searcher, 3, "cgos"), 2),
    "go by territory": (partial(go_searcher, 5, "japanese"), 2),
    "othello plain": (partial(othello_searcher, "plain"), 2),
    "othello best": (partial(othello_searcher, "best", playout_moves=2), 2),
    "daifugo": (daifugo_searcher, 5),
    "shogi best": (lambda **changes: shogi_player(leaf_depth=1, **changes).searcher, 2),
    "shogi by cutoff": (lambda **changes: shogi_player("qs-cutoff-diff", **changes).searcher, 2),
}
pytestmark = pytest.mark.parametrize(("make", "seats"), GAMES.values(), ids=GAMES)


@kernel
def step(root, state, sim, move, start, finish):
    """Begin or play, then list the moves or evaluate. Return the seat and the count."""
    if start:
        contract.begin(root, state, sim)
    else:
        contract.play(root, state, move)
    seat, count = contract.seat_to_move(root, state), contract.list_moves(root, state, sim)
    if finish or count == 0:
        contract.evaluate(root, state, sim)
    return seat, count


def read_only_part(root):
    return [root[name].tobytes() for name in root.dtype.names if name != "table"]


def walk(tree, index=ROOT_NODE):
    yield index
    for child in children(tree, index):
        yield from walk(tree, child)


def shape(tree, index=ROOT_NODE):
    node = tree.nodes[index]
    below = [(tree.amaf[child].item(), shape(tree, child)) for child in children(tree, index)]
    return node[["move", "visits", "reward", "prior", "seat", "proven", "pending"]].item(), below


def test_random_games_keep_the_contract(make, seats):
    searcher, rng = make(), random.Random(1)
    state, sim = searcher.new_workspace()
    before = read_only_part(searcher.root)
    for game in range(20):
        move = 0
        for ply in range(500):
            finish = ply == (game if game % 2 else 499)
            sim["rewards"] = -1
            seat, count = step(searcher.root, state, sim, move, ply == 0, finish)
            if finish or count == 0:
                break
            moves, priors = sim["moves"][:count].tolist(), sim["priors"][:count]
            assert 0 <= seat < seats
            assert len(set(moves)) == count <= contract.MAX_MOVES
            assert (np.isfinite(priors) & (priors > 0)).all()
            move = rng.choice(moves)
        rewards = sim["rewards"][:seats]
        assert ((rewards >= 0) & (rewards <= 1)).all()
        # Daifugo's five places are worth 1, 0.75, 0.5, 0.25 and 0.
        assert rewards.sum() == pytest.approx(2.5 if make is daifugo_searcher else 1)
    assert read_only_part(searcher.root) == before


@pytest.mark.parametrize("threads", [1, 4])
def test_every_playout_is_counted_once(make, seats, threads):
    searcher = make(threads=threads)
    moves = searcher.search(Budget(playouts=3000))
    assert searcher.simulations == sum(move.visits for move in moves) == 3000
    assert sum(move.prior for move in moves) == pytest.approx(1, abs=1e-4)
    nodes = searcher.tree.nodes
    for index in walk(searcher.tree):
        below = nodes[list(children(searcher.tree, index))]
        assert nodes[index]["pending"] == 0
        assert 0 <= nodes[index]["reward"] <= nodes[index]["visits"] + 1e-6
        assert below["visits"].sum() <= nodes[index]["visits"] or nodes[index]["is_shared"]


def test_a_seed_repeats_exactly(make, seats):
    first, again, other = (make(seed=seed).search(Budget(playouts=1500)) for seed in (5, 5, 6))
    assert first == again != other


def test_advancing_keeps_the_subtree_whole(make, seats):
    searcher = make()
    best = searcher.search(Budget(playouts=3000))[0]
    tree = searcher.tree
    (index,) = (i for i in children(tree, ROOT_NODE) if tree.nodes[i]["move"] == best.move)
    before = shape(tree, index)
    searcher.advance([best.move])
    assert shape(tree) == before if before[1] else tree.nodes[ROOT_NODE]["visits"] == 0
    assert tree.counters["used"] == len(set(walk(tree)))
    searcher.advance([-7])
    assert tree.counters["used"] == 1


def test_the_search_goes_on_in_a_full_arena(make, seats):
    searcher = make(memory=1, threads=2, expand_threshold=1)
    moves = searcher.search(Budget(playouts=20_000))
    assert sum(move.visits for move in moves) == 20_000
    assert max(walk(searcher.tree)) < len(searcher.tree.nodes)
    assert searcher.tree.nodes.nbytes + searcher.tree.amaf.nbytes <= 1 << 20
