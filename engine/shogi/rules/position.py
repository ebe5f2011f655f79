"""Shogi's rules in plain Python, for protocols, records and referees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from ...errors import IllegalMoveError, InputError
from .notation import move_name, square_name
from .pieces import (
    BISHOP,
    BLACK,
    COLOR_NAMES,
    DEAD_RANKS,
    DIRECTIONS,
    EMPTY,
    GOLD,
    HAND_KINDS,
    IN_A_SET,
    KIND_NAMES,
    KINDS,
    KING,
    NO_MOVE,
    PAWN,
    PROMOTED,
    ROOK,
    SLIDES,
    SQUARES,
    STEPS,
    WHITE,
    board_move,
    drop_move,
    make_piece,
    ranks_to_go,
    ray,
    split_move,
    unpromoted,
)

MAX_PLIES = 10_000
DECLARATION_POINTS = (28, 27)  # by colour


class Outcome(NamedTuple):
    winner: int | None
    reason: str  # "checkmate", "repetition" or "perpetual check"


@cache
def _paths(piece: int, square: int) -> list[list[int]]:
    kind, color = piece & KINDS, piece >> 4
    steps = [ray(square, step, color)[:1] for step in STEPS.get(kind, ())]
    return steps + [ray(square, step, color) for step in SLIDES.get(kind, ())]


@cache
def _lookouts(square: int) -> list[list[int]]:
    """Return the lines along which a square can be attacked."""
    jumps = [ray(square, (files, ranks))[:1] for files in (-1, 1) for ranks in (-2, 2)]
    return jumps + [ray(square, step) for step in DIRECTIONS]


def _reach(cells: bytes, origin: int) -> Iterator[int]:
    for path in _paths(cells[origin], origin):
        for square in path:
            yield square
            if cells[square]:
                break


def _is_in_check(cells: bytes, color: int) -> bool:
    king = cells.find(make_piece(color, KING))
    for line in _lookouts(king) if king >= 0 else ():
        for square in line:
            if cells[square]:
                if cells[square] >> 4 != color and king in _reach(cells, square):
                    return True
                break
    return False


def _points(kind: int) -> int:
    return 5 if kind in (BISHOP, ROOK) else int(kind != KING)


@dataclass(frozen=True)
class Position:
    """A board, the hands and the turn. Two are equal if those are, whatever led to them.

    Make one with `sfen.parse_sfen`, or with `checked` from parts.
    """

    cells: bytes
    hands: bytes  # a count at 8 * colour + kind
    to_move: int = BLACK
    previous: Position | None = field(default=None, compare=False, repr=False)
    last_move: int = field(default=NO_MOVE, compare=False)
    plies: int = field(default=0, compare=False)  # since the first position
    # Only a first position has these: the game's moves before it, which are not known.
    earlier_plies: int = field(default=0, compare=False)

    def checked(self, composed: bool = False) -> Position:
        """Return this position, or raise InputError if no game could have it.

        A `composed` one, such as a record may begin with, may have several pawns on a file, and
        pieces that can never move.
        """
        for kind, count in self._counts().items():
            if count > IN_A_SET[kind]:
                raise InputError(
                    f"too many pieces: {count} {KIND_NAMES[kind]}s of {IN_A_SET[kind]}"
                )
        for color, name in enumerate(COLOR_NAMES):
            if self.cells.count(make_piece(color, KING)) > 1:
                raise InputError(f"too many pieces: {name} has two kings")
        if not composed:
            self._check_placing()
        if _is_in_check(self.cells, 1 - self.to_move):
            raise InputError(f"{COLOR_NAMES[1 - self.to_move]} is in check, but is not to move")
        return self

    def _counts(self) -> dict[int, int]:
        """Return how many pieces of each kind the game has."""
        counts = Counter(unpromoted(piece & KINDS) for piece in self.cells if piece)
        held = {kind: self.hands[kind] + self.hands[8 + kind] for kind in HAND_KINDS}
        return {kind: counts[kind] + held.get(kind, 0) for kind in range(PAWN, KING + 1)}

    def _check_placing(self) -> None:
        for color, name in enumerate(COLOR_NAMES):
            for file in range(9):
                if self.cells.count(make_piece(color, PAWN), 9 * file, 9 * file + 9) > 1:
                    raise InputError(f"{name} has two pawns on file {file + 1}")
        for square, piece in enumerate(self.cells):
            if ranks_to_go(piece >> 4, square) < DEAD_RANKS[piece & KINDS]:
                raise InputError(
                    f"the {KIND_NAMES[piece & KINDS]} on {square_name(square)} can never move"
                )

    @cached_property
    def in_check(self) -> bool:
        return _is_in_check(self.cells, self.to_move)

    def history(self) -> Iterator[Position]:
        """Yield this position, then each earlier one."""
        position = self
        while position:
            yield position
            position = position.previous

    def start_and_moves(self) -> tuple[Position, list[int]]:
        first, *rest = reversed(list(self.history()))
        return first, [at.last_move for at in rest]

    def play(self, move: int) -> Position:
        """Return the position after a move, or raise IllegalMoveError."""
        if self.plies >= MAX_PLIES:
            raise InputError(f"the game is longer than the limit of {MAX_PLIES:,} moves")
        after = self._after(move)
        if isinstance(after, str):
            mover = COLOR_NAMES[self.to_move]
            raise IllegalMoveError(f"illegal move {move_name(move)} for {mover}: {after}")
        return after

    def passed(self) -> Position:
        """Return the board with the other side to move. No rule has this, so a history begins."""
        if self.in_check:
            raise IllegalMoveError(f"{COLOR_NAMES[self.to_move]} can't pass while in check")
        *_, first = self.history()
        plies = first.earlier_plies + self.plies + 1
        return Position(self.cells, self.hands, 1 - self.to_move, earlier_plies=plies)

    def _after(self, move: int) -> Position | str:
        """Return the next position, or why there is none."""
        origin, target, promotes = split_move(move)
        color, cells, hands = self.to_move, bytearray(self.cells), bytearray(self.hands)
        is_drop = origin >= SQUARES
        kind = origin - SQUARES if is_drop else cells[origin] & KINDS
        fault = self._drop_fault(kind, target) if is_drop else self._fault(origin, target, promotes)
        if fault:
            return fault
        if not promotes and ranks_to_go(color, target) < DEAD_RANKS[kind]:
            return "the piece could never move again"
        if is_drop:
            hands[8 * color + kind] -= 1
        else:
            cells[origin] = EMPTY
        if cells[target]:
            hands[8 * color + unpromoted(cells[target] & KINDS)] += 1
        cells[target] = make_piece(color, kind + PROMOTED * promotes)
        after = Position(bytes(cells), bytes(hands), 1 - color, self, move, self.plies + 1)
        if _is_in_check(after.cells, color):
            return "it leaves the king in check"
        if is_drop and kind == PAWN and after.in_check and not after.has_move():
            return "a dropped pawn may not mate"
        return after

    def _drop_fault(self, kind: int, target: int) -> str:
        file, color = target - target % 9, self.to_move
        if not self.hands[8 * color + kind]:
            return f"there is no {KIND_NAMES[kind]} in hand"
        if self.cells[target]:
            return "the square is occupied"
        if kind == PAWN and make_piece(color, PAWN) in self.cells[file : file + 9]:
            return "two pawns on a file"
        return ""

    def _fault(self, origin: int, target: int, promotes: bool) -> str:
        cells, color = self.cells, self.to_move
        if not cells[origin] or cells[origin] >> 4 != color:
            return f"no piece of that side is on {square_name(origin)}"
        if target not in _reach(cells, origin) or (cells[target] and cells[target] >> 4 == color):
            return "the piece can't move there"
        is_in_zone = min(ranks_to_go(color, origin), ranks_to_go(color, target)) < 3
        if promotes and not (is_in_zone and cells[origin] & KINDS < GOLD):
            return "the piece can't promote"
        return ""

    def _moves(self) -> Iterator[int]:
        cells, color = self.cells, self.to_move
        own = [square for square, piece in enumerate(cells) if piece and piece >> 4 == color]
        held = [kind for kind in HAND_KINDS if self.hands[8 * color + kind]]
        moves = [
            board_move(a, b, up) for a in own for b in _reach(cells, a) for up in (False, True)
        ]
        moves += [drop_move(kind, at) for kind in held for at in range(SQUARES) if not cells[at]]
        return (move for move in moves if not isinstance(self._after(move), str))

    def legal_moves(self) -> list[int]:
        return list(self._moves())

    def has_move(self) -> bool:
        return any(self._moves())

    def outcome(self) -> Outcome | None:
        """Return how the rules end the game here, if they do. Having no move counts as mate."""
        history = list(self.history())
        repeats = [back for back in range(0, len(history), 2) if history[back] == self]
        if len(repeats) >= 4:
            for victim in (0, 1):
                if all(at.in_check for at in history[victim : repeats[3] : 2]):
                    return Outcome(history[victim].to_move, "perpetual check")
            return Outcome(None, "repetition")
        return None if self.has_move() else Outcome(WHITE - self.to_move, "checkmate")

    def handicap_points(self) -> int:
        """Return the points of the pieces that the game lacks, if White can have given them."""
        *_, first = self.history()
        missing = {kind: IN_A_SET[kind] - count for kind, count in first._counts().items()}
        white_has_all = sum(piece >> 4 for piece in first.cells) == 20 and not any(first.hands)
        if white_has_all or any(2 * count > IN_A_SET[kind] for kind, count in missing.items()):
            return 0
        return sum(_points(kind) * count for kind, count in missing.items())

    def can_declare(self, handicap: bool = True) -> bool:
        """Say whether the side to move may claim a win by the 27-point rule.

        With `handicap`, White also counts the pieces that it gave, as in ShogiHome.
        """
        color = self.to_move
        kinds = [
            unpromoted(piece & KINDS)
            for square, piece in enumerate(self.cells)
            if piece and piece >> 4 == color and ranks_to_go(color, square) < 3
        ]
        if KING not in kinds or len(kinds) < 11 or self.in_check:
            return False
        kinds += [kind for kind in HAND_KINDS for _ in range(self.hands[8 * color + kind])]
        given = self.handicap_points() if handicap and color == WHITE else 0
        return given + sum(map(_points, kinds)) >= DECLARATION_POINTS[color]
