"""A move is an integer. These functions serve both Python and kernels.

A play holds its lowest column, its suits and its size in four bits each, then the flags RUN and
WILD, then the place that the joker stands in. A gift holds the places of its one or two cards.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.extending import register_jitable

from ...native.kernel import OPTIONS
from .cards import EACH_COLUMN, EIGHTS, JOKER, JOKER_PLACE, places_of
from .variants import NO_JOKER_CUT

Function = TypeVar("Function", bound=Callable[..., Any])

PASS = 0
RUN, WILD, GIFT = 1 << 12, 1 << 13, 1 << 20
NO_MOVE = -1


def _shared(function: Function) -> Function:
    register: Any = register_jitable(**OPTIONS, forceinline=True)
    return register(function)


@_shared
def group(column: int, suits: int, size: int) -> int:
    return column | suits << 4 | size << 8


@_shared
def run(start: int, size: int) -> int:
    return group(start >> 2, 1 << (start & 3), size) | RUN


@_shared
def with_joker(play: int, place: int) -> int:
    """JOKER_PLACE is for a joker that stands for no card: alone, or as the fifth of a kind."""
    return play | WILD | place << 14


@_shared
def gift(low: int, high: int) -> int:
    return GIFT | low | high << 6


LONE_JOKER = with_joker(group(0, 0, 1), JOKER_PLACE)


@_shared
def column_of(play: int) -> int:
    return play & 15


@_shared
def suits_of(play: int) -> int:
    return play >> 4 & 15


@_shared
def size_of(play: int) -> int:
    return play >> 8 & 15


@_shared
def joker_of(play: int) -> int:
    """Return the cell that the joker stands in, JOKER if in none, or 0 if it isn't played."""
    return (play >> 13 & 1) << (play >> 14)


@_shared
def width_of(play: int) -> int:
    return size_of(play) if play & RUN else 1


@_shared
def cells_of(play: int) -> int:
    """Return the cards that a play counts as."""
    return suits_of(play) * (EACH_COLUMN & (1 << 4 * width_of(play)) - 1) << 4 * column_of(play)


@_shared
def cards_of(move: int) -> int:
    """Return the cards that leave the hand."""
    if move & GIFT:
        return 1 << (move & 63) | 1 << (move >> 6 & 63)
    return cells_of(move) & ~joker_of(move) | (move >> 13 & 1) * JOKER


@_shared
def is_revolution(play: int) -> bool:
    return size_of(play) >= (5 if play & RUN else 4)


@_shared
def cuts(field: int, play: int, variants: int) -> bool:
    """Say whether a play clears the field at once: an 8, or the answer to a lone joker."""
    eights = cells_of(play) & EIGHTS
    return field == LONE_JOKER or (
        eights != 0 and not (variants & NO_JOKER_CUT and eights == joker_of(play))
    )


def gift_of(cards: int) -> int:
    """Return the move that gives one or two cards."""
    return gift(next(places_of(cards)), cards.bit_length() - 1)


def play_of(cards: int, joker: int = 0) -> int:
    """Return the play of real `cards` and the cell `joker`, as `joker_of` gives it, or NO_MOVE."""
    if not cards:
        return LONE_JOKER if joker else PASS
    cells, size = cards | joker & ~JOKER, cards.bit_count() + bool(joker)
    start = next(places_of(cells))
    suits = cells >> (start & ~3)
    if cards & joker or (joker == JOKER and suits != 15):
        return NO_MOVE
    play = group(start >> 2, suits, size) if suits <= 15 else run(start, size)
    if play & RUN and (size < 3 or cells_of(play) != cells):
        return NO_MOVE
    return with_joker(play, joker.bit_length() - 1) if joker else play
