"""`sakiyomi bench go`: playouts beside Fuego's, or one of KataGo's networks beside KataGo."""

import sys
from collections.abc import Sequence
from contextlib import ExitStack, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from ...engine.errors import InputError
from ...engine.games import GO, go_network
from ...engine.go.player import GoPlayer
from ...engine.go.rules.points import PASS
from ...engine.go.rules.position import Position
from ...engine.go.rules.situation import Situation
from ...engine.player import Arrays, RootMoves
from ...engine.search.budget import Budget
from ...engine.search.settings import Settings
from ...protocols.gtp.client import GtpClient, GtpError
from ...protocols.gtp.fuego import FLAGS, NO_EARLY_STOP, fair_setup
from ...protocols.gtp.katago import fair_katago, fresh_rate
from ...protocols.loading import notice_of_compiling
from ...protocols.process.process import EngineFailure
from ..cli.options import choose
from .timing import (
    Entrant,
    find_peer,
    limited,
    megabytes,
    print_rates,
    rate_with,
    thread_counts,
    time_rounds,
    with_ratios,
)

SECONDS = 2.0
MIDDLE = 0.3  # the moves that lead to a middle game, as a share of the board's points
# The command that reports on an engine's last search, and the word before its rate there.
_REPORTS = {"Sakiyomi": ("sakiyomi-stats", "rate"), "Fuego": ("uct_stat_search", "Games/s")}


def run(
    rounds: int, size: Sequence[int], fuego: str | None, katago: str | None, **options: Any
) -> None:
    choice = choose("go", **options)
    if fuego and not katago and choice.preset == "best" and choice.weights is None:
        options["preset"] = "playouts"  # which are what Fuego can be timed against
        choice = choose("go", **options)
    weights, settings = GO.load(choice)
    settings = limited(settings, SECONDS).changed({"ponder": False, "reuse_tree": False})
    if network := go_network(choice):
        if fuego:
            raise InputError(
                "--fuego is for timing playouts: give --preset playouts, and no network"
            )
        return _run_network(weights, settings, network, find_peer("KataGo", katago), size, rounds)
    if katago:
        raise InputError("--katago is for timing a network: leave out --preset and .npz --weights")
    fuego, rows = find_peer("Fuego", fuego), list[Entrant]()
    ours = [sys.executable, "-m", "sakiyomi.scripts", "gtp"]
    ours += [f"--{key}={options[key]}" for key in ("config", "preset", "weights") if options[key]]
    ours += [f"--set={name}={value}" for name, value in settings.items()]
    setup = fair_setup(settings["seconds"], settings["playouts"], settings["memory"])
    setup.append(NO_EARLY_STOP)
    for side in dict.fromkeys(size):
        with ExitStack() as stack:
            entrants = [
                _start(stack, side, "Sakiyomi", threads, [*ours, f"--threads={threads}"])
                for threads in thread_counts(settings)
            ]
            if fuego:
                entrants.append(_start(stack, side, "Fuego", 1, [fuego, *FLAGS], *setup))
            time_rounds(entrants, rounds)
        rows += with_ratios(entrants)
    title = f"From the empty board, the median of {rounds} searches"
    print_rates(title, ("board", "engine", "threads"), rows, ["memory MB"])


def _start(
    stack: ExitStack, size: int, name: str, threads: int, command: list[str], *setup: str
) -> Entrant:
    """Start an engine as a process, to see its memory. Warming up the first fills the cache."""
    client, (report, label) = stack.enter_context(GtpClient(command)), _REPORTS[name]

    def search() -> float:
        try:
            for line in (*setup, f"boardsize {size}", "clear_board", "komi 7.5"):
                client.ask(line)
            client.ask("genmove b", timeout=10**6)
            words = client.ask(report).split()
            rate = float(words[words.index(label) + 1])
        except (GtpError, EngineFailure) as error:
            raise InputError(f"{name}: {error}") from error
        except (ValueError, IndexError):
            rate = 0
        if not rate > 0:
            raise InputError(f"{name} reported no speed; give it a longer search")
        entrant.after = [megabytes(client.pid)]  # its peak, as neither engine gives memory back
        return rate

    entrant = Entrant((f"{size}x{size}", name, threads), search)
    search()
    return entrant


def _run_network(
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
            board, situation = f"{size}x{size}", middle_game(player, settings, size)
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


def middle_game(player: GoPlayer, settings: Settings, size: int) -> Situation:
    """Let the network play itself, with next to no search."""
    player.configure(settings.changed({"threads": 1, "seed": 1}))
    situation = Situation(Position.empty(size))
    for _ in range(int(MIDDLE * size**2)):
        position = situation.position
        moves = player.analyze(situation, Budget(2), only=RootMoves(avoided=[PASS]))
        situation = Situation(position.play(position.to_move, moves[0].move, situation.rules))
    return situation
