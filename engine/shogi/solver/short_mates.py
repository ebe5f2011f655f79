"""Short mates by checks alone. These are exact: they miss none, and claim none falsely."""

from ...native.kernel import Array, kernel
from ...native.wide import Wide, lowest
from ..board.board import (
    ShogiBoard,
    attackers,
    make_move,
    occupied,
    origin_of,
    piece_after,
    target_of,
)
from ..board.generation import king_flights, list_checks, list_evasions
from ..board.geometry import attacks, bit, everywhere
from ..rules.pieces import NO_MOVE, SQUARES


@kernel
def _occupied_after(board: ShogiBoard, move: int) -> Wide:
    """The checked king is left out, since it can't hide behind itself."""
    gone = bit(origin_of(move)) | bit(board.kings[1 - board.turn])
    return (occupied(board) | bit(target_of(move))) & ~gone


@kernel
def flights_after(board: ShogiBoard, move: int, flights: Wide) -> Wide:
    """Return those of the king's `flights` that a checking piece doesn't attack."""
    piece, present = piece_after(board, move), _occupied_after(board, move)
    return flights & ~attacks(piece, target_of(move), present)


@kernel
def king_gets_away(board: ShogiBoard, move: int, flights: Wide) -> bool:
    """Refute most checks without playing them. `flights` are the king's before the move."""
    flights, present = flights_after(board, move, flights), _occupied_after(board, move)
    if origin_of(move) > SQUARES:
        return bool(flights)
    while flights:  # the move may have opened a line to one
        if not attackers(board, lowest(flights), board.turn, present):
            return True
        flights &= flights - 1
    return False


@kernel
def mate_in_one(frames: Array, ply: int) -> int:
    """Return a move that mates, or NO_MOVE. The next frame is used up."""
    frame, after = frames[ply], frames[ply + 1]
    board, count = frame.board, list_checks(frame)
    if not count:
        return NO_MOVE
    flights = king_flights(board, 1 - board.turn, everywhere(), occupied(board))
    for index in range(count):
        if not king_gets_away(board, frame.moves[index], flights):
            after.board = board
            make_move(after.board, frame.moves[index])
            if not list_evasions(after):
                return frame.moves[index]
    return NO_MOVE


@kernel
def _every_evasion_is_mated(frames: Array, ply: int) -> bool:
    frame, after = frames[ply], frames[ply + 1]
    for index in range(list_evasions(frame)):
        after.board = frame.board
        make_move(after.board, frame.moves[index])
        if not mate_in_one(frames, ply + 1):
            return False
    return True


@kernel
def mate_in_three(frames: Array, ply: int) -> int:
    """Return a check after which every reply is mated at once, or NO_MOVE."""
    frame, after = frames[ply], frames[ply + 1]
    for index in range(list_checks(frame)):
        after.board = frame.board
        make_move(after.board, frame.moves[index])
        if _every_evasion_is_mated(frames, ply + 1):
            return frame.moves[index]
    return NO_MOVE
