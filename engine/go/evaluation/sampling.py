"""Sampling a playout move from the softmax over patterns and tactical features.

The board keeps every point's pattern weight. The few points that the last move makes special get
tickets of their own, so the board's sums stay as they are. Self-atari is too dear to keep for all
points: a drawn move is tested, and accepted with its odds. A rejected one stays in the draw with
its true weight and is accepted if it comes again, which gives exactly the softmax.
"""

import numpy as np

from ...native.kernel import Record, kernel, layout
from ...native.rng import Rng, random_below, random_unit
from ..board.board import BLOCK, GoBoard, end_of, half_for, is_sensible_move, reweigh, set_weight
from ..board.tactics import self_atari_kind
from ..features import NONE
from ..rules.points import AROUND, CELLS, PASS, STRIDE
from .last_good_reply import GOOD_REPLIES, good_reply
from .replies import REPLIES, find_replies
from .tables import GoPolicy

# `_spin` always scans this many tickets, even if fewer are in use: a loop of fixed length has no
# branch to mispredict. Any further ones are scanned one by one.
USUAL_TICKETS = 6

SAMPLER = layout(
    replies=REPLIES,
    good_replies=GOOD_REPLIES,
    tickets=np.int64,
    withheld_count=np.int64,
    ticket_total=np.float64,
    ticket_weight=(np.float64, CELLS),
    ticket_point=(np.int16, CELLS),
    withheld=(np.int16, CELLS),  # points taken out of the board's sums for this draw
)
Sampler = Record


@kernel(inline=True)
def _withhold(board: GoBoard, sampler: Sampler, point: int) -> None:
    set_weight(board, point, 0)
    sampler.withheld[sampler.withheld_count] = point
    sampler.withheld_count += 1


@kernel(inline=True)
def _add_ticket(sampler: Sampler, point: int, weight: float) -> None:
    sampler.ticket_point[sampler.tickets], sampler.ticket_weight[sampler.tickets] = point, weight
    sampler.tickets += weight > 0
    sampler.ticket_total += weight


@kernel(inline=True)
def _nearness(policy: GoPolicy, gap: int) -> float:
    is_side, is_corner = (gap == 1) | (gap == STRIDE), abs(gap - STRIDE) == 1
    return 1 + is_side * (policy.near_boost[0] - 1) + is_corner * (policy.near_boost[1] - 1)


@kernel(inline=True)
def _issue_tickets(board: GoBoard, policy: GoPolicy, sampler: Sampler) -> None:
    replies, last = sampler.replies, board.last_move
    find_replies(board, replies)
    for index in range(replies.count):
        point = replies.points[index]
        weight = half_for(board.weight[point], board.to_move)
        boost, had = policy.reply_boost[replies.kind[point]], _nearness(policy, abs(point - last))
        if boost >= had:
            _add_ticket(sampler, point, weight * (boost - had))
        elif weight and boost:
            odds = policy.self_atari_odds[self_atari_kind(board, point)]
            _withhold(board, sampler, point)
            _add_ticket(sampler, point, weight * odds * boost)
    if last != PASS:
        for index in range(8):
            weight = half_for(board.weight[last + AROUND[index]], board.to_move)
            _add_ticket(sampler, last + AROUND[index], weight * (policy.near_boost[index >> 2] - 1))


@kernel(inline=True)
def _point_under(board: GoBoard, mark: int) -> int:
    """Return the point at which the running sum of the board's weights passes `mark`."""
    # Counting to the end, without branches, is quicker than stopping at the right place.
    block, color, left = 1, board.to_move, mark
    for index in range(1, end_of(board) // BLOCK):
        left -= half_for(board.block_weight[index], color)
        block += left >= 0
        mark = left if left >= 0 else mark
    point = block * BLOCK
    for index in range(BLOCK - 1):
        mark -= half_for(board.weight[block * BLOCK + index], color)
        point += mark >= 0
    return point


@kernel(inline=True)
def _spin(board: GoBoard, sampler: Sampler, rng: Rng) -> int:
    on_board, on_tickets = half_for(board.total_weight, board.to_move), sampler.ticket_total
    mark = random_unit(rng) * (on_board + on_tickets)
    if mark >= on_tickets:
        return _point_under(board, random_below(rng, on_board)) if on_board else PASS
    chosen = 0
    for index in range(USUAL_TICKETS):
        mark -= sampler.ticket_weight[index]
        chosen += mark >= 0
    while USUAL_TICKETS <= chosen < sampler.tickets and mark >= sampler.ticket_weight[chosen]:
        mark -= sampler.ticket_weight[chosen]
        chosen += 1
    return sampler.ticket_point[min(chosen, sampler.tickets - 1)]


@kernel
def _demote(board: GoBoard, sampler: Sampler, point: int, odds: float) -> None:
    weight, issued = float(half_for(board.weight[point], board.to_move)), sampler.tickets
    sampler.tickets = sampler.ticket_total = 0  # summed afresh: a subtraction could leave a crumb
    for index in range(issued):
        holder, worth = sampler.ticket_point[index], sampler.ticket_weight[index]
        weight += worth * (holder == point)
        _add_ticket(sampler, holder, worth * (holder != point))
    _withhold(board, sampler, point)
    _add_ticket(sampler, point, weight * odds)


@kernel(inline=True)
def sample_move(board: GoBoard, policy: GoPolicy, sampler: Sampler, rng: Rng) -> int:
    """Return a move for the side to move, or PASS if no sensible one is left."""
    if policy.good_reply_share:
        reply = good_reply(sampler.good_replies, board)
        is_due = is_sensible_move(board, reply) and random_unit(rng) < policy.good_reply_share
        if is_due and self_atari_kind(board, reply) == NONE:
            return reply
    sampler.tickets = sampler.ticket_total = sampler.withheld_count = 0
    if board.ko != PASS:
        _withhold(board, sampler, board.ko)
    _issue_tickets(board, policy, sampler)
    while True:
        point = _spin(board, sampler, rng)
        if board.weight[point] == 0:  # a pass, or a point whose odds are already counted
            break
        kind = self_atari_kind(board, point)
        if kind == NONE or random_unit(rng) < policy.self_atari_odds[kind]:
            break
        _demote(board, sampler, point, policy.self_atari_odds[kind])
    for index in range(sampler.withheld_count):
        reweigh(board, policy, sampler.withheld[index])
    return point
