"""Timing shogi's move generator and search, and trying the search on mates."""

import time
from collections.abc import Callable
from importlib import import_module
from itertools import accumulate
from typing import Any, TypeVar

from ...engine.search.budget import Budget
from ...engine.shogi.perft import perft
from ...engine.shogi.player import ShogiPlayer
from ...engine.shogi.position import Position
from ...engine.shogi.sfen import START

Result = TypeVar("Result")


def _timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def own_perft(depth: int) -> tuple[int, float]:
    """Return the count and the seconds."""
    perft(START, 1)  # compiles
    return _timed(lambda: perft(START, depth))


def cshogi_perft(depth: int) -> tuple[int, float]:
    def count(board: Any, depth: int) -> int:
        if depth == 1:
            return len(board.legal_moves)
        total = 0
        for move in board.legal_moves:
            board.push(move)
            total += count(board, depth - 1)
            board.pop()
        return total

    board = import_module("cshogi").Board()
    return _timed(lambda: count(board, depth))


def search_rate(player: ShogiPlayer, budget: Budget) -> float:
    """Return the simulations a second in a new search of the start."""
    player.searcher.forget()
    _, seconds = _timed(lambda: len(player.analyze(START, budget)))
    return player.searcher.simulations / seconds


def mates(player: ShogiPlayer, position: Position, plies: int, budget: Budget) -> bool:
    """Say whether the player mates within `plies`, against every defence."""
    moves = player.analyze(position, budget)
    if not moves:
        return False
    after = position.play(moves[0].move)
    replies = after.legal_moves()
    if not replies or plies < 3:
        return not replies
    return all(mates(player, after.play(reply), plies - 2, budget) for reply in replies)


def solves(player: ShogiPlayer, position: Position, seconds: float) -> tuple[bool, float]:
    """Say whether the mate solver gives checks that end in mate, and how long it takes."""
    line, took = _timed(lambda: player.find_mate(position, seconds))
    if not isinstance(line, list) or len(line) % 2 == 0:
        return False, took
    played = list(accumulate(line, Position.play, initial=position))
    return all(at.in_check for at in played[1::2]) and not played[-1].has_move(), took
