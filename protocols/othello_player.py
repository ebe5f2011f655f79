"""Starting the Othello player, for either of its protocols."""

from collections.abc import Mapping
from typing import Any

from ..engine.search.settings import Settings
from .background import PendingPlayer, SearcherMaker, on_threads


def start_player(
    weights: Mapping[str, Any], settings: Settings, make_searcher: SearcherMaker = on_threads
) -> PendingPlayer:
    def make_player() -> Any:
        from ..engine.othello.player import OthelloPlayer

        return OthelloPlayer(weights, settings, make_searcher)

    return PendingPlayer(make_player)
