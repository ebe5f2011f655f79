"""What a level allows a search, when no clock is running."""

from dataclasses import replace

from ...engine.search.budget import Budget, plan
from ...engine.search.levels import Level
from ...engine.search.settings import Settings
from ..boards.board import given_budget

HINT = Budget(seconds=1.0)


def level_budget(level: Level, settings: Settings) -> Budget:
    usual = Budget(level.playouts) if level.playouts else plan(settings, None, 1)
    return replace(given_budget(settings) or usual, level=level)
