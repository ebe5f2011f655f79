"""The moves that an analysis is told to avoid, or to keep to."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ...engine.go.rules.points import PASS, board_points
from ...engine.go.rules.situation import Situation
from ...engine.player import ALL_MOVES, RootMoves


class Ban(NamedTuple):
    """It holds for the search's first move only, whatever depth was asked for."""

    color: int
    moves: Collection[int]
    allows: bool  # all moves but these are banned


def root_moves(situation: Situation, bans: Iterable[Ban]) -> RootMoves | None:
    """Return what the bans leave to the side to move, or None if that is no legal move."""
    position, color = situation.position, situation.position.to_move
    own = [ban for ban in bans if ban.color == color]
    if not own:
        return ALL_MOVES
    allowed = [ban.moves for ban in own if ban.allows] or [(*board_points(position.size), PASS)]
    left = set[int]().union(*allowed).difference(*(ban.moves for ban in own if not ban.allows))
    is_playable = any(position.is_legal(color, move, situation.rules) for move in left)
    return RootMoves(left) if is_playable else None
