"""The core against games whose exact values are known."""

import math
import time

import numpy as np
import pytest

from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.candidates import candidates
from sakiyomi.engine.search.selection import admitted, pack_tree_policy, select_child
from sakiyomi.engine.search.tree import (
    EXPANDED,
    ROOT_NODE,
    children,
    has_room,
    move_nodes,
    new_tree,
)
from support.tiny_games import (
    DOORS,
    LIKELY_DOOR,
    guess_searcher,
    heap_searcher,
    mover_wins_after,
    settings,
)

STYLES = {
    "ucb1": {},
    "ucb root": {"ucb": 0, "ucb_root": 0.5},
    "puct": {"ucb": 0, "puct": 3, "fpu": 0.5},
    "rave": {"ucb": 0.5, "rave": 50, "fpu": 0.5},
    "bias": {"bias": 20, "fpu": 0.9},
    "widening": {"widening": 5, "expand_threshold": 8},
    "minimax": {"ucb": 0, "puct": 3, "fpu_drop": 0.1, "minimax": 0.3},
    "branching": {"ucb": 0, "puct": 3, "fpu_drop": 0.1, "minimax": 0.3, "branching": 1},
    "thompson": {"virtual_reward": "thompson", "threads": 2},
    "no virtual reward": {"virtual_reward": "none", "threads": 2},
}


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
@pytest.mark.parametrize("stones", [6, 7, 9])
def test_each_formula_finds_a_winning_move(style, stones):
    best = heap_searcher(stones, **style).search(Budget(playouts=60_000))[0]
    assert mover_wins_after(stones, False, best.move)
    assert best.value > 0.9


@pytest.mark.parametrize(
    "changes", [{}, {"threads": 3}, {"widening": 10**6}, {"branching": 1, "threads": 2}]
)
@pytest.mark.parametrize("stones", range(1, 13))
def test_the_solver_proves_exact_values(stones, changes):
    searcher = heap_searcher(stones, solver=True, **changes)
    moves = searcher.search(Budget(seconds=60))
    assert searcher.solved
    assert moves[0].proven
    assert moves[0].value == any(mover_wins_after(stones, False, move.move) for move in moves)
    for move in moves:
        assert not move.proven or move.value == mover_wins_after(stones, False, move.move)


def test_proofs_carry_every_seats_reward():
    # Once the pass is used, one stone at a time leaves no choice: the fourth seat takes the last.
    searcher = heap_searcher(4, seats=5, most=1, solver=True)
    searcher.root["passed"] = 1
    searcher.search(Budget(playouts=20))
    assert searcher.solved
    proof = searcher.tree.nodes[ROOT_NODE]["proof"]
    assert (proof > 0).tolist() == [False, False, False, True, False]


