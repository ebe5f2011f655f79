"""A queue of moves for each ply, which gives up the cheapest first.

It is not sorted, because a cut-off usually leaves most of it unread.
"""

from ..native.kernel import Record, kernel
from .position import SQUARES


@kernel(inline=True)
def put_move(scratch: Record, empties: int, place: int, square: int, cost: int) -> None:
    scratch.queue[empties * SQUARES + place] = cost * SQUARES + square


@kernel(inline=True)
def take_move(scratch: Record, empties: int, count: int) -> int:
    """Remove and return the cheapest of the `count` moves that are left."""
    queue, start = scratch.queue, empties * SQUARES
    cheapest = queue[start + count - 1]
    for place in range(start, start + count - 1):
        cheapest, queue[place] = min(cheapest, queue[place]), max(cheapest, queue[place])
    return cheapest & (SQUARES - 1)
