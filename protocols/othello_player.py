"""Starting the Othello player, for either of its protocols."""

from collections.abc import Mapping
from typing import Any

from ..engine.search.settings import Settings
from .background import PendingPlayer


def start_player(weights: Mapping[str, Any], settings: Settings) -> PendingPlayer:
    def make_player() -> Any:
        from ..engine.othello.player import OthelloPlayer

        return OthelloPlayer(weights, settings)

    return PendingPlayer(make_player)
