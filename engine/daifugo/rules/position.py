"""A game in progress, for Python: the board, the moves that led to it, and what a player knows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...native.kernel import Array, kernel
from .board import BOARD, DaifugoBoard, play_move
from .cards import (
    DAIFUGO,
    DAIHINMIN,
    DECK,
    DIAMOND_3,
    FUGO,
    HEIMIN,
    SEATS,
    best_cards,
    exchange_size,
)
from .generation import MAX_PLAYS, list_legal
from .moves import PASS
from .variants import STANDARD

STALEMATE = 20  # passes in a row
EVERYONE = (1 << SEATS) - 1
NO_CLASSES = (HEIMIN,) * SEATS


class Example(NamedTuple):
    """A legal game with every hand known, as kernels learn from it."""

    start: DaifugoBoard
    moves: Array
    end: DaifugoBoard


@kernel
def _is_legal(board: DaifugoBoard, move: int, moves: Array) -> bool:
    for index in range(list_legal(board, board.hands[board.mover], moves)):
        if moves[index] == move:
            return True
    return move == PASS and not board.owing


@kernel(cached=True)
def _replay(board: DaifugoBoard, turns: Array, moves: Array) -> int:
    for index in range(len(turns)):
        seat, move = turns[index, 0], turns[index, 1]
        is_over = not board.alive or board.passes >= STALEMATE
        if is_over or seat != board.mover or not _is_legal(board, move, moves):
            return index
        play_move(board, move)
    return len(turns)


class Position:
    """Everything is by seat. A hand that is hidden is 0; `counts` and `mover` are then needed.

    With `owing`, the tributes have been paid and the gifts have not.
    """

    def __init__(
        self,
        hands: Sequence[int],
        classes: Sequence[int] = NO_CLASSES,
        owing: bool = False,
        counts: Sequence[int] | None = None,
        mover: int | None = None,
        variants: int = STANDARD,
    ) -> None:
        counts = counts or [hand.bit_count() for hand in hands]
        givers = [classes.index(rank) for rank in (DAIFUGO, FUGO)] if owing else []
        if mover is None:
            mover = givers[0] if owing else [bool(hand & DIAMOND_3) for hand in hands].index(True)
        seats = mover, mover, EVERYONE, EVERYONE, sum(1 << giver for giver in givers)
        start = hands, DECK, PASS, counts, classes, 0, *seats, 0, 0, 0, variants
        boards = np.array([start, start], BOARD)
        self.start, self.board = boards[0], boards[1]
        self.turns: list[tuple[int, int]] = []  # each is a seat and its move
        self._moves = np.empty(MAX_PLAYS, np.int32)

    @staticmethod
    def dealt(hands: Sequence[int], classes: Sequence[int]) -> "Position":
        """Return the position after the tributes, if there are classes to pay them."""
        paid = list(hands)
        for seat, rank in enumerate(classes):
            if rank > HEIMIN:
                tribute = best_cards(hands[seat], exchange_size(rank))
                paid[seat] ^= tribute
                paid[classes.index(DAIHINMIN - rank)] ^= tribute
        return Position(paid, classes, owing=DAIFUGO in classes)

    @property
    def mover(self) -> int:
        return int(self.board["mover"])

    @property
    def hands(self) -> list[int]:
        return self.board["hands"].tolist()

    @property
    def counts(self) -> list[int]:
        return self.board["counts"].tolist()

    @property
    def moves(self) -> Array:
        return np.array([move for _, move in self.turns], np.int32)

    @property
    def is_over(self) -> bool:
        return bool(not self.board["alive"] or self.board["passes"] >= STALEMATE)

    @property
    def finishers(self) -> list[int]:
        """The seats that have a place, best first."""
        out = [seat for seat in range(SEATS) if not self.board["alive"] >> seat & 1]
        return sorted(out, key=self.board["places"].__getitem__)

    def example(self) -> Example:
        return Example(self.start, self.moves, self.board)

    def legal_moves(self) -> list[int]:
        """Return them all, but for the pass on an empty field."""
        count = list_legal(self.board, self.hands[self.mover], self._moves)
        return self._moves[:count].tolist()

    def play(self, move: int) -> bool:
        """Make a move that is taken on trust, and return what `play_move` does."""
        self.turns.append((self.mover, move))
        return play_move(self.board, move)

    def replay(self, turns: Sequence[tuple[int, int]]) -> int:
        """Play turns for as long as they are legal, and return how many were."""
        count = _replay(self.board, np.array(turns, np.int32).reshape(-1, 2), self._moves)
        self.turns += turns[:count]
        return count


@dataclass(frozen=True)
class Situation:
    """The player is the position's mover, and looks at no other hand."""

    position: Position
    players: tuple[int, ...]  # at each seat
    games_left: int = 0  # before the classes are reset
    gift: int = 0  # the cards that it gave back, or was given back, in the exchange
    tribute: int = 0  # the cards that it paid
    is_tracked: bool = True  # the position's turns lead to its board

    def moves_since(self, earlier: "Situation") -> None:
        """No tree is kept: it holds only the first move, since deals differ after that."""
