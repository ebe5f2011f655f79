"""Last-good-reply with forgetting (Baier and Drake 2010).

A thread remembers the move that its winner played after each pair of moves, and forgets it once it
loses. Playouts so learn the answers in this game's own fights.
"""

import numpy as np

from ...native.kernel import Record, kernel, layout
from ...search.contract import Simulation
from ..board.board import GoBoard, move_ago
from ..rules.points import BLACK, PASS

_SLOT_BITS = 15
GOOD_REPLIES = layout(slots=(np.int32, 1 << _SLOT_BITS))  # a seat, two moves and the reply
GoodReplies = Record


@kernel(inline=True)
def _locate(seat: int, before: int, last: int) -> tuple[int, int]:
    context = (seat << 9 | before) << 9 | last
    return (context * 0x9E3779B1 & 0xFFFFFFFF) >> 32 - _SLOT_BITS, context << 9


@kernel(inline=True)
def good_reply(memory: GoodReplies, board: GoBoard) -> int:
    """Return the remembered reply, which may be illegal now, or PASS."""
    slot, context = _locate(board.to_move - BLACK, move_ago(board, 1), board.last_move)
    reply = memory.slots[slot] ^ context
    return reply if reply < 512 else PASS


@kernel
def learn_replies(memory: GoodReplies, sim: Simulation, winner: int) -> None:
    for time in range(2, sim.trace_length):
        seat, move = sim.trace[time] & 7, sim.trace[time] >> 3
        slot, context = _locate(seat, sim.trace[time - 2] >> 3, sim.trace[time - 1] >> 3)
        held = memory.slots[slot]
        forgotten = held * (held != context | move)
        memory.slots[slot] = context | move if seat == winner else forgotten
