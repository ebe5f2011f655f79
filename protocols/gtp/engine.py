"""Assembles a GTP engine from the groups of commands."""

from collections.abc import Mapping
from typing import Any

from ...engine.search.settings import Settings
from .board_commands import BoardCommands
from .channel import Channel
from .go_commands import GoCommands
from .go_session import GoSession
from .search_commands import SearchCommands
from .server import Server
from .time_commands import TimeCommands


def serve_go(channel: Channel, weights: Mapping[str, Any], settings: Settings) -> None:
    """Answer until `quit` or the end of input."""
    session = GoSession(weights, settings)
    search = SearchCommands(session, channel)
    groups = BoardCommands(session), TimeCommands(session), search, GoCommands(session, search)
    try:
        Server(channel, groups).serve()
    finally:
        session.stop_pondering()
