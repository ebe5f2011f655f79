"""The ranks' handlers on the simulated network, against games whose exact values are known."""

import numpy as np
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.distributed import ALGORITHMS
from sakiyomi.engine.search.distributed.costs import Costs
from sakiyomi.engine.search.distributed.shard import child_key, home_rank
from sakiyomi.engine.search.distributed.simulator import SimulatedSearcher
from sakiyomi.engine.search.tree import ROOT_NODE, children
from support.tiny_games import HEAP, heap_searcher, mover_wins_after, settings

COSTS = Costs(0.2, 0.2, 1, 20, message=1, kilobyte=0.1, latency=2)


def ranks_on_heap(stones, algorithm="mp-mcts", ranks=4, seats=2, costs=COSTS, **changes):
    searcher = SimulatedSearcher(HEAP, settings(**changes), algorithm, ranks, costs)
    for name, value in {"stones": stones, "seats": seats, "most": 3}.items():
        searcher.root[name] = value
    return searcher


def root_edges(searcher):
    return searcher.tree.nodes[children(searcher.tree, ROOT_NODE)]


def assert_agreed(searcher, key, edges):
    """Each edge must say just what its node, on another rank, does."""
    assert not edges["pending"].any()
    for edge in edges[edges["visits"] > 0]:
        below = child_key(key, int(edge["move"]))
        nodes = searcher.entries([below])[0]["node"]
        fields = ["visits", "reward", "seat", "pending"]
        assert nodes[0][fields].item() == edge[fields].item()
        assert nodes[1:]["visits"].sum() <= edge["visits"]
        assert_agreed(searcher, below, nodes[1:])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("virtual_reward", ["loss", "thompson", "none"])
@pytest.mark.parametrize(("ranks", "job_playouts", "seats"), [(1, 1, 2), (5, 3, 2), (64, 1, 5)])
def test_every_result_is_counted_once(algorithm, virtual_reward, ranks, job_playouts, seats):
    changes = {"virtual_reward": virtual_reward, "job_playouts": job_playouts}
    searcher = ranks_on_heap(20, algorithm, ranks, seats, **changes)
    searcher.search(Budget(playouts=1001))
    assert searcher.simulations == root_edges(searcher)["visits"].sum() == 1001
    searcher.search(Budget(seconds=0.004 / ranks**0.5))  # this one is stopped with jobs under way
    assert 1001 < 1001 + searcher.simulations == root_edges(searcher)["visits"].sum()
    assert_agreed(searcher, searcher.root_key, root_edges(searcher))


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"ucb": 0, "puct": 3, "fpu_drop": 0.1, "minimax": 0.3},
        {"ucb": 0.5, "rave": 50, "fpu": 0.5, "widening": 5},
    ],
    ids=["ucb1", "minimax", "rave"],
)
def test_one_job_under_tds_uct_builds_the_tree_of_one_thread(style):
    thread = heap_searcher(25, **style)
    ranks = ranks_on_heap(25, "tds-uct", ranks=1, jobs_per_rank=1, **style)
    assert ranks.search(Budget(playouts=3000)) == thread.search(Budget(playouts=3000))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("stones", [6, 7, 9])
def test_a_winning_move_is_found_through_passes_and_repeated_turns(algorithm, stones):
    best = ranks_on_heap(stones, algorithm, ranks=8).search(Budget(playouts=60_000))[0]
    assert mover_wins_after(stones, False, best.move)
    assert best.value > 0.9


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("stones", [1, 4, 8, 11])
def test_proofs_cross_ranks_and_end_the_search(algorithm, stones):
    searcher = ranks_on_heap(stones, algorithm, solver=True)
    moves = searcher.search(Budget(seconds=60))
    assert searcher.solved
    assert searcher.seconds < 1
    assert moves[0].proven
    assert all(m.value == mover_wins_after(stones, False, m.move) for m in moves if m.proven)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_forced_move_in_a_kept_tree_stops_on_time(algorithm):
    searcher = ranks_on_heap(60, algorithm, ranks=2, widening=1e9, widening_start=1)
    searcher.search(Budget(playouts=500))
    assert np.count_nonzero(root_edges(searcher)["visits"]) == 1
    searcher.search(Budget(seconds=0.001))
    assert searcher.seconds < 0.0015


