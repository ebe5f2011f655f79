"""Games differ, at a bounded cost, and only in play."""

from functools import cache
from random import Random

import pytest

from sakiyomi.engine.games import GAMES
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.candidates import Candidate
from sakiyomi.engine.search.variety import varied_move
from sakiyomi.engine.shogi.rules.sfen import parse_sfen
from sakiyomi.scripts.boards.go import GoBoard
from sakiyomi.scripts.boards.othello import OthelloBoard
from sakiyomi.scripts.boards.shogi import ShogiBoard
from sakiyomi.scripts.cli.options import make_player
from support.outside import katago_network
from support.signatures import SHOGI

BUDGET = Budget(playouts=500)
each_start = pytest.mark.parametrize("start", [ShogiBoard(), OthelloBoard()], ids=lambda b: b.game)


@cache
def player_of(game):
    return make_player(game, threads=1, memory=16)


def opening(board, seed, plies=16):
    player, moves = player_of(board.game), []
    player.reseed(seed)
    for _ in range(plies):
        moves.append(board.choose(player, BUDGET))
        board = board.play(moves[-1])
    return tuple(moves)


def drawn(*moves):
    """Each move is its visits, its value and whether that is proven."""
    found = [Candidate(n, v, q, 0.1, is_p, (n,), reward=q) for n, (v, q, is_p) in enumerate(moves)]
    rng = Random(1)
    return {varied_move(found, 0.01, 0, rng).move for _ in range(200)}


def test_only_well_read_and_near_equal_moves_are_drawn():
    near, worse, barely_read, draw = (50, 0.495, 0), (90, 0.485, 0), (3, 0.6, 0), (50, 0.5, 1)
    assert drawn((100, 0.5, 0), near, worse, barely_read, draw) == {0, 1}


def test_a_long_search_gives_a_near_equal_move_a_small_share():
    assert drawn((1_000_000, 0.5, 0), (5000, 0.495, 0), (500, 0.5, 0)) == {0, 1}


def test_a_lopsided_or_solved_game_allows_less():
    assert drawn((100, 0.03, 0), (90, 0.025, 0)) == {0}
    assert drawn((100, 1.0, 1), (90, 1.0, 0)) == {0}


@each_start
def test_games_differ_and_a_seed_repeats(start):
    games = [opening(start, seed) for seed in range(10)]
    assert len(set(games)) >= 8
    assert opening(start, 3) == games[3]
    assert len({opening(start, None) for _ in range(4)}) > 1


def test_games_of_go_on_a_network_differ():
    player, games = make_player("go", weights=katago_network("b6c96"), threads=1, memory=16), set()
    for seed in range(6):
        board = GoBoard.start(9, None, 0, "auto")
        player.reseed(seed)
        for _ in range(8):
            board = board.play(board.choose(player, Budget(30)))
        games.add(board.cells())
    assert len(games) >= 5


@each_start
def test_analysis_gives_the_best_move_even_after_play(start):
    player = player_of(start.game)
    for seed in range(8):
        opening(start, seed, 1)
        visits = [each.found.visits for each in start.search(player, BUDGET)]
        assert visits == sorted(visits, reverse=True)


@pytest.mark.parametrize("number", ["1", "51"])
def test_a_middle_game_is_not_varied_even_if_it_is_numbered_1(number):
    board, player = ShogiBoard(parse_sfen(SHOGI.replace("51", number))), player_of("shogi")
    settings = player.settings
    player.configure(settings.changed({"variety": 1}))
    moves = {opening(board, seed, 1) for seed in range(8)}
    player.configure(settings)
    assert len(moves) == 1


def test_the_papers_players_do_not_vary():
    varied = {name for game in GAMES.values() for name, p in game.presets.items() if "variety" in p}
    assert varied <= {"best", "convnet"}
