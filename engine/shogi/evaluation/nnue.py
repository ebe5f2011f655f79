"""The network at play. Its first layer is summed in 16-bit integers.

Each thread remembers, for each side and square of its king, the last board that it saw and that
board's sum. A new board costs only its differences, and playing a move costs nothing.
"""

import numpy as np

from ...models.nnue import ROW_LIST, context_of, exponentiate, log_odds, move_logit, network_layout
from ...models.nnue_shape import HIDDEN, ONE, WIDTH
from ...native.kernel import Array, Record, kernel, layout
from ...native.vectors import Vector, as_floats, clipped, load, store
from ..board.control import CONTROL, map_control
from ..features import NETWORK_SHAPES, SCORE_SCALE
from ..rules.pieces import SQUARES
from .king_piece import LIMIT
from .nnue_inputs import list_changes, list_dangers, viewers_king
from .ratings import describe_for_network, survey_board

NETWORK = network_layout(NETWORK_SHAPES, np.int16)
_SEEN = layout(sums=(np.int16, WIDTH), hands=(np.int8, 16), cells=(np.int8, 112))
# One thread's. All zeros is right for a start: empty boards, whose sums are 0.
MEMORY = layout(
    hidden=(np.float32, HIDDEN),
    seen=(_SEEN, 2 * SQUARES),
    control=CONTROL,
    added=ROW_LIST,
    removed=ROW_LIST,
    dangers=ROW_LIST,
)
_BLOCK = 128  # integers that stay in the processor's registers


@kernel(inline=True)
def _with_rows(network: Record, sums: Vector, listed: Record, start: int) -> Vector:
    for index in range(listed.count):
        sums += load(network.rows, listed.rows[index] * WIDTH + start, _BLOCK)
    return sums


@kernel
def _activate(network: Record, memory: Record, board: Record) -> None:
    map_control(board, memory.control)
    for view in range(2):
        seen = memory.seen[view * SQUARES + viewers_king(board, view)]
        list_changes(seen, board, view, memory.added, memory.removed)
        list_dangers(board, memory.control, view, memory.dangers)
        for start in (0, 32, SQUARES - 32):
            store(seen.cells, start, load(board.cells, start, 32))
        store(seen.hands, 0, load(board.hands, 0, 16))
        for start in range(0, WIDTH, _BLOCK):
            sums = -_with_rows(network, -load(seen.sums, start, _BLOCK), memory.removed, start)
            sums = _with_rows(network, sums, memory.added, start)
            store(seen.sums, start, sums)
            levels = clipped(_with_rows(network, sums, memory.dangers, start), ONE)
            levels = as_floats(levels) * (1 / ONE)
            store(memory.hidden, (view ^ board.turn) * WIDTH + start, levels * levels)


@kernel
def network_value(network: Record, memory: Record, board: Record) -> int:
    """For the side to move."""
    _activate(network, memory, board)
    return int(min(max(log_odds(network, memory.hidden) * SCORE_SCALE, -LIMIT), LIMIT))


@kernel
def network_priors(
    network: Record, state: Record, count: int, temperature: float, out: Array
) -> None:
    """Rate the first frame's moves."""
    frame, survey = state.frames[0], state.survey
    _activate(network, state.memory, frame.board)
    survey_board(frame.board, survey)
    context = context_of(network, state.memory.hidden)
    for index in range(count):
        describe_for_network(frame.board, survey, frame.moves[index], survey.features)
        out[index] = move_logit(network, context, survey.features)
    exponentiate(out, count, 1 / temperature)