def test_a_history_spares_reports():
    reports = {}
    for algorithm in ALGORITHMS:
        searcher = ranks_on_heap(12, algorithm, ranks=16)
        searcher.search(Budget(playouts=30_000))
        reports[algorithm] = searcher.reports
    assert max(reports["tds-df-uct"], reports["mp-mcts"]) < 0.8 * reports["tds-uct"]
    assert reports["tds-df-uct"] != reports["mp-mcts"]


def test_a_seed_repeats_exactly_on_1024_ranks():
    def run(seed):
        searcher = ranks_on_heap(60, ranks=1024, seed=seed, jobs_per_rank=2)
        return searcher.search(Budget(seconds=0.01)), searcher.seconds, searcher.messages

    assert run(1) == run(1) != run(2)


def test_the_virtual_clock_adds_up_the_costs():
    alone = ranks_on_heap(30, ranks=1, depth_limit=1, costs=Costs(1, 10, 1000, 100))
    alone.search(Budget(playouts=50))
    # Each passes the root and a leaf. The first expands the root while seven others wait for that.
    assert alone.seconds * 1e6 == pytest.approx(50 * (2 * 1 + 10 + 100) + 1000 + 7)
    assert alone.messages == 0


def test_ranks_add_speed_and_latency_takes_it_away():
    def simulations(ranks, latency):
        searcher = ranks_on_heap(60, ranks=ranks, costs=Costs(0.2, 0.2, 1, 200, latency=latency))
        searcher.search(Budget(seconds=0.1))
        return searcher.simulations

    assert 8 * simulations(1, 1) < simulations(16, 1) <= 16 * 0.1e6 / 200
    assert simulations(16, 1000) < simulations(16, 1) / 2


def test_unknown_costs_are_measured():
    searcher = ranks_on_heap(60, costs=Costs(playout=7))
    searcher.measure_costs(0.05)
    assert searcher.costs.playout == 7
    assert min(searcher.costs.search, searcher.costs.report, searcher.costs.expand) > 0.01


def test_a_full_table_stops_growing():
    searcher = ranks_on_heap(60, memory=1, solver=True)
    searcher.search(Budget(playouts=40_000))
    used = searcher.tree.counters["used"], searcher.shard.usage["slots_used"]
    assert searcher.fullness > 0.9
    searcher.search(Budget(playouts=20_000))
    assert searcher.shard.usage["slots_used"] == used[1]
    assert used[0] <= searcher.tree.counters["used"] <= len(searcher.tree.nodes)
    assert root_edges(searcher)["visits"].sum() == 60_000


def test_the_tree_is_kept_after_a_move():
    searcher = ranks_on_heap(30)
    searcher.search(Budget(playouts=3000))
    line = searcher.candidates(1, lines=True)[0].line
    assert len(line) > 3
    searcher.advance(line[:2])
    assert searcher.candidates(1, lines=True)[0].line == line[2:]
    assert_agreed(searcher, searcher.root_key, root_edges(searcher))
    searcher.advance(None)
    assert not searcher.candidates()
    assert not len(searcher.entries([child_key(0, line[0])])[0])


def test_keys_spread_evenly():
    keys = [child_key(child_key(0, first), second) for first in range(80) for second in range(80)]
    assert len(set(keys)) == len(keys)
    assert np.bincount([home_rank(key, 64) for key in keys]).min() > 60


@pytest.mark.parametrize("given", [{"playout": "0"}, {"latency": "nan"}, {"speed": "1"}])
def test_bad_costs_are_refused(given):
    with pytest.raises(InputError, match=next(iter(given))):
        Costs.parse(given)
