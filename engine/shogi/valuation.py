"""The choice between the two evaluations: the network, and the paper's players' tables."""

import numpy as np

from ..native.kernel import Record, kernel, layout
from .board import make_move
from .evaluation import advance, static_value
from .network import network_value

# A hash table of what the network and the quiescence search made of the latest boards.
VALUED = layout(key=np.int64, standing=np.int32, quiet=np.int32)
VALUED_COUNT = 1 << 16
UNKNOWN = -(1 << 20)


@kernel(inline=True)
def step(root: Record, board: Record, move: int) -> None:
    """Make a move, and keep whatever the evaluation needs in step."""
    if root.network_values:
        make_move(board, move)
    else:
        advance(root.evaluation, board, move)


@kernel(inline=True)
def valued(root: Record, state: Record, board: Record) -> Record:
    """Return a board's entry, which lasts until the next call. `standing` is for the side to move.

    The tables cost less than a look-up, so with them nothing is remembered.
    """
    key = board.key ^ board.turn
    entry = state.valued[key & VALUED_COUNT - 1 if root.network_values else 0]
    if not root.network_values:
        entry.standing, entry.quiet = static_value(root.evaluation, board), UNKNOWN
    elif entry.key != key:
        entry.key, entry.quiet = key, UNKNOWN
        entry.standing = network_value(root.network, state.memory, board)
    return entry
