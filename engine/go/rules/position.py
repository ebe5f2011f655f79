"""A game of Go in plain Python: the board that protocols, records and referees use.

It checks everything and needs no compiling. The search has its own fast board, which trusts it.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from ...errors import IllegalMoveError, InputError
from .points import (
    BLACK,
    BORDER,
    CELLS,
    COLOR_NAMES,
    EMPTY,
    MAX_SIZE,
    MIN_SIZE,
    PASS,
    SIDES,
    WHITE,
    board_points,
    opponent,
    vertex,
)
from .rule_sets import Rules

MAX_MOVES = 10_000

# A position's key is the exclusive or of STONE_KEYS[color][point] over its stones.
_random = random.Random(19)
STONE_KEYS = [[_random.getrandbits(63) for _ in range(CELLS)] for _ in range(3)]


def flood(cells: bytes | bytearray, start: int) -> tuple[list[int], set[int]]:
    """Return the connected points that hold what `start` holds, and the cells that touch them."""
    region, seen, rim = [start], {start}, set[int]()
    for point in region:
        for step in SIDES:
            neighbor = point + step
            if cells[neighbor] != cells[start]:
                rim.add(neighbor)
            elif neighbor not in seen:
                seen.add(neighbor)
                region.append(neighbor)
    return region, rim


def regions(cells: bytes | bytearray, *contents: int) -> Iterator[tuple[list[int], set[int]]]:
    """Yield `flood` of each chain or empty region that holds one of `contents`."""
    seen = set[int]()
    for point, content in enumerate(cells):
        if content in contents and point not in seen:
            region, rim = flood(cells, point)
            seen.update(region)
            yield region, rim


def _smothered(cells: bytes | bytearray, stone: int) -> list[int]:
    """Return the chain at `stone` if it has no liberty, else nothing."""
    if any(cells[stone + step] == EMPTY for step in SIDES):
        return []
    chain, rim = flood(cells, stone)
    return [] if any(cells[point] == EMPTY for point in rim) else chain


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Position:
    """A position and the moves that led to it. Playing returns a new one."""

    size: int
    cells: bytes
    key: int = 0
    to_move: int = BLACK
    handicap: int = 0
    prisoners: tuple[int, int] = (0, 0)  # taken by Black, and by White
    previous: Position | None = None
    last_move: int = PASS
    move_number: int = 0

    @staticmethod
    def empty(size: int) -> Position:
        if not MIN_SIZE <= size <= MAX_SIZE:
            raise InputError(f"unacceptable size: boards run from {MIN_SIZE} to {MAX_SIZE}")
        cells = bytearray([BORDER]) * CELLS
        for point in board_points(size):
            cells[point] = EMPTY
        return Position(size, bytes(cells))

    def with_setup(self, changes: Iterable[tuple[int, int]]) -> Position:
        """Put each (BLACK, WHITE or EMPTY, point) on the board. The history starts afresh."""
        cells = bytearray(self.cells)
        for content, point in changes:
            if not self._on_board(point):
                raise InputError("a setup stone needs a point on the board")
            cells[point] = content
        key = 0
        for chain, rim in regions(cells, BLACK, WHITE):
            if all(cells[point] != EMPTY for point in rim):
                raise InputError(f"the setup leaves {vertex(chain[0])} without a liberty")
            for stone in chain:
                key ^= STONE_KEYS[cells[stone]][stone]
        return Position(self.size, bytes(cells), key, self.to_move, self.handicap, self.prisoners)

    def with_handicap(self, points: list[int]) -> Position:
        """Put Black's handicap stones on an empty board, and give White the move."""
        if self.stones():
            raise InputError("board not empty")
        if len(set(points)) != len(points) or not 2 <= len(points) < self.size**2:
            raise InputError("bad vertex list: a handicap is two or more different points")
        placed = self.with_setup((BLACK, point) for point in points)
        return replace(placed, to_move=WHITE, handicap=len(points))

    def with_turn(self, color: int) -> Position:
        """Give `color` the move. Protocols let either colour move at any time."""
        return self if color == self.to_move else replace(self, to_move=color)

    def play(self, color: int, point: int, rules: Rules) -> Position:
        """Return the position after a move or PASS, or raise IllegalMoveError."""
        if self.move_number >= MAX_MOVES:
            raise InputError(f"the game has reached the limit of {MAX_MOVES} moves")
        cells, key, prisoners = self.cells, self.key, self.prisoners
        if point != PASS:
            cells, key, prisoners = self._place(color, point, rules)
            self._check_repetition(color, point, key, rules)
        previous, number = self.with_turn(color), self.move_number + 1
        return Position(
            self.size,
            cells,
            key,
            opponent(color),
            self.handicap,
            prisoners,
            previous,
            point,
            number,
        )

    def is_legal(self, color: int, point: int, rules: Rules) -> bool:
        try:
            self.play(color, point, rules)
        except InputError:
            return False
        return True

    def stones(self, color: int | None = None) -> list[int]:
        """Return the points that hold `color`, or any stone, in reading order."""
        wanted = (BLACK, WHITE) if color is None else (color,)
        return [point for point in board_points(self.size) if self.cells[point] in wanted]

    def history(self) -> Iterator[Position]:
        """Yield this position and each earlier one, back to the start or the last setup."""
        position = self
        while position is not None:
            yield position
            position = position.previous

    def moves(self) -> list[tuple[int, int]]:
        """Return the (colour, point) of each move since the start or the last setup."""
        played = [(at.previous.to_move, at.last_move) for at in self.history() if at.previous]
        return played[::-1]

    @property
    def passes(self) -> int:
        """How many passes in a row led here, up to two."""
        if self.previous is None or self.last_move != PASS:
            return 0
        return 2 if self.previous.previous and self.previous.last_move == PASS else 1

    def _on_board(self, point: int) -> bool:
        return 0 <= point < CELLS and self.cells[point] != BORDER

    def _place(self, color: int, point: int, rules: Rules) -> tuple[bytes, int, tuple[int, int]]:
        if not self._on_board(point):
            raise IllegalMoveError("illegal move: the point is off the board")
        if self.cells[point] != EMPTY:
            raise _illegal(color, point, "the point is occupied")
        cells = bytearray(self.cells)
        cells[point] = color
        enemies = [point + step for step in SIDES if cells[point + step] == opponent(color)]
        removed = {stone for enemy in enemies for stone in _smothered(cells, enemy)}
        if not removed:
            removed = set(_smothered(cells, point))
            if removed and (len(removed) == 1 or not rules.suicide):
                raise _illegal(color, point, "suicide")
        key = self.key ^ STONE_KEYS[color][point]
        by_black, by_white = self.prisoners
        for stone in removed:
            key ^= STONE_KEYS[cells[stone]][stone]
            by_black += cells[stone] == WHITE
            by_white += cells[stone] == BLACK
            cells[stone] = EMPTY
        return bytes(cells), key, (by_black, by_white)

    def _check_repetition(self, color: int, point: int, key: int, rules: Rules) -> None:
        if self.previous is not None and self.previous.key == key:
            raise _illegal(color, point, "it retakes the ko at once")
        if rules.ko == "simple":
            return
        for earlier in self.history():
            if earlier.key == key and (rules.ko == "positional" or earlier.to_move != color):
                raise _illegal(color, point, f"it repeats a position ({rules.ko} superko)")


def _illegal(color: int, point: int, reason: str) -> IllegalMoveError:
    return IllegalMoveError(f"illegal move {COLOR_NAMES[color]} {vertex(point)}: {reason}")
