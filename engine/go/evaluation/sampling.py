"""Sampling a playout move from the softmax over patterns and tactical features.

The board keeps every point's pattern weight. What the last move adds to a few points goes in a list
of extra weights, so the board's sums stay as they are. Self-atari is too slow to track for all
points, and is left to rejection sampling: a drawn move is tested, and accepted with its odds. A
rejected one stays in with its true weight and is accepted if drawn again, which keeps it exact.
"""

import numpy as np

from ...native.kernel import Record, kernel, layout
from ...native.rng import Rng, random_below, random_unit
from ..board.board import BLOCK, GoBoard, end_of, is_sensible_move, reweigh, set_weight, weight_for
from ..board.tactics import is_vain_sacrifice, self_atari_kind
from ..features import DEAD_SHAPE, NONE
from ..rules.points import AROUND, CELLS, PASS, STRIDE
from .last_good_reply import GOOD_REPLIES, good_reply
from .replies import REPLIES, find_replies
from .tables import GoPolicy

USUAL_EXTRAS = 6  # always scanned, in use or not: a loop of fixed length is never mispredicted

SAMPLER = layout(
    replies=REPLIES,
    good_replies=GOOD_REPLIES,
    extras=np.int64,  # how many extra weights are listed
    withheld_count=np.int64,
    extra_total=np.float64,
    extra_weight=(np.float64, CELLS),
    extra_point=(np.int16, CELLS),
    withheld=(np.int16, CELLS),  # points taken out of the board's sums for this draw
)
Sampler = Record


@kernel(inline=True)
def _withhold(board: GoBoard, sampler: Sampler, point: int) -> None:
    set_weight(board, point, 0)
    sampler.withheld[sampler.withheld_count] = point
    sampler.withheld_count += 1


@kernel(inline=True)
def _add_extra(sampler: Sampler, point: int, weight: float) -> None:
    sampler.extra_point[sampler.extras], sampler.extra_weight[sampler.extras] = point, weight
    sampler.extras += weight > 0
    sampler.extra_total += weight


@kernel(inline=True)
def _near_boost(policy: GoPolicy, gap: int) -> float:
    is_side, is_corner = (gap == 1) | (gap == STRIDE), abs(gap - STRIDE) == 1
    return 1 + is_side * (policy.near_boost[0] - 1) + is_corner * (policy.near_boost[1] - 1)


@kernel(inline=True)
def _odds(board: GoBoard, policy: GoPolicy, point: int, kind: int) -> float:
    """Return the chance of accepting a move that is this kind of self-atari."""
    if kind == DEAD_SHAPE and policy.keeps_seki and is_vain_sacrifice(board, point):
        return 0.0
    return policy.self_atari_odds[kind]


@kernel(inline=True)
def _add_boosts(board: GoBoard, policy: GoPolicy, sampler: Sampler) -> None:
    """List the extra weight of the replies to the last move, and of the points around it."""
    replies, last = sampler.replies, board.last_move
    find_replies(board, replies)
    for index in range(replies.count):
        point = replies.points[index]
        weight = weight_for(board.weight[point], board.to_move)
        boost = policy.reply_boost[replies.kind[point]]
        near = _near_boost(policy, abs(point - last))
        if boost >= near:
            _add_extra(sampler, point, weight * (boost - near))
        elif weight and boost:
            odds = _odds(board, policy, point, self_atari_kind(board, point))
            _withhold(board, sampler, point)
            _add_extra(sampler, point, weight * odds * boost)
    if last != PASS:
        for index in range(8):
            weight = weight_for(board.weight[last + AROUND[index]], board.to_move)
            _add_extra(sampler, last + AROUND[index], weight * (policy.near_boost[index >> 2] - 1))


@kernel(inline=True)
def _point_at_sum(board: GoBoard, target: int) -> int:
    """Return the point at which the running sum of the board's weights passes `target`."""
    # Counting to the end, without branches, is quicker than stopping at the right place.
    block, color, left = 1, board.to_move, target
    for index in range(1, end_of(board) // BLOCK):
        left -= weight_for(board.block_weight[index], color)
        block += left >= 0
        target = left if left >= 0 else target
    point = block * BLOCK
    for index in range(BLOCK - 1):
        target -= weight_for(board.weight[block * BLOCK + index], color)
        point += target >= 0
    return point


@kernel(inline=True)
def _draw_point(board: GoBoard, sampler: Sampler, rng: Rng) -> int:
    on_board, on_extras = weight_for(board.total_weight, board.to_move), sampler.extra_total
    target = random_unit(rng) * (on_board + on_extras)
    if target >= on_extras:
        return _point_at_sum(board, random_below(rng, on_board)) if on_board else PASS
    chosen = 0
    for index in range(USUAL_EXTRAS):
        target -= sampler.extra_weight[index]
        chosen += target >= 0
    while USUAL_EXTRAS <= chosen < sampler.extras and target >= sampler.extra_weight[chosen]:
        target -= sampler.extra_weight[chosen]
        chosen += 1
    return sampler.extra_point[min(chosen, sampler.extras - 1)]


@kernel
def _reject(board: GoBoard, sampler: Sampler, point: int, odds: float) -> None:
    """Leave a rejected self-atari in the draw with only `odds` of its weight."""
    weight, count = float(weight_for(board.weight[point], board.to_move)), sampler.extras
    sampler.extras = sampler.extra_total = 0  # summed afresh: subtracting leaves rounding errors
    for index in range(count):
        listed, worth = sampler.extra_point[index], sampler.extra_weight[index]
        weight += worth * (listed == point)
        _add_extra(sampler, listed, worth * (listed != point))
    _withhold(board, sampler, point)
    _add_extra(sampler, point, weight * odds)


@kernel(inline=True)
def sample_move(board: GoBoard, policy: GoPolicy, sampler: Sampler, rng: Rng) -> int:
    """Return a move for the side to move, or PASS if no sensible one is left."""
    if policy.good_reply_share:
        reply = good_reply(sampler.good_replies, board)
        is_due = is_sensible_move(board, reply) and random_unit(rng) < policy.good_reply_share
        if is_due and self_atari_kind(board, reply) == NONE:
            return reply
    sampler.extras = sampler.extra_total = sampler.withheld_count = 0
    if board.ko != PASS:
        _withhold(board, sampler, board.ko)
    _add_boosts(board, policy, sampler)
    while True:
        point = _draw_point(board, sampler, rng)
        if board.weight[point] == 0:  # a pass, or a point whose odds are already counted
            break
        kind = self_atari_kind(board, point)
        if kind == NONE:
            break
        odds = _odds(board, policy, point, kind)
        if random_unit(rng) < odds:
            break
        _reject(board, sampler, point, odds)
    for index in range(sampler.withheld_count):
        reweigh(board, policy, sampler.withheld[index])
    return point
