"""Daifugo's positions and players."""

import random
from functools import cache

from sakiyomi.engine.daifugo.player import DaifugoPlayer
from sakiyomi.engine.daifugo.rules.position import Position
from sakiyomi.engine.daifugo.rules.series import Series
from sakiyomi.engine.daifugo.self_play import play_series, situation_in
from sakiyomi.engine.daifugo.settings import PRESETS, SETTINGS
from sakiyomi.engine.search.settings import Settings
from sakiyomi.protocols.records.daifugo import parse_cards, parse_play
from sakiyomi.protocols.uecda import tables
from sakiyomi.protocols.uecda.server import Conduct, Referee
from sakiyomi.protocols.uecda.tables import NUMBER, TABLE
from sakiyomi.weights import load_weights
from support.uecda import Playback


@cache
def shipped():
    return dict(load_weights("daifugo").arrays)


def daifugo_player(preset="best", **changes):
    values = PRESETS[preset] | {"threads": 1, "seed": 1} | changes
    return DaifugoPlayer(shipped(), Settings(SETTINGS, values))


def random_deal(seed):
    return Series(seed).deal(2, random.Random(seed).sample(range(5), 5))


def daifugo_searcher(**changes):
    player, deal = daifugo_player(**changes), random_deal(1)
    player.load(situation_in(deal, deal.position()))
    return player.searcher


def position_of(hands, *plays):
    """Return a game of only these cards after some plays, seat 0 having led."""
    position = Position([parse_cards(hand) for hand in hands.split()], mover=0)
    position.board["live"] = position.start["live"] = sum(position.hands)
    turns = []
    for play in plays:
        turns.append((position.mover, parse_play(play)))
        assert position.replay(turns[-1:]) == 1, play
    return position


def random_positions(seed):
    """Yield one position before each move of a random game. It changes in place."""
    rng, position = random.Random(seed), random_deal(seed).position()
    while not position.is_over:
        yield position
        position.play(rng.choice(position.legal_moves()))


@cache
def light_games(count, seed=1):
    return list(play_series([daifugo_player("light")] * 5, Series(seed), count))


def situation_after(game, turns):
    position = game.deal.position()
    position.replay(game.turns[:turns])
    return situation_in(game.deal, position)


def messages_for(player, games=2):
    """Return what our referee sends a player in games of `light`, which `light` will repeat."""
    sent = [NUMBER.pack(player)]
    for game, _ in light_games(games):
        links = [Playback([]) for _ in range(5)]
        for turn, (seat, move) in enumerate(game.turns):
            encode = tables.gift_table if game.deal.number > 1 and turn < 2 else tables.play_table
            links[game.deal.players[seat]].waiting.append(encode(move))
        Referee(links, [Conduct()] * 5, game.deal).play(game.deal.number == games, list.sort)
        for data in links[player].sent:
            sent += [data[: TABLE.size], data[TABLE.size :]] if len(data) > TABLE.size else [data]
    return sent
