"""Where handicap stones go, and which stones count as a handicap."""

from itertools import takewhile

from ...errors import InputError
from .points import BLACK, PASS, WHITE, board_points, coordinates, point_at
from .position import Position


def max_fixed_handicap(size: int) -> int:
    if size < 7:
        return 0
    return 9 if size % 2 and size > 7 else 4


def fixed_handicap(size: int, stones: int) -> list[int]:
    """Return the handicap points that GTP prescribes."""
    if not 2 <= stones <= max_fixed_handicap(size):
        raise InputError(f"invalid number of stones: no fixed handicap {stones} on {size}x{size}")
    low = 3 if size >= 12 else 2
    high, middle = size - 1 - low, size // 2
    places = [(low, low), (high, high), (low, high), (high, low)]
    places += [(low, middle), (high, middle), (middle, low), (middle, high)]
    if stones >= 5 and stones % 2:
        places[stones - 1 :] = [(middle, middle)]
    return [point_at(*place) for place in places[:stones]]


def free_handicap(size: int, stones: int) -> list[int]:
    """Return the fixed points, then each time the one with most room from stones and edges."""
    if not 2 <= stones < size**2:
        raise InputError(f"invalid number of stones: {size}x{size} takes 2 to {size**2 - 1}")
    room = {}
    for point in board_points(size):
        line = min(min(along, size - 1 - along) for along in coordinates(point))
        room[point] = (1.5 * line) ** 2
    fixed = min(stones, max_fixed_handicap(size))
    waiting, placed = fixed_handicap(size, fixed) if fixed else [], list[int]()
    while len(placed) < stones:
        placed.append(waiting.pop(0) if waiting else max(room, key=room.__getitem__))
        del room[placed[-1]]
        column, row = coordinates(placed[-1])
        for point in room:
            x, y = coordinates(point)
            room[point] = min(room[point], (x - column) ** 2 + (y - row) ** 2)
    return placed


def apparent_handicap(position: Position) -> int:
    """Return the handicap of a game whose controller may not tell one from moves or a set-up.

    Black's opening stones are a handicap, unless White then puts down two stones running.
    """
    *_, start = position.history()
    if WHITE in start.cells:
        return start.handicap
    placed = [None if point == PASS else color for color, point in position.moves()]
    opening = len(list(takewhile(lambda color: color == BLACK, placed)))
    stones = start.cells.count(BLACK) + opening
    return 0 if stones < 2 or placed[opening : opening + 2] == [WHITE, WHITE] else stones


def handicap_komi(position: Position, points_a_stone: float) -> float:
    """Return what the search adds to komi, so that both sides see an even game and play for it.

    It fades away as half of the board is played.
    """
    left = max(1 - 2 * position.move_number / position.size**2, 0.0)
    return float(round(points_a_stone * position.handicap * left))
