"""What the player knows, the deals that it draws, and what it learns."""

import math
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from sakiyomi.engine.daifugo.evaluation.evidence import tribute_loglik
from sakiyomi.engine.daifugo.evaluation.imitation import GIFTS, PLAYS, imitate, measure
from sakiyomi.engine.daifugo.evaluation.rewards import place_rewards
from sakiyomi.engine.daifugo.features import SIZE
from sakiyomi.engine.daifugo.game import KEPT_DEALS
from sakiyomi.engine.daifugo.rules.cards import DIAMOND_3, best_cards, places_of
from sakiyomi.engine.daifugo.rules.position import Position, Situation
from sakiyomi.engine.daifugo.rules.series import Series
from sakiyomi.engine.daifugo.self_play import play_series
from sakiyomi.engine.daifugo.training.reinforcement import Reinforcement
from sakiyomi.engine.errors import InputError
from sakiyomi.engine.models.softmax import new_learner
from sakiyomi.engine.search.budget import Budget
from sakiyomi.protocols.records.daifugo import parse_cards
from support.daifugo import (
    daifugo_player,
    light_games,
    position_of,
    random_deal,
    shipped,
    situation_after,
)


def deals(player, situation, playouts):
    player.load(situation)
    player.searcher.search(Budget(playouts))
    state = player.searcher._workers[0][0]
    return state["deals"]["hands"][: min(state["deal_count"], KEPT_DEALS)].tolist()


