"""Legal moves: all of them, or only captures, checks or evasions.

Each generator fills a frame's moves for its board and returns how many there are.
"""

from ...native.kernel import kernel
from ...native.wide import Wide, lowest, wide
from ..rules.pieces import GOLD, KINDS, KING, PAWN, PROMOTE, PROMOTED, SQUARES
from .board import (
    Frame,
    ShogiBoard,
    attackers,
    checkers,
    king_blockers,
    moving_like,
    occupied,
    origin_of,
    pieces_of,
    sliding_pieces,
    target_of,
)
from .geometry import (
    alive_squares,
    attacks,
    between,
    bit,
    everywhere,
    line,
    line_through,
    promotion_zone,
    steps,
    two_steps_from,
)


@kernel
def _add(frame: Frame, count: int, start: int, targets: Wide) -> int:
    while targets:
        frame.moves[count] = start | lowest(targets)
        count, targets = count + 1, targets & (targets - 1)
    return count


@kernel
def can_promote(board: ShogiBoard, move: int) -> bool:
    origin = origin_of(move)
    is_in_zone = bool(promotion_zone(board.turn) & (bit(origin) | bit(target_of(move))))
    return is_in_zone and origin < SQUARES and board.cells[origin] & KINDS < GOLD


@kernel
def _add_piece(frame: Frame, count: int, origin: int, plain: Wide, promoting: Wide) -> int:
    piece = frame.board.cells[origin]
    if piece & KINDS < GOLD:
        zone = promotion_zone(piece >> 4)
        allowed = promoting if zone & bit(origin) else promoting & zone
        count = _add(frame, count, origin << 7 | PROMOTE, allowed)
    return _add(frame, count, origin << 7, plain & alive_squares(piece))


@kernel
def king_flights(board: ShogiBoard, color: int, targets: Wide, present: Wide) -> Wide:
    """Return those of `targets` that `color`'s king could step to, with `present` occupied."""
    king, safe = board.kings[color], wide(0)
    targets &= steps(KING, king) & ~pieces_of(board, color)
    while targets:
        if not attackers(board, lowest(targets), 1 - color, present & ~bit(king)):
            safe |= targets & -targets
        targets &= targets - 1
    return safe


@kernel
def _pawn_drop_mates(board: ShogiBoard, square: int) -> bool:
    victim, present = 1 - board.turn, occupied(board) | bit(square)
    if king_flights(board, victim, everywhere(), present):
        return False
    king = board.kings[victim]
    takers = attackers(board, square, victim, present) & ~bit(king)
    while takers:
        if not attackers(board, king, board.turn, present ^ takers & -takers):
            return False
        takers &= takers - 1
    return True


@kernel
def _pawn_squares(board: ShogiBoard, targets: Wide) -> Wide:
    """Return where a pawn may be dropped: not on a file that has one, and not to mate."""
    pawns = moving_like(board, PAWN) & pieces_of(board, board.turn)
    while pawns:
        targets &= ~(line(0, lowest(pawns)) | line(1, lowest(pawns)))
        pawns &= pawns - 1
    checking = targets & steps((1 - board.turn) << 4 | PAWN, board.kings[1 - board.turn])
    return targets ^ checking if checking and _pawn_drop_mates(board, lowest(checking)) else targets


@kernel
def _add_drops(frame: Frame, count: int, kind: int, targets: Wide) -> int:
    board = frame.board
    targets &= alive_squares(board.turn << 4 | kind) & ~occupied(board)
    if kind == PAWN and targets:
        targets = _pawn_squares(board, targets)
    return _add(frame, count, (SQUARES + kind) << 7, targets)


@kernel
def _landing_squares(board: ShogiBoard) -> Wide:
    """Return where a piece other than the king may land. In check, it must take or block."""
    checking = checkers(board)
    if not checking:
        return everywhere() & ~pieces_of(board, board.turn)
    if checking & (checking - 1):
        return wide(0)
    return checking | between(board.kings[board.turn], lowest(checking))


