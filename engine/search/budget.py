"""How long a move may take, and when a search has seen enough."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from .clock import Clock
from .levels import BEST, Level
from .settings import Settings

if TYPE_CHECKING:
    from .candidates import Candidate

DEFAULT_SECONDS = 2.0
STRETCH = 2.5  # a close choice may take this many times its share
CLOSE = 0.5  # the runner-up's share of the favourite's visits that makes a choice close


@dataclass(frozen=True)
class Budget:
    """The limits of one search. The default has none."""

    playouts: int | None = None
    seconds: float = math.inf  # never exceeded
    usual: float | None = None  # on a clock: what a move of ordinary difficulty takes
    level: Level | None = None  # only for a move that is to be played, and not for analysis

    def for_play(self) -> Budget:
        return replace(self, level=self.level or BEST)

    def is_decided(self, elapsed: float, rate: float, leaders: list[Candidate]) -> bool:
        """On a clock, say whether to stop, given simulations a second and the two best moves."""
        if self.usual is None or len(leaders) < 2:
            return False
        best, second = leaders[:2]
        overtaking = second.value > best.value and second.visits > best.visits / 10
        close = overtaking or second.visits > CLOSE * best.visits
        time_left = (self.seconds if close else self.usual) - elapsed
        return elapsed >= self.usual / 10 and best.visits - second.visits > rate * time_left


def _overtime_share(clock: Clock, lag: float) -> float:
    """Return what a move may take from overtime, which is never more than an even share.

    That stays safe even if the controller's periods begin a move earlier or later than ours.
    """
    control = clock.control
    share = min(clock.period / max(clock.stones, 1), control.period / max(control.stones, 1))
    return max(share - lag - min(share / 10, 1.0), 0.0)


def share_of_clock(clock: Clock, moves_left: float, lag: float) -> tuple[float, float]:
    """Return the usual and the longest time for a move, with about `moves_left` of ours to come."""
    if clock.control.period:
        overtime = _overtime_share(clock, lag)
        main = clock.main / (moves_left * 0.7)  # main time may run out before the game does
        return main + 0.75 * overtime, min(STRETCH * main, clock.main) + overtime
    gain = clock.control.increment - lag  # what each move adds to the clock before it thinks
    safe = max(clock.main - lag - min(clock.control.main / 40, 2.0), 0.0)
    usual = max(safe / moves_left + gain, 0.0)
    longest = min(STRETCH * usual, safe / 2)
    return min(usual, longest), longest


def plan(settings: Settings, clock: Clock | None, moves_left: float) -> Budget:
    """Return a move's budget. The clock overrules `playouts` and `seconds` only to stay in time."""
    playouts, seconds = settings["playouts"], settings["seconds"]
    if clock is None:
        return Budget(playouts, seconds or (math.inf if playouts else DEFAULT_SECONDS))
    usual, longest = share_of_clock(clock, moves_left, settings["lag"])
    if playouts or seconds:
        return Budget(playouts, min(seconds or math.inf, longest))
    return Budget(None, longest, usual)
