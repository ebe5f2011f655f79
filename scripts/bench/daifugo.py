"""The steps of `sakiyomi bench daifugo`, and its tables."""

import sys
import tempfile
import time
from statistics import median
from typing import Any

import click
import psutil

from ...engine.daifugo.player import DaifugoPlayer
from ...engine.daifugo.rules.cards import SEATS
from ...engine.daifugo.rules.position import Situation
from ...engine.daifugo.rules.series import Series
from ...engine.daifugo.self_play import play_game, play_series, situation_in
from ...engine.daifugo.settings import PRESETS
from ...engine.search.budget import Budget
from ...protocols.arena.games.daifugo import DaifugoMatch
from ...protocols.text import Row, table
from ..cli.options import load_game

GAMES_A_ROUND = 4
PLAYOUTS = 2000
EARLY_TURNS = 12  # into a game, where simulations are timed


class _TimedPlayer(DaifugoPlayer):
    choices, seconds = 0, 0.0

    def choose_move(self, situation: Situation) -> int:
        started = time.perf_counter()
        move = super().choose_move(situation)
        self.choices += 1
        self.seconds += time.perf_counter() - started
        return move


def run(rounds: int, peer: str | None, **options: Any) -> None:
    games = rounds * GAMES_A_ROUND
    light = DaifugoPlayer(*load_game("daifugo", preset="light"))
    rows: list[Row] = [("preset", "simulations/s", "ms a choice", "ms a turn")]
    for preset in [options["preset"]] if options["preset"] else PRESETS:
        player = _TimedPlayer(*load_game("daifugo", **options | {"preset": preset}))
        turns = 0
        for game, _ in play_series([player, *[light] * (SEATS - 1)], Series(1), games):
            turns += sum(game.deal.players[seat] == 0 for seat, _ in game.turns)
        rates = (_search_rate(player, light, seed) for seed in range(rounds))
        rate = f"{median(rates):,.0f}" if player.searches else ""
        paces = (f"{1000 * player.seconds / count:.3f}" for count in (player.choices, turns))
        rows.append((preset, rate, *paces))
    click.echo(f"In {games} games among four `light`; most turns have no choice:\n{table(rows)}")
    if peer:
        click.echo(f"\nBlauweregen on one thread, in the same seat: {_peer_pace(peer, games)}")
    click.echo(f"\nMemory: {psutil.Process().memory_info().rss / 2**20:,.0f} MB")


def _search_rate(player: DaifugoPlayer, light: DaifugoPlayer, seed: int) -> float:
    deal = Series(seed).deal(2, range(SEATS))
    position = deal.position()
    position.replay(play_game([light] * SEATS, deal, 0)[0].turns[:EARLY_TURNS])
    while len(moves := position.legal_moves()) == 1:
        position.play(moves[0])
    started = time.perf_counter()
    player.load(situation_in(deal, position))
    player.searcher.search(Budget(PLAYOUTS))
    return PLAYOUTS / (time.perf_counter() - started)


def _peer_pace(peer: str, games: int) -> str:
    with tempfile.TemporaryDirectory() as logs:
        light = f'"{sys.executable}" -m sakiyomi.scripts uecda --preset light --output "{logs}"'
        results, cause = DaifugoMatch([f'"{peer}" -th 1', *[light] * 4], Series(1), games).run()
    if cause:
        raise cause
    return f"{1000 * results.pace(0):.3f} ms a turn"
