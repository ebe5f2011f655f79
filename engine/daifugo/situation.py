"""What a player is asked to move in."""

from dataclasses import dataclass

from .position import Position


@dataclass(frozen=True)
class Situation:
    """The player is the position's mover, and looks at no other hand."""

    position: Position
    players: tuple[int, ...]  # at each seat
    games_left: int = 0  # before the classes are reset
    gift: int = 0  # the cards that it gave back, or was given back, in the exchange
    tribute: int = 0  # the cards that it paid
    is_tracked: bool = True  # the position's turns lead to its board
