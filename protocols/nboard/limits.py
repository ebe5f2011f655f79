"""What `set depth`, the clock and the user's flags allow a search."""

from dataclasses import replace
from typing import NamedTuple

from ...engine.othello.rules.situation import Situation
from ...engine.search.budget import Budget, plan
from ...engine.search.clock import Clock
from ...engine.search.settings import Settings

DEEPEST = 24  # each level of depth doubles the simulations, up to this one
MOST_SOLVED = 26  # a depth also solves positions with that many empty squares, up to this
HINTS_SOLVED = 22  # hints go on to solve from here, at any depth
HINT_DEPTH = 12  # the least for a hint: enough to value every move, in a moment


class Limits(NamedTuple):
    budget: Budget
    solve_from: int = 0


def _is_fixed(settings: Settings) -> bool:
    return bool(settings["playouts"] or settings["seconds"])


def for_move(
    settings: Settings, depth: int | None, clock: Clock | None, situation: Situation
) -> Limits:
    """`--playouts` and `--seconds` overrule the depth. The clock is kept in any case."""
    budget = plan(settings, clock, situation.moves_left())
    if depth is None or _is_fixed(settings):
        return Limits(budget)
    budget = replace(budget if clock else Budget(), playouts=2 ** min(depth, DEEPEST))
    return Limits(budget, min(depth, MOST_SOLVED))


def for_hint(settings: Settings, depth: int | None, situation: Situation) -> Limits:
    is_solved = settings["root_solve"] and situation.position.empties <= HINTS_SOLVED
    if is_solved and not _is_fixed(settings):
        return Limits(Budget(), HINTS_SOLVED)
    return for_move(settings, None if depth is None else max(depth, HINT_DEPTH), None, situation)
