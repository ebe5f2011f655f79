"""Assembles a GTP engine from the groups of commands."""

from ...engine.go.convnet.model_file import is_model
from ...engine.player import Arrays, SearcherMaker
from ...engine.search.settings import Settings
from .board_commands import BoardCommands
from .channel import Channel
from .go import GoCommands, GoSession
from .kata import KataCommands, NetworkCommands
from .othello import OthelloCommands, OthelloSession
from .search_commands import SearchCommands
from .server import Server
from .time_commands import TimeCommands

_SESSIONS = {each.game.name: each for each in (GoSession, OthelloSession)}


def serve(
    game: str,
    name: str,
    channel: Channel,
    weights: Arrays,
    settings: Settings,
    make_searcher: SearcherMaker,
) -> None:
    """Answer until `quit` or the end of input."""
    session = _SESSIONS[game](weights, settings, make_searcher)
    search = SearchCommands(session, channel)
    groups: list[object] = [BoardCommands(session), TimeCommands(session, channel), search]
    if isinstance(session, OthelloSession):
        groups.append(OthelloCommands(session))
    else:
        groups += GoCommands(session, search), KataCommands(session)
        if is_model(weights):  # front ends prefer `kata-analyze` as soon as it is listed
            groups.append(NetworkCommands(session, search, channel))
    try:
        Server(channel, groups, name).serve()
    finally:
        session.stop_pondering()
