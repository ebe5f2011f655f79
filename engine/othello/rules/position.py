"""Othello's rules in plain Python, for protocols, records and referees.

A square is 0 for a1 (top left), 1 for b1 and so on to 63 for h8. A set of squares is an integer
with those bits.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import ClassVar

from ...errors import IllegalMoveError, InputError, quoted

EMPTY, BLACK, WHITE = range(3)
COLOR_NAMES = {BLACK: "Black", WHITE: "White"}
SQUARES = 64
PASS = 64
FULL = (1 << SQUARES) - 1

_NAMES = [column + row for row in "12345678" for column in "abcdefgh"]
_MOVES = {name: square for square, name in enumerate(_NAMES)} | {"pa": PASS, "pass": PASS}
_INNER_COLUMNS = 0x7E7E7E7E7E7E7E7E
# Each axis's step, and where a disc can be flanked along it without wrapping round the board.
AXES = ((1, _INNER_COLUMNS), (8, FULL), (7, _INNER_COLUMNS), (9, _INNER_COLUMNS))


def opponent(color: int) -> int:
    return BLACK + WHITE - color


def parse_move(text: str) -> int:
    """Return the square or the pass that `f5`, `F5`, `pass` or `PA` names."""
    move = _MOVES.get(text.lower()) if text.isascii() else None
    if move is None:
        raise InputError(f"invalid square {quoted(text)}")
    return move


def move_name(move: int) -> str:
    return "pass" if move == PASS else _NAMES[move]


def squares(bits: int) -> list[int]:
    return [square for square in range(SQUARES) if bits >> square & 1]


def _runs(starts: int, flankable: int, step: int) -> tuple[int, int]:
    """Return the unbroken runs of `flankable` next to `starts`, and the squares just past them."""
    run, edge = 0, starts
    while edge := (edge << step if step > 0 else edge >> -step) & flankable:
        run |= edge
    return run, (run << step if step > 0 else run >> -step) & FULL


def _legal(own: int, other: int) -> int:
    ends = 0
    for step, inner in AXES:
        ends |= _runs(own, other & inner, step)[1] | _runs(own, other & inner, -step)[1]
    return ends & ~(own | other)


def _flips(own: int, other: int, square: int) -> int:
    flipped = 0
    for step, inner in AXES:
        for run, ends in (_runs(1 << square, other & inner, way) for way in (step, -step)):
            if ends & own:
                flipped |= run
    return flipped


@dataclass(frozen=True)
class Position:
    """A board and whose turn it is. Two are equal if those are, whatever led to them."""

    black: int = 1 << 28 | 1 << 35
    white: int = 1 << 27 | 1 << 36
    to_move: int = BLACK
    previous: Position | None = field(default=None, compare=False, repr=False)
    last_move: int = field(default=PASS, compare=False)
    size: ClassVar[int] = 8

    def __post_init__(self) -> None:
        discs = self.black | self.white
        if self.black & self.white or not 0 <= discs <= FULL or self.to_move not in COLOR_NAMES:
            raise InputError("invalid board")

    @property
    def sides(self) -> tuple[int, int]:
        """The discs of the side to move, and the other's."""
        return (self.black, self.white) if self.to_move == BLACK else (self.white, self.black)

    @property
    def empties(self) -> int:
        return SQUARES - (self.black | self.white).bit_count()

    def color_at(self, square: int) -> int:
        return BLACK * (self.black >> square & 1) + WHITE * (self.white >> square & 1)

    def legal_moves(self) -> list[int]:
        """Return the squares, or the pass if it is forced, or nothing once the game is over."""
        own, other = self.sides
        return squares(_legal(own, other)) or ([PASS] if _legal(other, own) else [])

    def is_over(self) -> bool:
        return not _legal(self.black, self.white) and not _legal(self.white, self.black)

    def must_pass(self) -> bool:
        own, other = self.sides
        return not _legal(own, other) and bool(_legal(other, own))

    def margin(self) -> int:
        """Return Black's lead in discs, with the empty squares given to the leader."""
        lead = self.black.bit_count() - self.white.bit_count()
        return lead + self.empties * ((lead > 0) - (lead < 0))

    def play(self, move: int) -> Position:
        """Return the position after a move by the side to move, or raise IllegalMoveError."""
        own, other = self.sides
        if move != PASS:
            if (own | other) >> move & 1:
                raise self._refusal(move, "the square is occupied")
            if not (flipped := _flips(own, other, move)):
                raise self._refusal(move, "it flips no disc")
            own, other = own | flipped | 1 << move, other ^ flipped
        elif not self.must_pass():
            raise self._refusal(move, "there is a legal move")
        black, white = (own, other) if self.to_move == BLACK else (other, own)
        return Position(black, white, opponent(self.to_move), self, move)

    def play_next(self, move: int) -> Position:
        """Like `play`, but first make a forced pass that was left out."""
        return (self.play(PASS) if move != PASS and self.must_pass() else self).play(move)

    def play_as(self, color: int, move: int) -> Position:
        """Like `play_next`, but the move must be `color`'s."""
        if color == self.to_move:
            return self.play(move)
        if not self.must_pass():
            turn = f"it is {COLOR_NAMES[self.to_move]}'s turn"
            raise self.with_turn(color)._refusal(move, turn)
        return self.play(PASS).play(move)

    def _refusal(self, move: int, reason: str) -> IllegalMoveError:
        reason = "the game is over" if self.is_over() else reason
        mover = COLOR_NAMES[self.to_move]
        return IllegalMoveError(f"illegal move {move_name(move)} for {mover}: {reason}")

    def with_turn(self, color: int) -> Position:
        return self if color == self.to_move else replace(self, to_move=color)

    def history(self) -> Iterator[Position]:
        """Yield this position, then each earlier one."""
        position = self
        while position:
            yield position
            position = position.previous
