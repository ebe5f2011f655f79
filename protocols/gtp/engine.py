"""Assembles a GTP engine from the groups of commands."""

from typing import Any

from ...engine.player import Arrays, SearcherMaker
from ...engine.search.settings import Settings
from .board_commands import BoardCommands
from .channel import Channel
from .go import GoCommands, GoSession
from .othello import OthelloCommands, OthelloSession
from .search_commands import SearchCommands
from .server import Server
from .time_commands import TimeCommands

_GAMES: dict[str, tuple[Any, Any]] = {
    "go": (GoSession, GoCommands),
    "othello": (OthelloSession, lambda session, search: OthelloCommands(session)),
}


def serve(
    game: str,
    channel: Channel,
    weights: Arrays,
    settings: Settings,
    make_searcher: SearcherMaker,
) -> None:
    """Answer until `quit` or the end of input."""
    make_session, make_commands = _GAMES[game]
    session = make_session(weights, settings, make_searcher)
    search = SearchCommands(session, channel)
    clocks = TimeCommands(session, channel)
    groups = BoardCommands(session), clocks, search, make_commands(session, search)
    try:
        Server(channel, groups).serve()
    finally:
        session.stop_pondering()
