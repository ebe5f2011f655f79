"""`sakiyomi bench shogi`: timing the move generator and the search, and trying them on mates."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from itertools import accumulate
from pathlib import Path
from statistics import median
from typing import Any

import click
from tqdm import tqdm

from ...engine.search.budget import Budget, plan
from ...engine.shogi.board.perft import perft
from ...engine.shogi.player import ShogiPlayer
from ...engine.shogi.rules.pieces import NOWHERE
from ...engine.shogi.rules.position import Position
from ...engine.shogi.rules.sfen import START
from ...engine.shogi.rules.situation import Situation
from ...engine.shogi.settings import PRESETS
from ...engine.shogi.solver.problems import interposed_square
from ...protocols.records.shogi.problems import read_mates
from ...protocols.text import table
from ..cli.options import choose, load_game
from .timing import (
    Entrant,
    has_package,
    limited,
    megabytes,
    print_rates,
    rate_with,
    thread_counts,
    time_rounds,
    timed,
)

PERFT_DEPTH = 5
SECONDS = 0.5


def run(rounds: int, mates: Path | None, go_mate: Path | None, **options: Any) -> None:
    problems, long_problems = (read_mates(file) if file else [] for file in (mates, go_mate))
    weights, settings = load_game("shogi", **options)
    settings = limited(settings, SECONDS)
    budget, player = plan(settings, None, 1), ShogiPlayer(weights, settings)
    _show_perft(rounds)

    presets, entrants = [options["preset"]] if options["preset"] else list(PRESETS), []
    rows = [(preset, 1) for preset in presets]
    for preset, threads in rows + [(presets[0], n) for n in thread_counts(settings)[1:]]:
        chosen = choose("shogi", **options | {"preset": preset, "threads": threads}).settings
        measure = partial(rate_with, limited(chosen, SECONDS), player, Situation(START))
        entrants.append(Entrant((preset, threads), measure))
    time_rounds(entrants, rounds)
    title = f"\nFrom the start, the median of {rounds} searches"
    print_rates(title, ("preset", "threads"), entrants)

    if problems:
        player.configure(settings)
        bar = tqdm(problems, unit=" problems", leave=False, disable=None)
        found = sum(mates_within(player, each.start, each.position.plies, budget) for each in bar)
        click.echo(f"\nMated in time against every defence: {found:,} of {len(problems):,}")
    if long_problems:
        _show_solver(player, [each.start for each in long_problems], settings["seconds"] or SECONDS)
    click.echo(f"\nMemory: {megabytes()} MB")


def _show_solver(player: ShogiPlayer, starts: list[Position], seconds: float) -> None:
    bar = tqdm(starts, unit=" problems", leave=False, disable=None)
    found, times = zip(*(timed(partial(player.find_mate, at, seconds)) for at in bar), strict=True)
    solved = [each for at, each in zip(starts, found, strict=True) if is_mate(at, each.line)]
    click.echo(
        f"\nSolved by `go mate` in {seconds:g} s: {len(solved):,} of {len(starts):,}, "
        f"the median in {1000 * median(times):.1f} ms; "
        f"{sum(each.is_proved for each in solved):,} proved shortest"
    )


def _show_perft(rounds: int) -> None:
    counts = dict[str, int]()

    def entrant(name: str, count: Callable[[], int]) -> Entrant:
        def runs_a_second() -> float:
            counts[name], seconds = timed(count)
            return 1 / seconds

        return Entrant([name], runs_a_second)

    perft(START, 1)  # compiles
    entrants = {"Sakiyomi": entrant("Sakiyomi", partial(perft, START, PERFT_DEPTH))}
    if has_package("cshogi", "cshogi"):
        count = partial(_cshogi_perft, import_module("cshogi").Board(), PERFT_DEPTH)
        entrants["cshogi"] = entrant("cshogi", count)
        entrants["Sakiyomi"].versus = "cshogi's speed", entrants["cshogi"]
    time_rounds(list(entrants.values()), rounds)
    rows = [
        (name, f"{counts[name]:,} in {1 / median(each.rates):.3f} s", each.ratio())
        for name, each in entrants.items()
    ]
    click.echo(f"Perft {PERFT_DEPTH}, the last ply counted in bulk, the median of {rounds} runs:")
    click.echo(table(rows, "<"))


def _cshogi_perft(board: Any, depth: int) -> int:
    if depth == 1:
        return len(board.legal_moves)
    total = 0
    for move in board.legal_moves:
        board.push(move)
        total += _cshogi_perft(board, depth - 1)
        board.pop()
    return total


def mates_within(player: ShogiPlayer, position: Position, plies: int, budget: Budget) -> bool:
    """Say whether the player mates within `plies`, against every defence."""
    moves = player.analyze(Situation(position), budget)
    if not moves:
        return False
    after = position.play(moves[0].move)
    replies = after.legal_moves()
    if not replies or plies < 3:
        return not replies
    return all(mates_within(player, after.play(reply), plies - 2, budget) for reply in replies)


def is_mate(position: Position, line: Sequence[int]) -> bool:
    """Say whether a line is of checks, and leaves the defender nothing but interpositions."""
    *_, end = played = list(accumulate(line, Position.play, initial=position))
    if len(line) % 2 == 0 or not all(at.in_check for at in played[1::2]):
        return False
    return all(interposed_square(end, move) != NOWHERE for move in end.legal_moves())
