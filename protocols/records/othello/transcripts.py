"""Transcripts: one game a line, as `f5d6c3`, perhaps followed by Black's score and the year.

A board before the moves, on their line or the one above, is where the game starts.
"""

import re
from collections.abc import Callable, Iterator

from ....engine.errors import InputError, quoted
from ....engine.othello.rules.position import PASS, Position, move_name, parse_move
from ..files import T, attempted, located
from ..text import content_lines, place_of
from .boards import find_board, split_board
from .record import RESULT, MoveList, OthelloRecord, parse_result, replay, result_of
from .text import plain_line

MAX_SQUARES = 60

_LINE = re.compile(".+")
_GAP = r"""[\s,;"']"""
_JOINED = re.compile(r"(?:[a-h][1-8])*+(?![0-9])")
_MOVE = re.compile(rf"{_GAP}*+(?:-|[0-9]+\.\s*)??([a-h][1-8](?![0-9])|pass|pa|--)")
_TAIL = re.compile(rf"(?:{_GAP}++([0-9]{{1,3}})(?:{_GAP}++([0-9]{{4}}))?)?{_GAP}*+")
_CLOSING = re.compile(rf"{_GAP}++({RESULT})$")
_FIRST_WORD = re.compile(r"^\s*+(?:[0-9]++\.\s*+)?\w{1,2}")
_LABEL = re.compile(r"^[^\W\d]{3,20}:")
_LATER_NUMBER = re.compile(r"\s*+(?:[2-9]|[1-9][0-9])\.")
# A column and a row become one byte's two hex digits, so a whole game converts without a loop.
_HEX_DIGITS = str.maketrans("abcdefgh12345678", "0123456701234567")
_SQUARE_OF_BYTE = bytes((byte >> 4) + 8 * (byte & 15) for byte in range(256))


def parse_transcript(line: str, start: Position | None = None) -> OthelloRecord:
    moves, result, year = _fields(line) if line or not start else (b"", "", "")
    return _record(replay(moves, start), result, year)


def _record(end: Position, result: str, year: str) -> OthelloRecord:
    return OthelloRecord(
        end, result=result if result[:1] in "+-" else parse_result(result, end), date=year
    )


def read_games(text: str) -> Iterator[OthelloRecord | InputError]:
    return _read(text, parse_transcript)


def read_move_lists(text: str) -> Iterator[MoveList | InputError]:
    return _read(text, _move_list)


def _read(text: str, read: Callable[[str, Position | None], T]) -> Iterator[T | InputError]:
    def from_board(line: str, below: str) -> T:
        start, moves = _board_and_moves(line)
        return read(moves or below, start)

    lines = content_lines(text)
    following = next(lines, None)
    while following:
        (place, line), following = following, next(lines, None)
        if not find_board(line):
            yield attempted(place, read, line, None)
            continue
        below = ""
        if following and _has_moves(following[1]) and not re.search("[a-hA-H][1-8]", line):
            below, following = following[1], next(lines, None)
        yield attempted(place, from_board, line, below)


def _has_moves(line: str) -> bool:
    moves = b"" if find_board(line) else _leading_moves(plain_line(line[:80]).lower())[0]
    return bool(moves.strip(bytes([PASS])))


def has_transcript(text: str) -> bool:
    """Return whether some line starts with a move or has a board."""
    lines = (line for _, line in content_lines(text))
    return any(_MOVE.match(plain_line(line[:80]).lower()) or find_board(line) for line in lines)


def is_game(line: str) -> bool:
    """Tell a transcript from a title, which may begin like a square or a pass."""
    moves, rest = _leading_moves(plain_line(line[:80]).lower())
    return bool(moves) and moves[0] != PASS and (len(moves) > 1 or not rest.strip())


def read_wrapped(text: str, offset: int) -> tuple[OthelloRecord, int]:
    """Return the game at an offset, and its end. It takes in each line that goes on with it."""
    moves, start, game, end = b"", None, OthelloRecord(Position()), offset
    for line in _LINE.finditer(text, offset):
        if moves and (game.result or game.position.is_over()):
            break
        if (words := line[0].strip())[:1] in ("", "#", "%"):
            continue
        if find_board(words):
            if start or moves:
                break
            start, words = located(place_of(text, line.start()), _board_and_moves, words)
            game = OthelloRecord(start)
        elif moves and not _goes_on(game.position, line[0][:80].lower()):
            break
        elif start and not moves:  # they may come after a heading, or have a label
            words = _LABEL.sub("", words)
            words = words if _has_moves(words) else ""
        if words:
            place = place_of(text, line.start())
            more, result, year = located(place, _fields, words, len(moves))
            moves, end = moves + more, line.end()
            game = _record(located(place, replay, moves, start), result, year)
    return game, end


def _board_and_moves(line: str) -> tuple[Position, str]:
    return split_board(plain_line(line))


def _goes_on(position: Position, line: str) -> bool:
    """Tell more of a game, even with a mistake in it, from prose and from another game."""
    moves = _leading_moves(line)[0]
    if not moves:  # unless the first one is mistyped
        after, rest = _leading_moves(_FIRST_WORD.sub("", line))
        return bool(after) and not rest.strip()
    if not moves.strip(bytes([PASS])):
        return False
    here, afresh = _legal_count(position, moves), _legal_count(Position(), moves)
    return here >= afresh or (afresh < len(moves) and bool(_LATER_NUMBER.match(line)))


def _legal_count(position: Position, moves: bytes) -> int:
    for count, move in enumerate(moves):
        try:
            position = position.play_next(move)
        except InputError:
            return count
    return len(moves)


def write_transcript(position: Position) -> str:
    moves = OthelloRecord(position).plies()
    return "".join(move_name(move) for _, move in moves if move != PASS)


def _move_list(line: str, start: Position | None) -> MoveList:
    return start or Position(), _fields(line)[0].replace(bytes([PASS]), b"") if line else b""


def _fields(line: str, earlier: int = 0) -> tuple[bytes, str, str]:
    """Return a line's moves, result and year. `earlier` counts the moves on the lines above."""
    moves, rest = _leading_moves(plain_line(line).lower())
    if moves and (closing := _CLOSING.fullmatch(rest)):
        return moves, closing[1], ""
    if not moves or not (tail := _TAIL.fullmatch(rest)):
        number = earlier + len(moves) + 1
        raise InputError(f"move {number}: expected a square, not {quoted(rest.strip())}")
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
