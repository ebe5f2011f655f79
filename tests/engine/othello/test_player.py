"""The solver and its proofs, as the core and the player use them."""

import pytest

from sakiyomi.engine.othello.rules.position import PASS, Position
from sakiyomi.engine.othello.rules.situation import Situation
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.contract import REST
from sakiyomi.engine.search.tree import ROOT_NODE, children
from sakiyomi.protocols.records.othello.obf import read_problems
from support.othello import endgame, exact_margin, exact_margins, othello_player
from support.outside import shared

BROAD = {"ucb": 5, "fpu_drop": 0}  # a selective search is slow to refute every last move
MODES = {
    "from the root": {"leaf_solve": 0},
    "on threads": {"leaf_solve": 0, "threads": 3},
    "from the leaves": {"root_solve": False, "leaf_solve": 5, **BROAD},
}


@pytest.mark.parametrize("changes", MODES.values(), ids=MODES)
def test_endgames_are_exact(changes):
    player = othello_player(**changes)
    for seed in range(40):
        position = endgame(seed, 1 + seed % 8)
        margins = exact_margins(position)
        moves = player.analyze(Situation(position), Budget())
        assert {move.move for move in moves} == set(margins)
        if moves:
            assert player.is_exact(moves[0])
            assert player.margin(moves[0]) == margins[moves[0].move] == exact_margin(position)
        for move in moves:
            assert not player.is_exact(move) or player.margin(move) == margins[move.move]
            assert not move.is_bound or player.margin(move) > margins[move.move] - 0.5


def test_the_table_and_the_cut_offs_change_no_result():
    """The tree reaches the end of these too, with leaves too small for the table."""
    solver = othello_player(leaf_solve=0)
    plain = othello_player(root_solve=False, leaf_solve=6, memory=64, **BROAD)
    for seed in range(12):
        situation = Situation(endgame(seed, 10))
        found, known = (player.analyze(situation, Budget())[0] for player in (solver, plain))
        assert found.proven
        assert found.value == known.value


def test_asking_for_more_moves_makes_bounds_exact():
    player, situation = othello_player(leaf_solve=0), Situation(endgame(2, 15))
    assert any(move.is_bound for move in player.analyze(situation, Budget()))
    assert all(map(player.is_exact, player.analyze(situation, Budget(), moves=64)))


def test_ffo_problems():
    player = othello_player(memory=128)
    problems = read_problems(shared("data/othello/ffo-endgames.obf").read_bytes())
    for problem in (problem for problem in problems if problem.position.empties <= 20):
        situation, every = Situation(problem.position), problem.position.empties <= 16
        moves = player.analyze(situation, Budget(), moves=64 if every else 1)
        assert problem.scores[moves[0].move] == max(problem.scores.values())
        for move in moves if every else moves[:1]:
            assert player.is_exact(move)
            assert player.margin(move) == problem.scores[move.move]


def test_perfect_play_keeps_the_margin_from_move_to_move():
    player, position = othello_player(), endgame(7, 16)
    margins = []
    while not position.is_over():
        best = player.analyze(Situation(position), Budget(playouts=20_000))[0]
        margins.append(player.margin(best) * (-1) ** (position.to_move - 1))
        position = position.play(best.move)
    assert set(margins) == {position.margin()}


@pytest.mark.parametrize("changes", [{}, {"leaf_solve": 60}])
def test_a_hopeless_solve_stops_and_proves_nothing(changes):
    player, position = othello_player(threads=2, **changes), endgame(1, 44)
    player.analyze(Situation(position), Budget(seconds=0.05))
    moves = player.searcher.prove(interrupted=lambda: True)
    assert not any(move.proven for move in moves)
    assert moves[0].move in position.legal_moves()


@pytest.mark.parametrize("branching", [1, 2])
def test_a_root_that_was_kept_without_all_its_moves_is_solved(branching):
    player, partial_roots = othello_player(branching=branching, leaf_solve=0, root_solve=False), 0
    for seed in range(10):
        before = endgame(seed, 9)
        position = before.play(player.choose_move(Situation(before), Budget(playouts=100)))
        player.load(Situation(position))
        tree = player.searcher.tree
        partial_roots += REST in tree.nodes["move"][children(tree, ROOT_NODE)]
        player.searcher.search(Budget(playouts=1))
        found = {move.move: player.margin(move) for move in player.searcher.prove(exact_moves=64)}
        assert found == exact_margins(position)
    assert partial_roots


def test_playouts_are_exact_even_when_the_position_is_solved():
    player = othello_player()
    assert player.analyze(Situation(endgame(3, 12)), Budget(playouts=5000))[0].proven
    assert player.searcher.simulations == 5000


def test_plain_rewards_are_wins_draws_and_losses():
    player = othello_player("plain")
    player.analyze(Situation(Position()), Budget(playouts=3000))
    tree = player.searcher.tree
    leaves = tree.nodes[: tree.counters["used"]]
    assert set(leaves["reward"][leaves["visits"] == 1]) == {0, 0.5, 1}


def test_a_win_is_not_taken_for_a_margin():
    player = othello_player(disc_scale=0)
    for seed in range(8):
        position = endgame(seed, 7)
        best = player.analyze(Situation(position), Budget())[0]
        assert not player.is_exact(best)
        assert player.margin(best) == max(min(exact_margin(position), 2), -2)


def test_the_tree_is_kept_for_the_next_move():
    player, start = othello_player(), Position()
    best = player.analyze(Situation(start), Budget(playouts=2000))[0]
    player.load(Situation(start.play(best.move)))
    assert sum(move.visits for move in player.searcher.candidates()) == best.visits - 1


def test_knowledge_beats_playouts():
    players = othello_player(), othello_player("plain")
    for seed in range(4):
        position = endgame(seed, 56)
        while not position.is_over():
            player = players[(position.to_move + seed + 1) % 2]
            position = position.play(player.choose_move(Situation(position), Budget(playouts=300)))
        assert position.margin() * (-1) ** seed > 0
    assert players[0].choose_move(Situation(position), Budget(playouts=5)) == PASS
