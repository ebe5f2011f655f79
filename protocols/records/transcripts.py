"""Transcripts: one game a line, as `f5d6c3`, perhaps followed by Black's score and the year."""

import re
from collections.abc import Iterator
from functools import reduce

from ...engine.errors import InputError, quoted
from ...engine.othello.position import PASS, Position, move_name, parse_move
from .othello_record import MoveList, OthelloRecord, replay, result_of
from .othello_text import plain_line
from .places import attempted, located
from .text import content_lines, place_of

MAX_SQUARES = 60

_LINE = re.compile(".+")
_GAP = r"""[\s,;"']"""
_JOINED = re.compile(r"(?:[a-h][1-8])*+(?![0-9])")
_MOVE = re.compile(rf"{_GAP}*+(?:-|[0-9]+\.\s*)??([a-h][1-8](?![0-9])|pass|pa|--)")
_TAIL = re.compile(rf"(?:{_GAP}++([0-9]{{1,3}})(?:{_GAP}++([0-9]{{4}}))?)?{_GAP}*+")
# A column and a row become one byte's two hex digits, so a whole game converts without a loop.
_HEX_DIGITS = str.maketrans("abcdefgh12345678", "0123456701234567")
_SQUARE_OF_BYTE = bytes((byte >> 4) + 8 * (byte & 15) for byte in range(256))


def parse_transcript(line: str) -> OthelloRecord:
    moves, result, year = _fields(line)
    return OthelloRecord(replay(moves), result=result, date=year)


def read_games(text: str) -> Iterator[OthelloRecord | InputError]:
    return (attempted(place, parse_transcript, line) for place, line in content_lines(text))


def read_move_lists(text: str) -> Iterator[MoveList | InputError]:
    return (attempted(place, _move_list, line) for place, line in content_lines(text))


def has_transcript(text: str) -> bool:
    """Return whether some line starts with a move."""
    return any(_MOVE.match(plain_line(line[:80]).lower()) for _, line in content_lines(text))


def is_game(line: str) -> bool:
    """Tell a transcript from a title, which may begin like a square or a pass."""
    moves, rest = _leading_moves(plain_line(line[:80]).lower())
    return bool(moves) and moves[0] != PASS and (len(moves) > 1 or not rest.strip())


def read_wrapped(text: str, start: int) -> tuple[OthelloRecord, int]:
    """Return the game at an offset, and its end. It takes in each line that goes on with it."""
    moves, game, end = b"", OthelloRecord(Position()), start
    for line in _LINE.finditer(text, start):
        if moves and (game.result or game.position.is_over()):
            break
        if line[0].strip()[:1] in ("", "#", "%"):
            continue
        place, more = place_of(text, line.start()), _leading_moves(line[0][:80].lower())[0]
        if moves and not _goes_on(game.position, more):
            break
        more, result, year = located(place, _fields, line[0])
        moves, end = moves + more, line.end()
        game = OthelloRecord(located(place, replay, moves), result=result, date=year)
    return game, end


def _goes_on(position: Position, moves: bytes) -> bool:
    """A line that could be a game of its own goes on with another only if it fits there."""
    if not moves or moves[0] not in Position().legal_moves():
        return bool(moves.strip(bytes([PASS])))
    try:
        reduce(Position.play_next, moves, position)
    except InputError:
        return False
    return True


def write_transcript(position: Position) -> str:
    moves = OthelloRecord(position).plies()
    return "".join(move_name(move) for _, move in moves if move != PASS)


def _move_list(line: str) -> MoveList:
    return Position(), _fields(line)[0].replace(bytes([PASS]), b"")


def _fields(line: str) -> tuple[bytes, str, str]:
    """Return a line's moves, result and year."""
    moves, rest = _leading_moves(plain_line(line).lower())
    if not moves or not (tail := _TAIL.fullmatch(rest)):
        raise InputError(f"move {len(moves) + 1}: expected a square, not {quoted(rest.strip())}")
    if len(moves) - moves.count(PASS) > MAX_SQUARES:
        raise InputError(f"more than the limit of {MAX_SQUARES} moves")
    return moves, result_of(int(tail[1])) if tail[1] else "", tail[2] or ""


def _leading_moves(line: str) -> tuple[bytes, str]:
    end = joined.end() if (joined := _JOINED.match(line)) else 0
    moves = bytes.fromhex(line[:end].translate(_HEX_DIGITS)).translate(_SQUARE_OF_BYTE)
    while move := _MOVE.match(line, end):
        moves += bytes([PASS if move[1] == "--" else parse_move(move[1])])
        end = move.end()
    return moves, line[end:]
