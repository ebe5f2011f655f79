"""The search's endings besides mate: repetition, perpetual check, declaration and move limit."""

import numpy as np

from ...native.kernel import Record, kernel, layout
from ...native.wide import lowest, population
from ...search.contract import Root, State
from ...search.settings import MAX_DEPTH
from ..rules.pieces import BISHOP, KING, PAWN, ROOK
from ..rules.position import DECLARATION_POINTS, MAX_PLIES
from .board import ShogiBoard, checkers, pieces_of
from .geometry import bit, promotion_zone

# The positions so far, each as its `mark`. The root has the game's and the state has the tree's.
GAME_HISTORY = layout(length=np.int64, marks=(np.int64, MAX_PLIES + 1))
TREE_HISTORY = layout(length=np.int64, marks=(np.int64, MAX_DEPTH))
History = Record  # of either kind
PLAY_ON = -1.0
FOURFOLD = 4
NO_LIMIT = 1 << 30  # as the last ply of a game


@kernel
def add_position(history: History, board: ShogiBoard) -> None:
    """A mark is the board's key, with whether it is check in the lowest bit."""
    history.marks[history.length] = board.key & -2 | bool(checkers(board))
    history.length += 1


@kernel
def _mark(game: History, tree: History, back: int) -> int:
    index = tree.length - 1 - back
    return tree.marks[index] if index >= 0 else game.marks[game.length + index]


@kernel
def repetition_reward(game: History, tree: History, times: int) -> float:
    """Return the mover's reward if the position has now arisen so many times, or else PLAY_ON."""
    now, seen, span = _mark(game, tree, 0), 1, 0
    while seen < times:
        span += 2
        if span >= game.length + tree.length:
            return PLAY_ON
        seen += _mark(game, tree, span) == now
    was_checked = did_check = 1
    for back in range(0, span, 2):
        was_checked &= _mark(game, tree, back)
        did_check &= _mark(game, tree, back + 1)
    return 1.0 if was_checked else 0.0 if did_check else 0.5


@kernel
def checks_in_a_row(game: History, tree: History, back: int) -> int:
    """Return for how many turns running a side has been in check, as of `back` plies ago."""
    count = 0
    while back < game.length + tree.length and _mark(game, tree, back) & 1:
        count, back = count + 1, back + 2
    return count


@kernel(inline=True)
def plies_to_draw(root: Root, state: State) -> int:
    """Return in how many plies the move limit draws the game.

    A mate must take fewer. Servers and GUIs call the draw before the mated side can resign.
    """
    return root.last_ply - (root.history.length - 1) - state.history.length


@kernel
def _points(kind: int) -> int:
    return 5 if kind in (BISHOP, ROOK) else 1


@kernel
def can_declare(board: ShogiBoard) -> bool:
    color, king = board.turn, bit(board.kings[board.turn])
    entered = pieces_of(board, color) & promotion_zone(color)
    if not entered & king or population(entered) < 11 or checkers(board):
        return False
    points, entered = color * board.handicap, entered ^ king
    while entered:
        points += _points(board.cells[lowest(entered)] & 7)
        entered &= entered - 1
    for kind in range(PAWN, KING):
        points += _points(kind) * board.hands[8 * color + kind]
    return points >= DECLARATION_POINTS[color]
