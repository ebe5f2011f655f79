"""Daifugo's cards and plays as a person reads and types them."""

import re
import unicodedata
from collections.abc import Sequence

from ....engine.daifugo.rules.cards import DECK, JOKER, JOKER_PLACE, places_of
from ....engine.daifugo.rules.moves import (
    GIFT,
    LONE_JOKER,
    PASS,
    cards_of,
    cells_of,
    column_of,
    joker_of,
)
from ....engine.errors import IllegalMoveError, InputError, quoted
from ...cli.console import Style

_SUITS, _PIPS = "CDHS", "♣♦♥♠"
_RANKS = ("-", *"3456789", "10", *"JQKA2", "+")  # by column
_RANK = "10|[2-9TJQKA]"
_JOKER = re.compile(r"(?:JOKER|JK|\*)(?:\(([CDHS])(10|[2-9JQKA+-])\))?")
_SUIT_FIRST = re.compile(rf"(?P<suit>[CDHS])?(?P<rank>{_RANK})")
_RANK_FIRST = re.compile(rf"(?P<rank>{_RANK})(?P<suit>[CDHS])?")
_PLAIN = str.maketrans("♣♦♥♠♧♢♡♤,", "CDHSCDHS ", "\ufe0e\ufe0f")


def _name(place: int, style: Style) -> str:
    if place == JOKER_PLACE:
        return "JK"
    return (_SUITS if style.plain else _PIPS)[place & 3] + _RANKS[place >> 2]


def _face(text: str, place: int, style: Style) -> str:
    ink = "navy" if text.startswith("JK") else "crimson" if place & 3 in (1, 2) else "black"
    return style.paint(text, ink, "on_paper")


def cards_text(cards: int, style: Style, is_reversed: bool = False) -> str:
    """Return cards from the weakest to the strongest."""
    places = list(places_of(cards & ~JOKER))[:: -1 if is_reversed else 1]
    return " ".join(_face(_name(p, style), p, style) for p in [*places, *places_of(cards & JOKER)])


def move_text(move: int, style: Style) -> str:
    """Return a move as `parse_move` reads it. The joker is followed by the card it stands for."""
    if move == PASS:
        return "pass"
    if move & GIFT or move == LONE_JOKER or joker_of(move) in (0, JOKER):
        return cards_text(cards_of(move), style)
    names = ((place, _name(place, style)) for place in places_of(cells_of(move)))
    return " ".join(_face(f"JK({n})" if joker_of(move) >> p & 1 else n, p, style) for p, n in names)


def _column(rank: str) -> int:
    return _RANKS.index("10" if rank == "T" else rank)


def _scan(text: str) -> tuple[list[int], int | None]:
    """Return, for each card typed, those that it may mean; and the joker's cell if it is given."""
    masks, stands_for = [], None
    for word in unicodedata.normalize("NFKC", text).upper().translate(_PLAIN).split():
        card, end = _RANK_FIRST if word[-1] in _SUITS else _SUIT_FIRST, 0
        while end < len(word):
            if found := _JOKER.match(word, end):
                masks.append(JOKER)
                if found[1]:
                    stands_for = 1 << 4 * _column(found[2]) + _SUITS.index(found[1])
            elif found := card.match(word, end):
                suits = 1 << _SUITS.index(found["suit"]) if found["suit"] else 15
                masks.append(suits << 4 * _column(found["rank"]) & DECK)
            else:
                raise InputError(f"invalid card {quoted(word)}")
            end = found.end()
    return masks, stands_for


def _covers(masks: Sequence[int], cards: int) -> bool:
    """Say whether each mask can have a card of its own. They are one card or a whole rank."""
    for mask in sorted(masks, key=int.bit_count):
        if not (free := cards & mask):
            return False
        cards ^= free & -free
    return True


def parse_move(text: str, hand: int, legal: Sequence[int], why_not: str) -> int:
    """Return the legal move that is typed. A suit may be left out where only one will do."""
    if text.lower() in ("pass", "p"):
        if PASS not in legal:
            raise IllegalMoveError("you can't pass now")
        return PASS
    masks, stands_for = _scan(text)
    if not _covers(masks, hand):
        raise IllegalMoveError(f"you don't hold {quoted(text)}")
    moves = [
        move
        for move in legal
        if masks and cards_of(move).bit_count() == len(masks) and _covers(masks, cards_of(move))
    ]
    moves = [move for move in moves if stands_for in (None, joker_of(move))]
    if not moves:
        raise IllegalMoveError(f"{quoted(text)} won't do: {why_not}")
    if len(set(map(cards_of, moves))) > 1:
        choices = " or ".join(move_text(move, Style()) for move in moves[:6])
        raise InputError(f"{quoted(text)} could be {choices}")
    # Only the joker's part is left open. Typed first, it is the lowest card.
    return (min if masks[0] == JOKER else max)(moves, key=column_of)
