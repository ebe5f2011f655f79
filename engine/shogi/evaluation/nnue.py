"""The NNUE (efficiently updatable neural network) at play. Its first layer is 16-bit integers.

Each thread has an accumulator cache: for each side and square of its king, the last board that it
saw and that board's sum. A new board costs only its differences, and playing a move costs nothing.
"""

import numpy as np

from ...models import nnue as model
from ...models.nnue import ROW_LIST, Nnue, RowList
from ...models.nnue_shape import HIDDEN, ONE, WIDTH
from ...native.kernel import Array, Record, kernel, layout
from ...native.vectors import Vector, as_floats, clipped, load, store
from ...search.contract import State
from ..board.board import ShogiBoard
from ..board.control import CONTROL, Control, map_control
from ..features import NETWORK_SHAPES, SCORE_SCALE
from ..rules.pieces import SQUARES
from .king_piece import LIMIT
from .nnue_inputs import list_attack_rows, list_changes, viewers_king
from .ratings import describe_for_nnue, describe_position

NNUE = model.nnue_layout(NETWORK_SHAPES, np.int16)
ACCUMULATOR = layout(sums=(np.int16, WIDTH), hands=(np.int8, 16), cells=(np.int8, 112))
# One thread's. All zeros is right for a start: empty boards, whose sums are 0.
ACCUMULATOR_CACHE = layout(
    hidden=(np.float32, HIDDEN),
    seen=(ACCUMULATOR, 2 * SQUARES),  # by view and king's square, the last board and its sum
    control=CONTROL,
    added=ROW_LIST,
    removed=ROW_LIST,
    attack_rows=ROW_LIST,  # these are summed afresh for each board
)
AccumulatorCache = Record
_BLOCK = 128  # integers that stay in the processor's registers


@kernel(inline=True)
def _with_rows(network: Nnue, sums: Vector, listed: RowList, start: int) -> Vector:
    for index in range(listed.count):
        sums += load(network.rows, listed.rows[index] * WIDTH + start, _BLOCK)
    return sums


@kernel
def _activate(network: Nnue, cache: AccumulatorCache, board: ShogiBoard, control: Control) -> None:
    """Update both sides' accumulators from the cache, and fill `cache.hidden`."""
    for view in range(2):
        seen = cache.seen[view * SQUARES + viewers_king(board, view)]
        list_changes(seen, board, view, cache.added, cache.removed)
        list_attack_rows(board, control, view, cache.attack_rows)
        for start in (0, 32, SQUARES - 32):
            store(seen.cells, start, load(board.cells, start, 32))
        store(seen.hands, 0, load(board.hands, 0, 16))
        for start in range(0, WIDTH, _BLOCK):
            sums = -_with_rows(network, -load(seen.sums, start, _BLOCK), cache.removed, start)
            sums = _with_rows(network, sums, cache.added, start)
            store(seen.sums, start, sums)
            levels = clipped(_with_rows(network, sums, cache.attack_rows, start), ONE)
            levels = as_floats(levels) * (1 / ONE)
            store(cache.hidden, (view ^ board.turn) * WIDTH + start, levels * levels)


@kernel
def nnue_value(network: Nnue, cache: AccumulatorCache, board: ShogiBoard) -> int:
    """For the side to move."""
    map_control(board, cache.control)
    _activate(network, cache, board, cache.control)
    return int(min(max(model.log_odds(network, cache.hidden) * SCORE_SCALE, -LIMIT), LIMIT))


@kernel
def network_priors(network: Nnue, state: State, count: int, temperature: float, out: Array) -> None:
    """Rate the first frame's moves."""
    frame, features = state.frames[0], state.features
    describe_position(frame.board, features)
    _activate(network, state.accumulators, frame.board, features.control)
    for index in range(count):
        describe_for_nnue(frame.board, features, frame.moves[index], features.for_nnue[index])
    context = model.context_of(network, state.accumulators.hidden)
    for index in range(count):  # a loop without branches can wait for many moves' weights at once
        out[index] = model.move_logit(network, context, features.for_nnue[index])
    model.exponentiate(out, count, 1 / temperature)
