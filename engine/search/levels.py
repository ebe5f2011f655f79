"""How well the engine plays against a person."""

from typing import NamedTuple

from ..errors import InputError, quoted


class Level(NamedTuple):
    playouts: int | None  # None leaves it to the settings and the clock
    haste: float  # the share of moves that only look natural, and are not read


BEST = Level(None, 0.0)
LEVELS = {
    "beginner": Level(8, 0.7),
    "easy": Level(40, 0.3),
    "medium": Level(400, 0.08),
    "hard": Level(4000, 0.0),
    "best": BEST,
}


def parse_level(text: str) -> str:
    """Return the level that a name or a number from 1 stands for."""
    name = {str(number): name for number, name in enumerate(LEVELS, 1)}.get(text, text.lower())
    if name not in LEVELS:
        known = f"1 to {len(LEVELS)}, or {', '.join(LEVELS)}"
        raise InputError(f"unknown level {quoted(text)}; the levels are {known}")
    return name