def test_a_root_bandit_over_dealt_worlds():
    searcher = guess_searcher(ucb=0.5, depth_limit=1)
    moves = searcher.search(Budget(playouts=40_000))
    assert len(moves) == DOORS == searcher.tree.counters["used"] - 1
    assert moves[0].move == LIKELY_DOOR
    assert moves[0].value == pytest.approx(0.75, abs=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_selection_follows_the_formula(seed):
    rng = np.random.default_rng(seed)
    ucb, root, puct, bias, fpu = rng.random(5)
    rave = seed % 2 * 30
    terms = {"ucb": ucb, "ucb_root": root, "puct": puct, "bias": bias, "fpu": fpu, "rave": rave}
    searcher = heap_searcher(100, most=30, skew=1.0)
    searcher.search(Budget(playouts=1))
    tree, total, scores = searcher.tree, 500, {}
    tree.nodes[ROOT_NODE]["visits"] = total
    for index in children(tree, ROOT_NODE):
        node, amaf = tree.nodes[index], tree.amaf[index]
        node["visits"], node["pending"] = rng.integers(40), rng.integers(2)
        node["reward"], amaf["weight"] = node["visits"] * rng.random(), 100 * rng.random()
        amaf["reward"] = amaf["weight"] * rng.random()
        n, r = node["visits"] + node["pending"], amaf["weight"] + 1
        q = node["reward"] / n if n else fpu
        beta = r / (r + n + r * n / rave) if rave else 0
        score = (1 - beta) * q + beta * (amaf["reward"] + fpu) / r
        score += (puct * total**0.5 + bias) * node["prior"] / (n + 1)
        if n:
            score += ucb * math.sqrt(math.log(total) / n) + root * math.sqrt(total**0.5 / n)
        scores[index] = score
    chosen = select_child(tree, pack_tree_policy(settings(**terms)), tree.nodes[ROOT_NODE])
    assert chosen == max(scores, key=scores.get)


def test_widening_follows_the_papers_schedule():
    tree_policy = pack_tree_policy(settings(widening=40, widening_growth=1.4))
    visits = [0, 39, 40, 95, 96, 174, 175]
    assert [admitted(tree_policy, count) for count in visits] == [1, 1, 2, 2, 3, 3, 4]
    moves = heap_searcher(100, most=30, skew=1.0, widening=40).search(Budget(playouts=150))
    assert {move.move for move in moves if move.visits} == {30, 29, 28}


def test_a_leaf_is_expanded_after_the_threshold():
    searcher = heap_searcher(100, expand_threshold=7)
    searcher.search(Budget(playouts=28))
    for index in children(searcher.tree, ROOT_NODE):
        assert bool(children(searcher.tree, index)) == (searcher.tree.nodes[index]["visits"] > 7)


def test_all_moves_as_first_credits_only_the_seat_that_played_first():
    # With one stone at a time, seat 0 takes a stone first unless it passes; then seat 1 does.
    searcher = heap_searcher(30, most=1, rave=100, depth_limit=1, puct=1, rave_prior=10)
    moves = {move.move: move for move in searcher.search(Budget(playouts=400))}
    tree = searcher.tree
    (take,) = (tree.amaf[i] for i in children(tree, ROOT_NODE) if tree.nodes[i]["move"] == 1)
    assert 0 < moves[1].visits < 400
    assert take["weight"] == 2 * moves[1].visits
    assert take["reward"] / take["weight"] == pytest.approx(moves[1].value)


def test_counters_outlast_a_night():
    searcher = heap_searcher(30, most=1, rave=100, fpu=0.5, depth_limit=1)
    searcher.search(Budget(playouts=2))
    nodes = searcher.tree.nodes[:3]
    nodes["visits"], nodes["reward"] = 2**40, 2.0**39
    searcher.tree.amaf[:3] = (2.0**24, 2.0**23)
    searcher.search(Budget(playouts=1000))
    assert nodes["visits"][1:].sum() == 2**41 + 1000
    assert nodes["reward"][1:].sum() > 2.0**40 + 100
    assert searcher.tree.amaf["weight"][1:3].max() < 2**19


def test_a_full_arena_has_room_again_after_a_move():
    searcher = heap_searcher(200, memory=1)
    best = searcher.search(Budget(playouts=30_000))[0]
    assert not has_room(searcher.tree)
    searcher.advance(best.line)
    assert has_room(searcher.tree)


def test_pondering_runs_until_it_is_stopped():
    searcher = heap_searcher(200, threads=2)
    searcher.start()
    while searcher.simulations < 1000:
        time.sleep(0.01)
    searcher.stop()
    made = searcher.simulations
    time.sleep(0.05)
    assert searcher.simulations == made == searcher.tree.nodes[ROOT_NODE]["visits"]


def test_minimax_values_follow_the_seats_through_repeated_turns():
    searcher = heap_searcher(30, minimax=0.5)
    searcher.search(Budget(playouts=3000))
    tree, seats = searcher.tree, set()
    for index in range(1, tree.counters["used"]):
        if span := children(tree, index):
            node, below = tree.nodes[index], tree.nodes[span.start : span.stop]
            moves_again, best = below["seat"][0] == node["seat"], below["minimax"].max()
            assert node["minimax"] == (best if moves_again else 1 - best)
            seats.add(moves_again)
    assert seats == {True, False}


def test_a_spread_visits_every_root_move_for_one_search_only():
    searcher = heap_searcher(100, most=9, skew=1.0, widening=10**6)
    moves = searcher.search(Budget(playouts=2000), changes={"root_spread": 0.5})
    assert all(60 < move.visits < 140 for move in moves[1:])
    searcher.forget()
    assert searcher.search(Budget(playouts=2000))[0].visits == 2000


def test_a_proven_loss_is_not_tried_again_while_another_move_is_open():
    searcher = heap_searcher(9, solver=True, ucb=0, puct=0, fpu_drop=1)
    searcher.search(Budget(playouts=1))
    tree, (first, second, *_) = searcher.tree, children(searcher.tree, ROOT_NODE)
    tree.nodes[first]["proven"], tree.nodes[first]["proof"] = 1, 0
    assert (
        select_child(tree, pack_tree_policy(settings(fpu_drop=1)), tree.nodes[ROOT_NODE]) == second
    )


@pytest.mark.parametrize(
    ("options", "is_kept"),
    [({}, True), ({"seconds": 1e-5}, False), ({"only_if_proven": True}, False)],
)
def test_a_subtree_is_kept_only_if_there_is_time_and_it_is_wanted(options, is_kept):
    searcher = heap_searcher(100)
    searcher.advance([searcher.search(Budget(playouts=2000))[0].move], **options)
    assert bool(searcher.candidates()) == is_kept


@pytest.mark.parametrize("threads", [1, 3])
def test_with_branching_every_move_gets_one_node_in_the_order_of_its_prior(threads):
    searcher = heap_searcher(200, most=30, skew=1.0, branching=2, threads=threads)
    best = searcher.search(Budget(playouts=40_000))[0]
    assert len(children(searcher.tree, ROOT_NODE)) == 31
    searcher.advance([best.move])
    tree = searcher.tree
    assert len(children(tree, ROOT_NODE)) == 3
    moves = tree.nodes["move"][move_nodes(tree, ROOT_NODE)].tolist()
    assert moves == list(range(30, -1 if best.move else 0, -1))
    assert sum(move.visits for move in searcher.candidates()) >= best.visits - threads
    searcher.advance([1])
    assert searcher.candidates()


def test_branching_saves_nodes_and_keeps_a_proofs_length():
    used = []
    for branching in (0, 1):
        searcher = heap_searcher(200, most=30, ucb=0, puct=1, fpu_drop=0.3, branching=branching)
        searcher.search(Budget(playouts=3000))
        used.append(searcher.tree.counters["used"])
        # Any first move leaves a position where the win is the move with the lowest prior.
        searcher = heap_searcher(
            9, most=9, skew=-0.1, solver=True, branching=branching, root_spread=1
        )
        assert {m.move: m.plies for m in searcher.search(Budget(playouts=20_000))}[1] == 2
    assert used[1] < used[0] / 3


def test_a_full_tree_is_pruned_and_no_visit_is_lost():
    busiest = []
    for prunes in (False, True):
        searcher = heap_searcher(200, most=6, memory=1, prune_tree=prunes, ucb=0.1, threads=2)
        moves = searcher.search(Budget(playouts=400_000))
        assert sum(move.visits for move in moves) == 400_000
        nodes = searcher.tree.nodes[: searcher.tree.counters["used"]]
        assert not nodes["pending"].any()
        busiest.append(nodes["visits"][nodes["child_count"] == 0].max())
    assert busiest[1] < busiest[0]  # the busiest leaf had the room to be expanded


@pytest.mark.parametrize(("fpu_parent", "tries_another"), [(False, False), (True, True)])
def test_after_one_bad_move_the_parents_mean_gives_the_next_a_chance(fpu_parent, tries_another):
    searcher = heap_searcher(100)
    searcher.search(Budget(playouts=1))
    tree, (first, second, *_) = searcher.tree, children(searcher.tree, ROOT_NODE)
    tree.nodes[ROOT_NODE]["visits"], tree.nodes[ROOT_NODE]["reward"] = 2, 0.8
    tree.nodes[first]["reward"] = 0.1
    tree_policy = pack_tree_policy(settings(ucb=0, fpu_drop=0.05, fpu_parent=fpu_parent))
    assert select_child(tree, tree_policy, tree.nodes[ROOT_NODE]) == (
        second if tries_another else first
    )


def test_doubt_pulls_minimax_values_towards_the_mean():
    searcher = heap_searcher(30, minimax=0.5, minimax_doubt=20)
    searcher.search(Budget(playouts=3000))
    for node in searcher.tree.nodes[list(children(searcher.tree, ROOT_NODE))]:
        below = searcher.tree.nodes[node["first_child"] :][: node["child_count"]]
        best = below["minimax"].max()
        best = best if below["seat"][0] == node["seat"] else 1 - best
        share, mean = 20 / (19 + node["visits"]), node["reward"] / node["visits"]
        assert node["minimax"] == pytest.approx(best + share * (mean - best), abs=1e-5)


def test_pruning_repeats_exactly():
    first, again = (
        heap_searcher(200, memory=1, prune_tree=True).search(Budget(playouts=60_000)) for _ in "12"
    )
    assert first == again


def test_thompson_draws_are_all_taken_back():
    searcher = heap_searcher(40, virtual_reward="thompson", threads=3)
    searcher.search(Budget(playouts=5000))
    nodes = searcher.tree.nodes[: searcher.tree.counters["used"]]
    assert (nodes["reward"] % 1 == 0).all()
    assert (
        nodes["reward"][children(searcher.tree, ROOT_NODE)].sum() == nodes[ROOT_NODE]["reward"] > 0
    )


@pytest.mark.parametrize(("lcb", "best"), [(0, 0), (0.1, 1), (1, 0)])
def test_a_lower_confidence_bound_may_overrule_the_visits(lcb, best):
    tree = new_tree(1)
    root, moves = tree.nodes[0], tree.nodes[1:4]
    root["status"], root["first_child"], root["child_count"] = EXPANDED, 1, 3
    moves["move"], moves["visits"], moves["reward"] = [0, 1, 2], [100, 25, 9], [50, 14, 9]
    assert [each.move for each in candidates(tree, lcb=lcb)] == [best, 1 - best, 2]
