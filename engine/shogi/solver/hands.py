"""The attacker's hand as one integer, a byte a kind, and the hands that a result holds for.

On one board, what the attacker doesn't hold, the defender does. So a mate stands with any larger
hand, and a failure with any smaller one. A proof keeps the least hand that it needs (the proof
pieces), and a disproof the largest that it withstands (the disproof pieces).
"""

from ...native.kernel import kernel
from ...native.wide import Wide, lowest, wide
from ..board.board import ShogiBoard, checkers, origin_of, target_of
from ..board.geometry import between
from ..rules.pieces import KING, PAWN, SQUARES

EVERY_PIECE = 0x1E1E1E1E1E1E1E00  # more of each kind than a set has
_CARRIES = 0x2020202020202020  # above any count, so that bytes are subtracted apart


@kernel
def one(kind: int) -> int:
    return 1 << 8 * kind


@kernel
def hand_of(board: ShogiBoard, color: int) -> int:
    hand = 0
    for kind in range(PAWN, KING):
        hand += board.hands[8 * color + kind] * one(kind)
    return hand


@kernel
def covers(hand: int, other: int) -> bool:
    """Say whether a hand has at least as many of every kind as another."""
    return ((hand | _CARRIES) - other) & _CARRIES == _CARRIES


@kernel
def _covered_kinds(hand: int, other: int) -> int:
    """Return a mask of the kinds of which a hand has at least as many as another."""
    carries = ((hand | _CARRIES) - other) & _CARRIES
    return carries - (carries >> 5)


@kernel
def union(hand: int, other: int) -> int:
    return other ^ (hand ^ other) & _covered_kinds(hand, other)


@kernel
def intersection(hand: int, other: int) -> int:
    return hand ^ (hand ^ other) & _covered_kinds(hand, other)


@kernel
def gain(board: ShogiBoard, move: int) -> int:
    """Return what a move adds to the mover's hand: less than nothing for a drop."""
    if origin_of(move) > SQUARES:
        return -one(origin_of(move) - SQUARES)
    victim = board.cells[target_of(move)]
    return one(victim & 7) if victim else 0


@kernel
def before_gain(hand: int, gained: int) -> int:
    """Return the hand that a gain would make into `hand`, as far as it has that piece."""
    return (union(hand, gained) if gained > 0 else hand) - gained


@kernel
def blocking_squares(board: ShogiBoard) -> Wide:
    """Return where a piece could be interposed. The side to move must be in check."""
    checking = checkers(board)
    is_double = checking & (checking - 1)
    return wide(0) if is_double else between(board.kings[board.turn], lowest(checking))


@kernel
def keeping_interposers(board: ShogiBoard, needed: int) -> int:
    """Add to a proof's pieces those that the defender, who is to move, lacks and could drop."""
    if not blocking_squares(board):
        return needed
    lacked = _covered_kinds(0, hand_of(board, board.turn))
    return union(needed, hand_of(board, 1 - board.turn) & lacked)


@kernel
def without_untried(withstood: int, hand: int) -> int:
    """Take from a disproof's pieces the kinds that the attacker lacked, and so never dropped."""
    return intersection(withstood, EVERY_PIECE & ~_covered_kinds(0, hand))


@kernel
def sparing_drop(board: ShogiBoard, move: int, withstood: int) -> int:
    """Take from a disproof's pieces the one that the defender drops, if this move is a drop."""
    if origin_of(move) < SQUARES:
        return withstood
    piece = one(origin_of(move) - SQUARES)
    others = hand_of(board, 0) + hand_of(board, 1) - piece
    return intersection(withstood, others & 31 * piece | EVERY_PIECE & ~(31 * piece))
