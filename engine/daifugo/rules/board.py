"""The state of a game, and what a move does to it. Seats play in rising order.

A board may lack the hands that its owner can't see: only `hands` depends on them.
"""

import numpy as np

from ...native.intrinsics import count_bits, lowest_bit
from ...native.kernel import Record, kernel, layout
from .cards import DAIHINMIN, DIAMOND_3, SEATS
from .moves import GIFT, LONE_JOKER, PASS, cards_of, cuts, is_revolution, suits_of

BOARD = layout(
    hands=(np.int64, SEATS),
    live=np.int64,  # the cards that are yet to be played
    field=np.int32,  # the play to beat, or PASS
    counts=(np.int8, SEATS),
    classes=(np.int8, SEATS),  # all HEIMIN in a game without an exchange
    places=(np.int8, SEATS),  # of the seats that are out, from 0
    mover=np.int8,
    owner=np.int8,  # who played the field, or was first to lead on an empty one
    alive=np.int8,  # a bit for each seat that has cards
    awake=np.int8,  # and for each of those that has not passed
    owing=np.int8,  # and for each that is yet to make its gift
    revolution=np.int8,  # 1 while the order of ranks is reversed
    locked=np.int8,  # 1 while an answer must follow the field's suits
    passes=np.int8,  # in a row
    variants=np.int8,  # of the rules
)
DaifugoBoard = Record


@kernel(inline=True)
def seat_from(seats: int, first: int) -> int:
    """Return the first of a set of seats, going round from `first`, which may be up to 5."""
    seat = first + lowest_bit((seats | seats << SEATS) >> first)
    return seat - SEATS if seat >= SEATS else seat


@kernel(inline=True)
def next_leader(board: DaifugoBoard) -> int:
    """Return who leads if everyone passes."""
    return seat_from(board.alive, board.owner)


@kernel(inline=True)
def locks(board: DaifugoBoard, play: int) -> bool:
    """Say whether the suits are locked after a play."""
    return play != LONE_JOKER and (board.locked != 0 or suits_of(play) == suits_of(board.field))


@kernel(inline=True)
def go_out(board: DaifugoBoard, seat: int) -> None:
    """Give a seat the best place left. The fourth to go out ends the game."""
    board.places[seat] = SEATS - count_bits(board.alive)
    board.alive &= ~(1 << seat)
    if count_bits(board.alive) == 1:
        board.places[lowest_bit(board.alive)] = SEATS - 1
        board.alive = 0
    board.awake &= board.alive


@kernel
def _give(board: DaifugoBoard, cards: int) -> None:
    giver = board.mover
    board.owing &= ~(1 << giver)
    for seat in range(SEATS):
        if seat == giver or board.classes[seat] == DAIHINMIN - board.classes[giver]:
            board.hands[seat] ^= cards
            board.counts[seat] += -count_bits(cards) if seat == giver else count_bits(cards)
        if board.hands[seat] & DIAMOND_3:
            board.owner = seat
    board.mover = lowest_bit(board.owing) if board.owing else board.owner


@kernel(inline=True)
def _lay(board: DaifugoBoard, play: int) -> None:
    seat, cards = board.mover, cards_of(play)
    board.locked = locks(board, play)
    board.revolution ^= is_revolution(play)
    board.field, board.owner, board.passes = play, seat, 0
    board.hands[seat] &= ~cards
    board.live &= ~cards
    board.counts[seat] -= count_bits(cards)
    if board.counts[seat] <= 0:
        go_out(board, seat)


@kernel(cached=True)
def play_move(board: DaifugoBoard, move: int) -> bool:
    """Make a legal move. Return whether it left the suits locked, before any clearing."""
    if move & GIFT:
        _give(board, cards_of(move))
        return False
    if move == PASS:
        board.awake &= ~(1 << board.mover)
        board.passes += 1
    else:
        if cuts(board.field, move, board.variants):
            board.awake = 0
        _lay(board, move)
    locked = board.locked != 0
    if board.awake:
        board.mover = seat_from(board.awake, board.mover + 1)
    elif board.alive:
        board.mover = board.owner = next_leader(board)
        board.field, board.locked, board.awake = PASS, 0, board.alive
    return locked
