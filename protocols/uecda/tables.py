"""Protocol 20070's messages: a number, or a table of 8 rows by 15, all 32-bit and big-endian.

Rows 0 to 3 are the suits, and row 4 is for the joker alone. Rows 5 and 6 are the status.
"""

import struct
from functools import lru_cache
from typing import NamedTuple

from ...engine.daifugo.rules.cards import COLUMNS, DECK, JOKER, MOST_CARDS, SEATS, SPADE, places_of
from ...engine.daifugo.rules.moves import (
    LONE_JOKER,
    NO_MOVE,
    cards_of,
    column_of,
    joker_of,
    play_of,
)
from ...engine.errors import InputError

PROTOCOL = 20070
ACCEPTED, NOT_ACCEPTED = 9, 8  # the second also answers a pass on a play
GOES_ON, GAME_OVER, MATCH_OVER = ENDS = range(3)
NO_MOVER = 6  # in the deal
REAL, WILD = 1, 2  # what a cell holds
JOKER_ROW = 4

NUMBER, TABLE = struct.Struct(">i"), struct.Struct(f">{8 * COLUMNS}i")
_CARDS, _STATUS = struct.Struct(f">{5 * COLUMNS}i"), struct.Struct(">8i28x15i60x")
CARD_BYTES = _CARDS.size
_NO_STATUS = bytes(_STATUS.size)


class Status(NamedTuple):
    is_deal: int
    gives: int
    is_my_turn: int
    mover: int  # a player; in a field table, the one who has just moved
    is_empty: int
    jack_reversal: int  # no part of the standard rules
    revolution: int
    locked: int
    counts: tuple[int, ...]  # by player
    classes: tuple[int, ...]  # by player
    players: tuple[int, ...]  # by seat

    @property
    def has_classes(self) -> bool:
        """Without them, every cell is 0 from tndhms, and HEIMIN from the Java server."""
        return sorted(self.classes) == list(range(SEATS))

    def encode(self) -> bytes:
        return _STATUS.pack(*self[:8], *self.counts, *self.classes, *self.players)


def read_status(table: bytes) -> Status:
    """Raises InputError if no game could have it."""
    cells = _STATUS.unpack_from(table, CARD_BYTES)
    status = Status._make((*cells[:8], cells[8:13], cells[13:18], cells[18:]))
    if not {cells[0], cells[2], *cells[4:8]} <= {0, 1}:
        raise InputError("a flag of the status is neither 0 nor 1")
    if sorted(status.players) != list(range(SEATS)):
        raise InputError(f"the seats hold the players {list(status.players)}")
    if min(status.counts) < 0 or max(status.counts) > MOST_CARDS + 2 * status.is_deal:
        raise InputError(f"the players hold {list(status.counts)} cards")
    if not status.is_deal and status.mover not in status.players:
        raise InputError(f"it is the turn of player {status.mover}")
    return status


def hello(name: str) -> bytes:
    letters = name.encode("ascii")[: COLUMNS - 1].ljust(7 * COLUMNS, b"\0")
    return TABLE.pack(PROTOCOL, *[0] * (COLUMNS - 1), *letters)


def read_hello(table: bytes) -> str:
    """Return a client's name."""
    cells = TABLE.unpack(table)
    if cells[0] != PROTOCOL:
        raise InputError(f"it speaks protocol {cells[0]}, not {PROTOCOL}")
    return bytes(cell & 127 for cell in cells[COLUMNS : 2 * COLUMNS]).partition(b"\0")[0].decode()


def _index(place: int) -> int:
    return (SPADE - (place & 3)) * COLUMNS + (place >> 2)


def _cards(cards: int, joker_index: int) -> bytes:
    cells = [0] * (5 * COLUMNS)
    for place in places_of(cards & ~JOKER):
        cells[_index(place)] = REAL
    if cards & JOKER:
        cells[joker_index] = WILD
    return _CARDS.pack(*cells)


@lru_cache(256)
def hand_cells(cards: int) -> bytes:
    """Return a table's rows of cards, for a hand or a gift."""
    return _cards(cards, JOKER_ROW * COLUMNS + 1)


def gift_table(move: int) -> bytes:
    return hand_cells(cards_of(move)) + _NO_STATUS


def play_table(play: int, is_reversed: bool = False) -> bytes:
    if play == LONE_JOKER:
        index = 0 if is_reversed else COLUMNS - 1  # the Java server wants the strongest column
    elif joker_of(play) == JOKER:
        index = JOKER_ROW * COLUMNS + column_of(play)
    else:
        index = _index(joker_of(play).bit_length() - 1)
    return _cards(cards_of(play), index) + _NO_STATUS


@lru_cache(256)
def _read_cards(rows: bytes) -> tuple[int, int, int]:
    """Return the real cards, and the joker's cell, as `joker_of` gives it, and its column."""
    cards = joker = joker_column = 0
    for index, value in enumerate(_CARDS.unpack(rows)):
        if value:
            row, column = divmod(index, COLUMNS)
            cell = JOKER if row == JOKER_ROW else 1 << 4 * column + SPADE - row
            if value == REAL and cell & DECK & ~JOKER:
                cards |= cell
            elif value == WILD and not joker:
                joker, joker_column = cell, column
            else:
                what = "a second joker" if value == WILD else value
                raise InputError(f"row {row}, column {column} holds {what}")
    return cards, joker, joker_column


def read_hand(table: bytes) -> int:
    cards, joker, _ = _read_cards(table[:CARD_BYTES])
    return cards | (JOKER if joker else 0)


def read_play(table: bytes) -> int:
    """Return a play, PASS, or NO_MOVE if the cards are neither."""
    cards, joker, column = _read_cards(table[:CARD_BYTES])
    play = play_of(cards, joker)
    is_astray = joker == JOKER and (play == LONE_JOKER or column != column_of(play))
    return NO_MOVE if is_astray else play
