"""What `Player` promises, in every game, and the registry that makes players."""

import time
from dataclasses import replace
from functools import cache

import pytest

from sakiyomi.engine.games import OTHELLO
from sakiyomi.engine.othello.player import OthelloPlayer
from sakiyomi.engine.player import RootMoves
from sakiyomi.engine.search.budget import Budget
from sakiyomi.scripts.cli.options import choose, load_game, make_player
from support.signatures import MIDDLE_GAMES

SMALL = {"threads": 1, "seed": 1, "memory": 16}
each_game = pytest.mark.parametrize("name", ["go 9x9", "othello", "shogi", "daifugo"])


@cache
def player_at(name):
    return make_player(name.split()[0], **SMALL), MIDDLE_GAMES[name]()


def visits(moves):
    return {each.move: each.visits for each in moves}


@each_game
def test_a_search_is_reported_and_its_move_is_one_of_the_roots(name):
    player, situation = player_at(name)
    moves = player.analyze(situation, Budget(200))
    assert player.stats().simulations == 200 and 0 < player.stats().fullness < 1
    assert visits(player.candidates(2)) == visits(moves[:2])
    assert player.choose_move(situation, Budget(50)) in visits(moves)


@each_game
def test_root_moves_are_restricted_for_one_search(name):
    player, situation = player_at(name)

    def searched(*only):
        return set(visits(player.analyze(situation, Budget(50), only=RootMoves(*only))))

    every = searched()
    assert searched([min(every)]) == {min(every)}
    assert searched([], [min(every)]) == every - {min(every)}
    assert searched() == every


@each_game
def test_pondering_runs_until_it_is_stopped(name):
    player, situation = player_at(name)
    player.ponder(situation)
    deadline = time.monotonic() + 30
    while player.stats().simulations < 100 and time.monotonic() < deadline:
        time.sleep(0.002)
    player.stop()
    stopped = player.stats()
    time.sleep(0.02)
    assert player.stats() == stopped and stopped.simulations >= 100


@each_game
def test_after_a_reseed_the_past_does_not_matter(name):
    player, situation = player_at(name)
    found = []
    for playouts in (10, 300):
        player.analyze(situation, Budget(playouts))
        player.reseed(5)
        found.append(visits(player.analyze(situation, Budget(200))))
    assert found[0] == found[1]


def test_the_description_follows_the_settings():
    player = make_player("shogi", **SMALL)
    assert "NNUE" in player.description
    player.configure(player.settings.changed({"network": False}))
    assert player.description == "values from king-piece tables and priors from move ratings"


def test_the_weights_choose_among_a_games_players():
    class Other(OthelloPlayer):
        takes = classmethod(lambda cls, weights: "other" in weights)

    game = replace(OTHELLO, players=lambda: [Other, OthelloPlayer])
    weights, settings = load_game("othello", **SMALL)
    assert type(game.make_player(weights, settings)) is OthelloPlayer
    assert type(game.make_player({**weights, "other": None}, settings)) is Other


def test_a_choice_keeps_the_users_changes_apart_from_the_preset():
    choice = choose("go", changes=["Seed=4", "ucb=0.5"], seed="5")
    assert choice.changes == {"seed": 5, "ucb": 0.5}