def test_the_player_never_looks_at_another_hand():
    for turns in (2, 15, 30):
        game = light_games(20)[turns // 2][0]
        situation, start = situation_after(game, turns), situation_after(game, 2).position
        own = [hand * (seat == situation.position.mover) for seat, hand in enumerate(start.hands)]
        blind = Position(own, game.deal.classes, counts=start.counts, mover=start.mover)
        for _, move in game.turns[2:turns]:
            blind.play(move)
        found = []
        for each in (situation, replace(situation, position=blind)):
            player = daifugo_player()
            found.append((player.ranked_moves(each.position), deals(player, each, 100)))
            found[-1] += (player.searcher.candidates(),)
        assert found[0] == found[1]


def test_deals_respect_what_is_certain():
    player = daifugo_player(inference=0)
    for game, _ in light_games(20)[1:]:
        for turns in (0, 1, 3, 4, 25):
            situation = situation_after(game, turns)
            position, classes = situation.position, game.deal.classes
            seat, partner = position.mover, classes.index(4 - classes[position.mover])
            certain = (situation.gift | situation.tribute) & position.hands[partner]
            for hands in deals(player, situation, 30):
                assert sum(hands) == position.board["live"] and hands[seat] == position.hands[seat]
                assert [hand.bit_count() for hand in hands] == position.counts
                assert hands[partner] & certain == certain
                if turns > 2:
                    leader = game.turns[2][0]
                    assert hands[leader] & DIAMOND_3 == position.hands[leader] & DIAMOND_3
                if turns == 0:  # the daihinmin kept nothing better than two of the daifugo's
                    second_best = best_cards(hands[seat], 2) ^ best_cards(hands[seat], 1)
                    assert hands[partner] < second_best


@pytest.mark.parametrize("size", [1, 2])
def test_the_tributes_fit_counts_the_deals_that_pay_it(size):
    rich = parse_cards("C4S9DKHKS2JK")
    for poor in map(parse_cards, ("C3D5", "C3CK", "D4SK", "H2")):
        paid = map(sum, combinations([1 << place for place in places_of(rich)], size))
        ways = sum(best_cards(poor | tribute, size) == tribute for tribute in paid)
        assert tribute_loglik(rich, poor, size) == pytest.approx(math.log(ways))
    assert tribute_loglik(parse_cards("C4S9"), parse_cards("S2"), size) <= -20


def test_deals_are_drawn_by_their_posterior():
    """Seat 1 passed on the 4. That is certain if it holds a 3, and the model's guess otherwise."""
    cards = [parse_cards(name) for name in ("C3", "H3", "DK", "SA")]
    plays, chances = ("S4", "P"), {}
    for name in ("C3", "H3", "DK", "SA"):
        others = " ".join(other for other in ("C3", "H3", "DK", "SA") if other != name).split()
        position = position_of(f"S4{others[0]} {name} D6D9 {others[1]} {others[2]}", *plays)
        tally = imitate(new_learner(shipped()["model"], 0, 1), [position.example()], 1 << 1)[PLAYS]
        chances[parse_cards(name)] = 0.98 * tally["chance"] + 0.01 if tally["choices"] else 1
    player = daifugo_player(inference=1, deal_steps=20)
    situation = Situation(position, tuple(range(5)))
    player.load(situation)
    player.searcher.root["evidence"]["turn_counts"][0] = 0  # leaves only the pass as evidence
    player.searcher.search(Budget(6000))
    drawn = Counter(player.searcher._workers[0][0]["deals"]["hands"][:, 1].tolist())
    for card in cards:
        share = chances[card] / sum(chances.values())
        assert drawn[card] / KEPT_DEALS == pytest.approx(share, abs=0.04)
    assert drawn[cards[2]] < drawn[cards[0]] / 2


def test_inference_finds_more_of_the_hidden_cards():
    right = []
    for power in (0, 1):
        player, shares = daifugo_player(inference=power), []
        for game, _ in light_games(40):
            situation = situation_after(game, 35)
            true = situation.position.hands
            hits = [
                sum((guess & hand).bit_count() for guess, hand in zip(hands, true, strict=True))
                for hands in deals(player, situation, 60)
            ]
            shares.append(np.mean(hits))
        right.append(np.mean(shares))
    assert right[1] > right[0] + 0.5


@pytest.mark.parametrize(
    ("preset", "changes"),
    [
        ("best", {"effort": 200}),
        ("best", {"seconds": 0.002, "threads": 2}),
        ("glicine", {"playouts": 30}),
    ],
)
def test_searched_games_are_legal(preset, changes):
    for game, _ in play_series([daifugo_player(preset, **changes)] * 5, Series(3), 3):
        assert game.deal.position().replay(game.turns) == len(game.turns)


def test_playouts_are_exact_and_a_deep_tree_is_refused():
    player = daifugo_player(playouts=321)
    player.choose_move(situation_after(light_games(20)[1][0], 2))
    assert player.searcher.simulations == 321
    with pytest.raises(InputError, match="depth_limit must be 1"):
        daifugo_player(depth_limit=2)


def test_a_class_is_worth_less_as_the_reset_nears():
    rewards = place_rewards(shipped()["class_changes"])
    assert rewards[0].tolist() == [1, 0.75, 0.5, 0.25, 0]
    # Blauweregen's author found 9.7, 7.2, 3.7, 1.4 and 0.
    assert rewards[-1] * 9.7 == pytest.approx([9.7, 7.2, 3.7, 1.4, 0], abs=0.2)


def test_an_opponents_ways_are_learned():
    """Player 2 plays the last move listed, which no good policy would."""
    player, light, games = daifugo_player(), daifugo_player("light"), []
    for seed in range(80):
        deal = random_deal(seed)
        position = deal.position()
        while not position.is_over:
            is_odd = deal.players[position.mover] == 2
            position.play(position.legal_moves()[-1] if is_odd else light.ranked_moves(position)[0])
        games.append((position.example(), deal.players))
    for example, players in games[:60]:
        player.review(example, players, players.index(0))
    temperatures, models = player.opponents.temperatures, player.searcher.root["weights"]
    assert temperatures[2] > 1.5 * max(temperatures[[0, 1, 3, 4]])
    assert (models[0] == shipped()["model"]).all()
    before, after = (
        sum(
            imitate(new_learner(weights, 0, 1), [example], 1 << players.index(2))[PLAYS]["chance"]
            for example, players in games[60:]
        )
        for weights in (shipped()["model"], models[2])
    )
    assert after > before


def test_cross_entropy_recovers_a_policy():
    games = [example for _, example in light_games(400)]
    learner = new_learner(np.zeros(SIZE, np.float32), 0.3, 0.5)
    for _ in range(2):
        imitate(learner, games[50:])
    tallies = measure(learner.weights, games[:50])
    assert tallies[PLAYS]["top"] > 0.7 * tallies[PLAYS]["choices"]
    assert tallies[GIFTS]["choices"] == 2 * 49


def test_the_gradient_improves_an_empty_policy():
    player = daifugo_player(own_temperature=1)
    player.policy[:] = 0

    def points(games, rate, seed):
        fit = Reinforcement(player, games, rate, seed)
        list(fit.take())
        return fit.mean_points().mean()

    before = points(500, 0, seed=1)
    assert not player.policy.any()
    points(1000, 0.3, seed=2)
    assert points(500, 0, seed=1) > before + 0.5
