"""What the formats of the Asian servers share. Each has one game a file, and a move a line."""

from ....engine.errors import InputError
from ....engine.go.rules.handicap import fixed_handicap
from ....engine.go.rules.points import BLACK, point_at
from ....engine.go.rules.position import MAX_MOVES

MAX_LINE_CHARS = 10_000


def point_from_top(column: int, row: int, size: int) -> int:
    """Return a point whose column and row are counted from 0 at the top left."""
    if not (0 <= column < size and 0 <= row < size):
        raise InputError(f"the move is off the {size}x{size} board")
    return point_at(column, size - 1 - row)


def add_move(moves: list[tuple[int, int]], color: int, point: int) -> None:
    if len(moves) >= MAX_MOVES:
        raise InputError(f"the game is longer than the limit of {MAX_MOVES:,} moves")
    moves.append((color, point))


def handicap_setup(size: int, stones: int) -> dict[int, dict[int, int]]:
    """Tygem and WBaduk place a handicap as GTP does, with the third stone at the top left."""
    return {0: dict.fromkeys(fixed_handicap(size, stones), BLACK)} if stones else {}
