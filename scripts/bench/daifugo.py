"""`sakiyomi bench daifugo`: each preset's time for a turn, beside Blauweregen's."""

import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import Any

import click

from ...engine.daifugo.player import DaifugoPlayer
from ...engine.daifugo.rules.cards import SEATS
from ...engine.daifugo.rules.position import Situation
from ...engine.daifugo.rules.series import Series
from ...engine.daifugo.self_play import play_game, play_series, situation_in
from ...engine.daifugo.settings import PRESETS
from ...engine.search.budget import Budget
from ...protocols.arena.games.daifugo.match import DaifugoMatch
from ..cli.options import load_game
from .timing import Entrant, find_peer, megabytes, print_rates, search_rate, time_rounds

GAMES_A_ROUND = 4
PLAYOUTS = 2000
EARLY_TURNS = 12  # into a game, where simulations are timed


class _TimedPlayer(DaifugoPlayer):
    choices, seconds = 0, 0.0

    def choose_move(self, situation: Situation, *limits: Any, **named: Any) -> int:
        started = time.perf_counter()
        move = super().choose_move(situation, *limits, **named)
        self.choices += 1
        self.seconds += time.perf_counter() - started
        return move


def run(rounds: int, blauweregen: str | None, **options: Any) -> None:
    peer, games = find_peer("Blauweregen", blauweregen), rounds * GAMES_A_ROUND
    light = DaifugoPlayer(*load_game("daifugo", preset="light"))
    entrants = list[Entrant]()
    for preset in [options["preset"]] if options["preset"] else PRESETS:
        player = _TimedPlayer(*load_game("daifugo", **options | {"preset": preset}))
        turns = 0
        for game, _ in play_series([player, *[light] * (SEATS - 1)], Series(1), games):
            turns += sum(game.deal.players[seat] == 0 for seat, _ in game.turns)
        paces = [f"{1000 * player.seconds / each:.3f}" for each in (player.choices, turns)]
        entrants.append(Entrant([preset], partial(_search_rate, player, light, count()), paces))
    time_rounds(entrants, rounds)
    title = f"In {games} games among four `light`; most turns have no choice"
    print_rates(title, ["preset"], entrants, ("ms a choice", "ms a turn"))
    if peer:
        with _one_core() as terms:
            click.echo(f"\nBlauweregen {terms}, in the same seat: {_peer_pace(peer, games)}")
    click.echo(f"\nMemory: {megabytes()} MB")


def _search_rate(player: DaifugoPlayer, light: DaifugoPlayer, seeds: Iterator[int]) -> float:
    if not player.searches:
        return 0
    deal = Series(next(seeds)).deal(2, range(SEATS))
    position = deal.position()
    position.replay(play_game([light] * SEATS, deal, 0)[0].turns[:EARLY_TURNS])
    while len(moves := position.legal_moves()) == 1:
        position.play(moves[0])
    return search_rate(player, situation_in(deal, position), Budget(PLAYOUTS))


@contextmanager
def _one_core() -> Iterator[str]:
    """Hold the programs started meanwhile to one core, and yield what limits them.

    Blauweregen's default build ignores `-th 1` and starts eight threads.
    """
    if sys.platform != "linux":
        yield "with -th 1, which its default build ignores"
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield "on one core"
    finally:
        os.sched_setaffinity(0, cores)


def _peer_pace(peer: str, games: int) -> str:
    with tempfile.TemporaryDirectory() as logs:
        light = f'"{sys.executable}" -m sakiyomi.scripts uecda --preset light --output "{logs}"'
        results, cause = DaifugoMatch([f'"{peer}" -th 1', *[light] * 4], Series(1), games).run()
    if cause:
        raise cause
    return f"{1000 * results.pace(0):.3f} ms a turn"
