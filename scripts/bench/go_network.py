"""`sakiyomi bench go` on one of KataGo's networks: middle games, beside KataGo itself."""

from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from ...engine.games import GO
from ...engine.go.player import GoPlayer
from ...engine.go.rules.points import PASS
from ...engine.go.rules.position import Position
from ...engine.go.rules.situation import Situation
from ...engine.player import Arrays, RootMoves
from ...engine.search.budget import Budget
from ...engine.search.settings import Settings
from ...protocols.gtp.katago import fair_katago, fresh_rate
from ...protocols.loading import notice_of_compiling
from .timing import Entrant, print_rates, rate_with, thread_counts, time_rounds, with_ratios

MIDDLE = 0.3  # the moves that lead to a middle game, as a share of the board's points


def run(
    weights: Arrays,
    settings: Settings,
    network: Path,
    katago: str | None,
    sizes: Sequence[int],
    rounds: int,
) -> None:
    with notice_of_compiling():
        player = GO.make_player(weights, settings)
    limits, rows = (settings["seconds"], settings["playouts"]), list[Entrant]()
    with fair_katago(katago, network, *limits) if katago else nullcontext() as peer:
        for size in dict.fromkeys(sizes):
            board, situation = f"{size}x{size}", _middle_game(player, settings, size)
            entrants = list[Entrant]()
            for threads in thread_counts(settings):
                own = partial(rate_with, settings.changed({"threads": threads}), player, situation)
                entrants.append(Entrant((board, "Sakiyomi", threads), own))
            if peer:
                fresh_rate(peer, situation)  # warms it up, as the middle game did us
                entrants.append(Entrant((board, "KataGo", 1), partial(fresh_rate, peer, situation)))
            time_rounds(entrants, rounds)
            rows += with_ratios(entrants)
    title = f"In the middle of a game, the median of {rounds} searches"
    print_rates(title, ("board", "engine", "threads"), rows)


def _middle_game(player: GoPlayer, settings: Settings, size: int) -> Situation:
    """Let the network play itself, with next to no search."""
    player.configure(settings.changed({"threads": 1, "seed": 1}))
    situation = Situation(Position.empty(size))
    for _ in range(int(MIDDLE * size**2)):
        position = situation.position
        moves = player.analyze(situation, Budget(2), only=RootMoves(avoided=[PASS]))
        situation = Situation(position.play(position.to_move, moves[0].move, situation.rules))
    return situation