@kernel
def _reach(board: ShogiBoard, origin: int, pinned: Wide) -> Wide:
    reach = attacks(board.cells[origin], origin, occupied(board))
    return reach & line_through(board.kings[board.turn], origin) if pinned & bit(origin) else reach


@kernel
def _board_moves(frame: Frame, wanted: Wide) -> int:
    board, count = frame.board, 0
    king, targets = board.kings[board.turn], wanted & _landing_squares(board)
    movers, pinned = pieces_of(board, board.turn) & ~bit(king), king_blockers(board, board.turn)
    movers &= ~moving_like(board, PAWN) | (targets >> 1 if board.turn else targets << 1)
    while movers:
        reach = _reach(board, lowest(movers), pinned) & targets
        if reach:
            count = _add_piece(frame, count, lowest(movers), reach, reach)
        movers &= movers - 1
    return _add(frame, count, king << 7, king_flights(board, board.turn, wanted, occupied(board)))


@kernel
def list_captures(frame: Frame) -> int:
    return _board_moves(frame, pieces_of(frame.board, 1 - frame.board.turn))


@kernel
def _with_drops(frame: Frame, count: int, targets: Wide) -> int:
    for kind in range(PAWN, KING):
        if frame.board.hands[8 * frame.board.turn + kind]:
            count = _add_drops(frame, count, kind, targets)
    return count


@kernel
def list_evasions(frame: Frame) -> int:
    """The side to move must be in check."""
    board, targets = frame.board, _landing_squares(frame.board)
    king = board.kings[board.turn]
    flights = king_flights(board, board.turn, everywhere(), occupied(board))
    count = _add(frame, 0, king << 7, flights)
    # A pinned piece can neither take nor block a check from another line.
    free, left = ~(king_blockers(board, board.turn) | bit(king)), targets
    while left:
        target = left & -left
        movers = attackers(board, lowest(left), board.turn, occupied(board)) & free
        while movers:
            count = _add_piece(frame, count, lowest(movers), target, target)
            movers &= movers - 1
        left ^= target
    return _with_drops(frame, count, targets)


@kernel
def list_legal(frame: Frame) -> int:
    if checkers(frame.board):
        return list_evasions(frame)
    return _with_drops(frame, _board_moves(frame, everywhere()), everywhere())


@kernel
def _checking_squares(board: ShogiBoard, kind: int) -> Wide:
    victim = 1 - board.turn
    return attacks(victim << 4 | kind, board.kings[victim], occupied(board))


@kernel
def list_checks(frame: Frame) -> int:
    board, count = frame.board, 0
    king, victim = board.kings[board.turn], 1 - board.turn
    targets, pinned = _landing_squares(board), king_blockers(board, board.turn)
    discoverers = king_blockers(board, victim)
    movers = sliding_pieces(board) | discoverers | two_steps_from(board.kings[victim])
    movers &= pieces_of(board, board.turn)
    while movers:
        origin, movers = lowest(movers), movers & (movers - 1)
        uncovering = wide(0)  # the targets that give a discovered check
        if discoverers & bit(origin):
            uncovering = ~line_through(board.kings[victim], origin)
        kind = board.cells[origin] & KINDS
        if kind == KING:
            flights = king_flights(board, board.turn, uncovering, occupied(board))
            count = _add(frame, count, king << 7, flights)
            continue
        reach = _reach(board, origin, pinned) & targets
        plain = reach & (uncovering | _checking_squares(board, kind))
        promoting = reach & (uncovering | _checking_squares(board, kind | PROMOTED * (kind < GOLD)))
        if plain | promoting:
            count = _add_piece(frame, count, origin, plain, promoting)
    for kind in range(PAWN, KING):
        if board.hands[8 * board.turn + kind]:
            count = _add_drops(frame, count, kind, targets & _checking_squares(board, kind))
    return count
