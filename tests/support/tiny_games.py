"""Two tiny games on the search core, with exact values worked out in plain Python.

Heap: seats take 1 to `most` stones in turn. Taking exactly 2 earns another turn, the last stone
wins, and one pass is allowed in a game. Guess: five seats; seat 0 names one of 593 doors, and a
hidden prize is dealt for each simulation.
"""

from functools import cache

import numpy as np

from sakiyomi.engine.native.kernel import kernel, layout
from sakiyomi.engine.native.rng import random_below
from sakiyomi.engine.search.contract import Game, trace_move
from sakiyomi.engine.search.searcher import Searcher
from sakiyomi.engine.search.settings import SEARCH_SETTINGS, Settings

PASS = 0


def heap_moves(stones, passed, most=3):
    return [*range(1 if passed else 0, min(most, stones) + 1)] if stones else []


@cache
def mover_wins_after(stones, passed, move):
    """For two seats."""
    stones, passed = stones - move, passed or move == PASS
    if stones == 0:
        return True
    next_wins = any(mover_wins_after(stones, passed, m) for m in heap_moves(stones, passed))
    return next_wins if move == 2 else not next_wins


@kernel
def heap_begin(root, state, sim):
    state.stones, state.seat, state.passed = root.stones, root.seat, root.passed
    state.winner = root.winner


@kernel
def seat_of(root, state):
    return state.seat


@kernel
def heap_list(root, state, sim):
    count = 0
    if state.stones:
        for move in range(state.passed, min(root.most, state.stones) + 1):
            sim.moves[count], sim.priors[count] = move, 1 + root.skew * move
            count += 1
    return count


@kernel
def heap_play(root, state, move):
    state.stones -= move
    state.passed |= move == PASS
    state.winner = state.seat
    if move != 2:
        state.seat = (state.seat + 1) % root.seats


@kernel
def heap_evaluate(root, state, sim):
    over = state.stones == 0
    while state.stones:
        move = sim.moves[random_below(sim.rng, heap_list(root, state, sim))]
        trace_move(sim, state.seat, move)
        heap_play(root, state, move)
    for seat in range(root.seats):
        sim.rewards[seat] = seat == state.winner
    return over


@kernel
def heap_key(root, state):
    return state.stones << 3 | state.passed << 2 | state.seat << 1 | 1


_HEAP = dict.fromkeys(("stones", "seat", "passed", "winner"), np.int64)
HEAP = Game(
    layout(**_HEAP, seats=np.int64, most=np.int64, skew=np.float64),
    layout(**_HEAP),
    heap_begin,
    seat_of,
    heap_list,
    heap_play,
    heap_evaluate,
    position_key=heap_key,
)

DOORS, LIKELY_DOOR = 593, 577


@kernel
def guess_begin(root, state, sim):
    state.seat, state.choice = 0, -1
    state.prize = LIKELY_DOOR if random_below(sim.rng, 4) else random_below(sim.rng, root.doors)


@kernel
def guess_list(root, state, sim):
    count = root.doors if state.choice < 0 else 0
    for door in range(count):
        sim.moves[door], sim.priors[door] = door, 1
    return count


@kernel
def guess_play(root, state, move):
    state.choice, state.seat = move, 4


@kernel
def guess_evaluate(root, state, sim):
    found = state.choice == state.prize
    for seat in range(5):
        sim.rewards[seat] = found if seat == 0 else (not found) / 4
    return False


GUESS = Game(
    layout(doors=np.int64),
    layout(seat=np.int64, choice=np.int64, prize=np.int64),
    guess_begin,
    seat_of,
    guess_list,
    guess_play,
    guess_evaluate,
)


def settings(**changes):
    return Settings(SEARCH_SETTINGS, {"threads": 1, "seed": 1, "memory": 16, **changes})


def heap_searcher(stones, seats=2, most=3, skew=0.0, **changes):
    searcher = Searcher(HEAP, settings(**changes))
    for name, value in {"stones": stones, "seats": seats, "most": most, "skew": skew}.items():
        searcher.root[name] = value
    return searcher


def guess_searcher(**changes):
    searcher = Searcher(GUESS, settings(**changes))
    searcher.root["doors"] = DOORS
    return searcher
