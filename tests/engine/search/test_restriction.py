"""Keeping a search to some of the root's moves, on threads and on ranks."""

import pytest

from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.distributed.costs import Costs
from sakiyomi.engine.search.distributed.simulator import SimulatedSearcher
from sakiyomi.engine.search.searcher import Searcher
from support.tiny_games import HEAP, mover_wins_after, settings

COSTS = Costs(0.2, 0.2, 1, 20, message=1, kilobyte=0.1, latency=2)


@pytest.fixture(params=["threads", "ranks"])
def searcher(request):
    chosen = settings(solver=True, branching=1, threads=2)
    is_threaded = request.param == "threads"
    made = (
        Searcher(HEAP, chosen)
        if is_threaded
        else SimulatedSearcher(HEAP, chosen, "mp-mcts", 4, COSTS)
    )
    for name, value in {"stones": 30, "seats": 2, "most": 3}.items():
        made.root[name] = value
    return made


def visits(searcher, playouts=500, **restriction):
    searcher.restrict(**restriction)
    return {move.move: move.visits for move in searcher.search(Budget(playouts))}


@pytest.mark.parametrize(
    ("allowed", "avoided", "searched"),
    [
        ([1, 3, 77], [], {1, 3}),
        ([], [1, 3], {0, 2}),
        ([1, 3], [3], {1}),
        ([77], [], {0, 1, 2, 3}),
        ([], [0, 1, 2, 3], {0, 1, 2, 3}),
    ],
)
def test_a_restriction_holds_whatever_was_searched_before(searcher, allowed, avoided, searched):
    visits(searcher)
    assert set(visits(searcher, allowed=allowed, avoided=avoided)) == searched
    assert set(visits(searcher)) == {0, 1, 2, 3}


def test_the_tree_is_kept_under_the_same_restriction(searcher):
    visits(searcher, allowed=[1, 3])
    searcher.advance([])
    assert sum(visits(searcher, allowed=[3, 1]).values()) == 1000


@pytest.mark.parametrize("allowed", [[], [2]])
def test_the_tree_below_is_unrestricted(searcher, allowed):
    visits(searcher, allowed=[2])
    searcher.root["stones"] -= 2
    searcher.advance([2])
    found = visits(searcher, allowed=allowed)
    assert set(found) == {2} if allowed else sum(found.values()) > 900


def test_a_proof_is_of_the_allowed_moves(searcher):
    searcher.root["stones"] = 3
    assert mover_wins_after(3, False, 3) and not mover_wins_after(3, False, 1)
    searcher.restrict([1])
    (move,) = searcher.search(Budget(500))
    assert (move.move, move.proven, move.value) == (1, True, 0)
