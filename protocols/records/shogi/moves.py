"""Finding the move that people mean when they name a piece and its target, but not its origin."""

from ....engine.errors import IllegalMoveError, InputError, quoted
from ....engine.shogi.rules.notation import move_name
from ....engine.shogi.rules.pieces import HAND_KINDS, board_move, drop_move, make_piece
from ....engine.shogi.rules.position import Position


def square_of(file: int, rank: int) -> int:
    return 9 * (file - 1) + rank - 1


def _is_legal(position: Position, move: int) -> bool:
    try:
        position.play(move)
    except InputError:
        return False
    return True


def origins_of(position: Position, kind: int, target: int) -> list[int]:
    """Return the squares from which the mover's pieces of a kind may go to `target`."""
    piece = make_piece(position.to_move, kind)
    return [
        origin
        for origin, cell in enumerate(position.cells)
        if cell == piece
        and any(_is_legal(position, board_move(origin, target, up)) for up in (False, True))
    ]


def only_move(text: str, origins: list[int], target: int, promotes: bool) -> int:
    """Return the move from the one origin that `text` has left."""
    moves = [board_move(origin, target, promotes) for origin in origins]
    if not moves:
        raise IllegalMoveError(f"illegal move {quoted(text)}: no such piece can move there")
    if len(moves) > 1:
        raise InputError(f"{quoted(text)} could be {' or '.join(map(move_name, moves))}")
    return moves[0]


def holds(position: Position, kind: int) -> bool:
    return kind in HAND_KINDS and position.hands[8 * position.to_move + kind] > 0


def checked_drop(text: str, kind: int, target: int) -> int:
    if kind not in HAND_KINDS:
        raise IllegalMoveError(f"illegal move {quoted(text)}: that piece can't be dropped")
    return drop_move(kind, target)
