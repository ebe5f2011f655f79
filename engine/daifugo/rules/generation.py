"""The legal moves, with every use of the joker. Each function appends to `moves` at `count`."""

from ...models.softmax import MAX_CANDIDATES
from ...native.intrinsics import count_bits, highest_bit, lowest_bit
from ...native.kernel import Array, kernel
from .board import DaifugoBoard
from .cards import CELLS, HEIMIN, JOKER, JOKER_PLACE, SPADE, SPADE_3
from .moves import LONE_JOKER, PASS, RUN, cells_of, gift, group, run, size_of, with_joker
from .shapes import at_least, cells_over, run_starts
from .variants import NO_JOKER_SUIT, NO_RUNS

MAX_PLAYS = MAX_CANDIDATES  # ten cards in sequence and the joker have the most, 287
ANY_SIZE = 0
PRIZED_CARDS = 3  # a hand's best cards, which are never given away


@kernel
def add_groups(moves: Array, count: int, hand: int, allowed: int, size: int) -> int:
    """Add the singles and groups of real cards within `allowed`, with the joker or without."""
    is_wild = hand & JOKER != 0
    columns = at_least(hand & allowed, max(size - is_wild, 1))
    while columns:
        start = lowest_bit(columns)
        columns &= columns - 1
        suits = held = (hand & allowed) >> start & 15
        while suits:
            real = count_bits(suits)
            if size in (ANY_SIZE, real):
                moves[count] = group(start >> 2, suits, real)
                count += 1
            if is_wild and size in (ANY_SIZE, real + 1):
                free = 16 if real == 4 else allowed >> start & 15 & ~suits
                while free:
                    play = group(start >> 2, (suits | free & -free) & 15, real + 1)
                    place = JOKER_PLACE if real == 4 else start + lowest_bit(free)
                    moves[count] = with_joker(play, place)
                    count, free = count + 1, free & free - 1
            suits = suits - 1 & held
    return count


@kernel
def add_runs(moves: Array, count: int, hand: int, allowed: int, size: int) -> int:
    """Add the sequences within `allowed`, with the joker in each place that it can take."""
    length = max(size, 3)
    starts = run_starts(hand, allowed, length)
    while starts:
        play = run(lowest_bit(starts), length)
        places = cells_of(play) & ~hand
        if not places:
            moves[count] = play
            count += 1
            places = cells_of(play) if hand & JOKER else 0
        while places:
            moves[count] = with_joker(play, lowest_bit(places))
            count, places = count + 1, places & places - 1
        starts &= starts - 1
        if not starts and size == ANY_SIZE:
            length += 1
            starts = run_starts(hand, allowed, length)
    return count


@kernel
def _list_gifts(moves: Array, hand: int, size: int) -> int:
    count = 0
    while hand:
        low = lowest_bit(hand)
        hand &= hand - 1
        others = hand if size == 2 else 1 << low
        while others:
            moves[count] = gift(low, lowest_bit(others))
            count, others = count + 1, others & others - 1
    return count


@kernel(cached=True)
def list_legal(board: DaifugoBoard, hand: int, moves: Array) -> int:
    """Fill `moves` for a mover who holds `hand`. The pass on an empty field is left out."""
    field = board.field
    if board.owing:
        return _list_gifts(moves, hand, HEIMIN - board.classes[board.mover])
    if field == LONE_JOKER:
        moves[0], moves[1] = PASS, group(1, 1 << SPADE, 1)
        return 2 if hand & SPADE_3 else 1
    allowed = CELLS if field == PASS else cells_over(field, board.revolution, board.locked)
    moves[0], count, size = PASS, int(field != PASS), size_of(field)
    if not field & RUN:
        usable = hand & CELLS if board.variants & NO_JOKER_SUIT and board.locked else hand
        count = add_groups(moves, count, usable, allowed, size)
    if (field == PASS or field & RUN) and not board.variants & NO_RUNS:
        count = add_runs(moves, count, hand, allowed, size)
    if hand & JOKER and size <= 1:
        moves[count] = LONE_JOKER
        count += 1
    return count


@kernel(inline=True)
def list_likely(board: DaifugoBoard, hand: int, moves: Array) -> int:
    """Like `list_legal`, but quicker to score: no gift holds one of the hand's best cards."""
    for _ in range(PRIZED_CARDS if board.owing else 0):
        hand ^= 1 << highest_bit(hand)
    return list_legal(board, hand, moves)
