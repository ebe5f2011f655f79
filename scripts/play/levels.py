"""How well the engine plays against a person."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...engine.errors import InputError, quoted
from ...engine.search.budget import Budget, plan
from ...engine.search.settings import Settings
from ..boards.board import given_budget

if TYPE_CHECKING:
    from ...engine.search.candidates import Candidate

HINT = Budget(seconds=1.0)


class Level(NamedTuple):
    playouts: int | None  # None leaves it to the settings
    haste: float  # the share of moves that only look natural, and are not read

    def budget(self, settings: Settings) -> Budget:
        return given_budget(settings) or (
            Budget(self.playouts) if self.playouts else plan(settings, None, 1)
        )

    def hasty_move(self, moves: Sequence[Candidate], rng: random.Random) -> int | None:
        """Now and then, return a move drawn by its prior alone."""
        if not moves or rng.random() >= self.haste:
            return None
        return rng.choices(moves, [move.prior + 1e-9 for move in moves])[0].move


LEVELS = {
    "beginner": Level(8, 0.7),
    "easy": Level(40, 0.3),
    "medium": Level(400, 0.08),
    "hard": Level(4000, 0.0),
    "best": Level(None, 0.0),
}


def parse_level(text: str) -> str:
    """Return the level that a name or a number from 1 stands for."""
    names = {str(number): name for number, name in enumerate(LEVELS, 1)}
    name = names.get(text, text.lower())
    if name not in LEVELS:
        raise InputError(f"unknown level {quoted(text)}; the levels are {', '.join(LEVELS)}")
    return name
