"""WTHOR, the French federation's binary files of games."""

import struct
from collections.abc import Callable, Iterator

from ....engine.errors import InputError
from ....engine.othello.rules.position import Position
from ..files import T, attempted, check_size
from .record import MoveList, OthelloRecord, replay, result_of

_HEADER = struct.Struct("<4xIHHBB2x")  # games, other records, year, board size, record type
_GAME = struct.Struct("<HHHBB60s")  # ids of the event and the sides, two scores of Black's, moves
_CENTURIES = (b"\x13", b"\x14")  # the first byte of the creation date, and of no text
_INVALID = 255
_SQUARES = {
    10 * (row + 1) + column + 1: 8 * row + column for row in range(8) for column in range(8)
}
_SQUARE_OF_CODE = bytes(_SQUARES.get(code, _INVALID) for code in range(256))


def is_wthor(data: bytes) -> bool:
    games = int.from_bytes(data[4:8], "little")
    return data.startswith(_CENTURIES) or len(data) == _HEADER.size + games * _GAME.size


def read_games(data: bytes) -> Iterator[OthelloRecord | InputError]:
    return _read(data, _record)


def read_move_lists(data: bytes) -> Iterator[MoveList | InputError]:
    return _read(data, lambda game, _: (Position(), _squares(_GAME.unpack(game)[-1])))


def check_whole(data: bytes) -> None:
    """Raise InputError if the file's length disagrees with its header."""
    for error in filter(None, _read(data, lambda *_: None)):
        raise error


def _read(data: bytes, read: Callable[[bytes, int], T]) -> Iterator[T | InputError]:
    try:
        games, year = _header(data)
    except InputError as error:
        yield error
        return
    whole = min(games, (len(data) - _HEADER.size) // _GAME.size)
    end = _HEADER.size + whole * _GAME.size
    for number, at in enumerate(range(_HEADER.size, end, _GAME.size), 1):
        yield attempted(f"game {number} at byte {at}", read, data[at : at + _GAME.size], year)
    if whole < games:
        yield InputError(f"game {whole + 1} at byte {end}: cut short; the header counts {games}")
    elif data[end:].strip(b"\0\x1a"):  # old transfer programs pad with these
        yield InputError(f"byte {end}: data follows the {games} games that the header counts")


def _header(data: bytes) -> tuple[int, int]:
    """Return the number of games and their year."""
    check_size(len(data))
    if len(data) < _HEADER.size:
        raise InputError(f"byte {len(data)}: the WTHOR header is cut short")
    games, others, year, size, kind = _HEADER.unpack_from(data)
    if size not in (0, 8):
        raise InputError(f"byte 12: the board size is {size}, and only 8 is supported")
    if kind == 1 or (others and not games):
        raise InputError("this WTHOR file holds names or puzzles, not games")
    return games, year


def _record(game: bytes, year: int) -> OthelloRecord:
    event, black, white, score, perfect_score, codes = _GAME.unpack(game)
    position = replay(_squares(codes))
    names = f"player {black}", f"player {white}"
    comment = f"tournament {event}, theoretical score {perfect_score}"
    return OthelloRecord(position, *names, result_of(score), date=str(year or ""), comment=comment)


def _squares(codes: bytes) -> bytes:
    squares = codes.rstrip(b"\0").translate(_SQUARE_OF_CODE)
    if (index := squares.find(_INVALID)) >= 0:
        raise InputError(f"move {index + 1}: invalid square code {codes[index]}")
    return squares
