"""Drawing a playout move from the softmax over patterns and tactical features.

The board keeps every point's pattern weight. The few points that the last move makes special get
tickets of their own, so the board's sums stay as they are. Self-atari is too dear to keep for all
points: a drawn move is tested, and accepted with its odds. A rejected one stays in the draw with
its true weight and is accepted if it comes again, which gives exactly the softmax.
"""

import numpy as np

from ..native.kernel import Record, kernel, layout
from ..native.rng import random_below, random_unit
from .board import BLOCK, end_of, half_for, is_sensible_move, reweigh, set_weight
from .features import NONE
from .good_replies import GOOD_REPLIES, good_reply
from .points import AROUND, CELLS, PASS
from .replies import REPLIES, find_replies
from .tactics import self_atari_kind

DRAW = layout(
    replies=REPLIES,
    good_replies=GOOD_REPLIES,
    tickets=np.int64,
    withheld_count=np.int64,
    ticket_total=np.float64,
    ticket_weight=(np.float64, CELLS),
    ticket_point=(np.int16, CELLS),
    withheld=(np.int16, CELLS),  # points taken out of the board's sums for this draw
)


@kernel(inline=True)
def _withhold(board: Record, draw: Record, point: int) -> None:
    set_weight(board, point, 0)
    draw.withheld[draw.withheld_count] = point
    draw.withheld_count += 1


@kernel(inline=True)
def _add_ticket(draw: Record, point: int, weight: float) -> None:
    draw.ticket_point[draw.tickets], draw.ticket_weight[draw.tickets] = point, weight
    draw.tickets += weight > 0
    draw.ticket_total += weight


@kernel(inline=True)
def _issue_tickets(board: Record, policy: Record, draw: Record) -> None:
    replies = draw.replies
    find_replies(board, replies)
    for index in range(replies.count):
        point = replies.points[index]
        weight = half_for(board.weight[point], board.to_move)
        boost = policy.reply_boost[replies.kind[point]]
        if weight and boost:
            odds = policy.self_atari_odds[self_atari_kind(board, point)]
            _withhold(board, draw, point)
            _add_ticket(draw, point, weight * odds * boost)
    if board.last_move != PASS:
        for index in range(8):
            point = board.last_move + AROUND[index]
            weight = half_for(board.weight[point], board.to_move)
            _add_ticket(draw, point, weight * (policy.near_boost[index >> 2] - 1))


@kernel(inline=True)
def _point_under(board: Record, mark: int) -> int:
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
def _spin(board: Record, draw: Record, rng: Record) -> int:
    on_board, on_tickets = half_for(board.total_weight, board.to_move), draw.ticket_total
    mark = random_unit(rng) * (on_board + on_tickets)
    if mark >= on_tickets:
        return _point_under(board, random_below(rng, on_board)) if on_board else PASS
    for index in range(draw.tickets - 1):
        mark -= draw.ticket_weight[index]
        if mark < 0:
            return draw.ticket_point[index]
    return draw.ticket_point[draw.tickets - 1]


@kernel
def _demote(board: Record, draw: Record, point: int, odds: float) -> None:
    weight = float(half_for(board.weight[point], board.to_move))
    for index in range(draw.tickets):
        if draw.ticket_point[index] == point:
            weight += draw.ticket_weight[index]
            draw.tickets -= 1
            draw.ticket_point[index] = draw.ticket_point[draw.tickets]
            draw.ticket_weight[index] = draw.ticket_weight[draw.tickets]
            break
    draw.ticket_total = 0  # summed afresh: a subtraction could leave a crumb with no ticket
    for index in range(draw.tickets):
        draw.ticket_total += draw.ticket_weight[index]
    _withhold(board, draw, point)
    _add_ticket(draw, point, weight * odds)


@kernel(inline=True)
def draw_move(board: Record, policy: Record, draw: Record, rng: Record) -> int:
    """Return a move for the side to move, or PASS if no sensible one is left."""
    if policy.good_reply_share:
        reply = good_reply(draw.good_replies, board)
        is_due = is_sensible_move(board, reply) and random_unit(rng) < policy.good_reply_share
        if is_due and self_atari_kind(board, reply) == NONE:
            return reply
    draw.tickets = draw.ticket_total = draw.withheld_count = 0
    if board.ko != PASS:
        _withhold(board, draw, board.ko)
    _issue_tickets(board, policy, draw)
    while True:
        point = _spin(board, draw, rng)
        if board.weight[point] == 0:  # a pass, or a point whose odds are already counted
            break
        kind = self_atari_kind(board, point)
        if kind == NONE or random_unit(rng) < policy.self_atari_odds[kind]:
            break
        _demote(board, draw, point, policy.self_atari_odds[kind])
    for index in range(draw.withheld_count):
        reweigh(board, policy, draw.withheld[index])
    return point
