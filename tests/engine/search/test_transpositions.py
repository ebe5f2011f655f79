"""Shared children, in a game where nearly every position has many orders of moves."""

import pytest

from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.compaction import prune
from sakiyomi.engine.search.contract import REST
from sakiyomi.engine.search.tree import ROOT_NODE, children, move_nodes
from support.tiny_games import PASS, heap_moves, heap_searcher, mover_wins_after


def positions_in(tree, stones, passed=False, seat=0):
    """Map each node that a line reaches to its position, and check its moves on the way."""
    found, waiting = {}, [(ROOT_NODE, (stones, passed, seat))]
    while waiting:
        index, position = waiting.pop()
        if index in found:
            assert found[index] == position
            continue
        found[index] = stones, passed, seat = position
        for child in children(tree, index):
            move = int(tree.nodes[child]["move"])
            assert tree.nodes[child]["seat"] == seat
            assert move == REST or move in heap_moves(stones, passed)
            after = stones - move, passed or move == PASS, seat ^ (move != 2)
            waiting.append((child, position if move == REST else after))
    return found


def lines_below(tree, index, depth):
    nodes = [(tree.nodes[child], child) for child in children(tree, index) if depth]
    return [
        (n["move"], n["visits"], n["reward"], lines_below(tree, at, depth - 1)) for n, at in nodes
    ]


@pytest.mark.parametrize("changes", [{}, {"threads": 3}, {"branching": 1}, {"minimax": 0.5}])
@pytest.mark.parametrize("stones", [5, 16, 24, 27])
def test_shared_proofs_are_right(stones, changes):
    searcher = heap_searcher(stones, solver=True, transpositions=True, **changes)
    moves = searcher.search(Budget(seconds=60))
    assert searcher.solved
    assert moves[0].value == any(mover_wins_after(stones, False, move.move) for move in moves)
    for move in moves:
        assert not move.proven or move.value == mover_wins_after(stones, False, move.move)


def test_each_position_is_expanded_once():
    searcher = heap_searcher(30, transpositions=True)
    searcher.search(Budget(playouts=20_000))
    positions = positions_in(searcher.tree, 30)
    assert len(positions) == searcher.tree.counters["used"]
    assert len(positions) == 1 + sum(
        len(heap_moves(stones, passed))
        for stones, passed, _ in {at for n, at in positions.items() if children(searcher.tree, n)}
    )


def test_a_node_that_has_caught_up_has_its_childrens_mean():
    searcher = heap_searcher(12, transpositions=True)
    searcher.search(Budget(playouts=20_000))
    nodes, checked = searcher.tree.nodes, 0
    for node in nodes[(nodes["is_shared"] == 1) & (nodes["visits"] > 100)]:
        below = nodes[node["first_child"] :][: node["child_count"]]
        if below["visits"].sum() <= node["visits"]:
            mean = below["reward"].sum() / below["visits"].sum()
            mean = mean if below["seat"][0] == node["seat"] else 1 - mean
            assert node["reward"] / node["visits"] == pytest.approx(mean, abs=0.03)
            checked += 1
    assert checked > 3


@pytest.mark.parametrize("branching", [0, 1])
@pytest.mark.parametrize("line", [(1,), (3, 1), (1, 3), (3, 3, 1), (1, 1, 3)])
def test_a_kept_subtree_is_whole_and_is_still_found(line, branching):
    searcher = heap_searcher(60, transpositions=True, branching=branching)
    searcher.search(Budget(playouts=3000))
    tree, index = searcher.tree, ROOT_NODE
    for move in line:
        index = next(n for n in move_nodes(tree, index) if tree.nodes[n]["move"] == move)
    before, position = lines_below(tree, index, 5), (60 - sum(line), False, len(line) % 2)
    searcher.advance(line)
    assert before and lines_below(tree, ROOT_NODE, 5) == before
    assert len(positions_in(tree, *position)) == tree.counters["used"]
    searcher.root["stones"], _, searcher.root["seat"] = position
    searcher.search(Budget(playouts=20_000))
    assert len(positions_in(tree, *position)) == tree.counters["used"] < 1200


def test_pruning_leaves_no_node_with_anothers_children():
    searcher = heap_searcher(300, transpositions=True, threads=2)
    for _ in range(4):
        searcher.search(Budget(playouts=5000))
        used = int(searcher.tree.counters["used"])
        prune(searcher.tree)
        assert len(positions_in(searcher.tree, 300)) == searcher.tree.counters["used"] < used


def test_a_new_tree_finds_nothing_of_the_old():
    searcher = heap_searcher(40, transpositions=True)
    searcher.search(Budget(playouts=3000))
    searcher.forget()
    searcher.root["stones"] = 33
    searcher.search(Budget(playouts=3000))
    assert len(positions_in(searcher.tree, 33)) == searcher.tree.counters["used"]
