"""Squares, pieces and moves as integers, and how each piece moves.

A square is 9 (file - 1) + (rank - 1), so files are contiguous. Black moves towards rank 1. A piece
is its kind, plus 16 if it is White's. A move is its target, its origin << 7 and PROMOTE; the origin
of a drop is SQUARES plus the kind.
"""

BLACK, WHITE = 0, 1
COLOR_NAMES = ("Black", "White")
SQUARES = 81
NOWHERE = SQUARES  # where a missing king stands, as in mate problems

EMPTY, PAWN, LANCE, KNIGHT, SILVER, BISHOP, ROOK, GOLD, KING = range(9)
PROMOTED = 8  # added to a kind
HORSE, DRAGON = BISHOP + PROMOTED, ROOK + PROMOTED
KINDS = 15  # with EMPTY; also the mask that takes the colour off a piece
HAND_KINDS = range(PAWN, KING)
KIND_NAMES = ("", "pawn", "lance", "knight", "silver", "bishop", "rook", "gold", "king")
IN_A_SET = (0, 18, 4, 4, 4, 2, 2, 4, 2)

PROMOTE = 1 << 14
NO_MOVE, RESIGN, DECLARE = 0, -1, -2

# Steps are (files, ranks), as Black sees them.
_STRAIGHT = ((0, -1), (0, 1), (-1, 0), (1, 0))
_DIAGONAL = ((-1, -1), (1, 1), (-1, 1), (1, -1))
DIRECTIONS = _STRAIGHT + _DIAGONAL  # in opposite pairs; the second leads to higher squares
_GOLD = (*_STRAIGHT, (-1, -1), (1, -1))
STEPS: dict[int, tuple[tuple[int, int], ...]] = {
    PAWN: ((0, -1),),
    KNIGHT: ((-1, -2), (1, -2)),
    SILVER: (*_DIAGONAL, (0, -1)),
    KING: DIRECTIONS,
    HORSE: _STRAIGHT,
    DRAGON: _DIAGONAL,
} | dict.fromkeys((GOLD, *range(PAWN + PROMOTED, HORSE)), _GOLD)
SLIDES = {
    LANCE: ((0, -1),),
    BISHOP: _DIAGONAL,
    HORSE: _DIAGONAL,
    ROOK: _STRAIGHT,
    DRAGON: _STRAIGHT,
}
# The far ranks from which an unpromoted kind could never move again.
DEAD_RANKS = (0, 1, 1, 2) + (0,) * (KINDS - 4)


def make_piece(color: int, kind: int) -> int:
    return color << 4 | kind


def unpromoted(kind: int) -> int:
    return kind if kind == KING else kind & 7


def board_move(origin: int, target: int, promote: bool = False) -> int:
    return target | origin << 7 | PROMOTE * promote


def drop_move(kind: int, target: int) -> int:
    return board_move(SQUARES + kind, target)


def split_move(move: int) -> tuple[int, int, bool]:
    """Return the origin, the target and whether it promotes."""
    return move >> 7 & 127, move & 127, move >= PROMOTE


def ranks_to_go(color: int, square: int) -> int:
    """Return how far a square is from the far rank: below 3 in the promotion zone."""
    return 8 - square % 9 if color == WHITE else square % 9


def ray(square: int, step: tuple[int, int], color: int = BLACK) -> list[int]:
    """Return the squares that repeating a step leads to."""
    files, ranks = step if color == BLACK else (-step[0], -step[1])
    places = ((square // 9 + n * files, square % 9 + n * ranks) for n in range(1, 9))
    return [9 * file + rank for file, rank in places if 0 <= file < 9 and 0 <= rank < 9]
