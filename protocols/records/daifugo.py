"""Daifugo games as text, one a line. The manual's Daifugo page has the format."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from ...engine.daifugo.rules.cards import (
    DAIFUGO,
    DAIHINMIN,
    DECK,
    FUGO,
    JOKER,
    MOST_CARDS,
    SEATS,
    best_cards,
    exchange_size,
    places_of,
)
from ...engine.daifugo.rules.moves import (
    GIFT,
    LONE_JOKER,
    NO_MOVE,
    PASS,
    cards_of,
    cells_of,
    column_of,
    gift_of,
    joker_of,
    play_of,
)
from ...engine.daifugo.rules.position import NO_CLASSES, Example, Position
from ...engine.daifugo.rules.series import Deal, Played
from ...engine.errors import InputError, quoted
from .files import attempted
from .sources import walk_games
from .text import check_length, content_lines, decode_text

VERSION = 1
HEADER = f"# Sakiyomi Daifugo log, version {VERSION}\n"
MAX_LINE = 20_000
_SUITS, _RANKS = "CDHS", "-3456789TJQKA2+"
_NAMES = {1 << place: _SUITS[place & 3] + _RANKS[place >> 2] for place in range(60)} | {JOKER: "JK"}
_CELLS = {name: cell for cell, name in _NAMES.items()}
_UNKNOWN = "?"  # in place of the transfers

Transfer = tuple[str, int]  # `from>to`, and the cards


def cards_text(cards: int, joker: int = 0) -> str:
    cells = (1 << place for place in sorted(places_of(cards), key=lambda place: place ^ 3))
    names = ((_NAMES[cell], cell == joker) for cell in cells)
    return "".join(name[0].lower() + name[1] if is_wild else name for name, is_wild in names)


@lru_cache(4096)
def play_text(play: int) -> str:
    if play in (PASS, LONE_JOKER):
        return "JK" if play else "P"
    fifth = "x" + _RANKS[column_of(play)] if joker_of(play) == JOKER else ""
    return cards_text(cells_of(play), joker_of(play)) + fifth


def turns_text(players: Sequence[int], turns: Iterable[tuple[int, int]]) -> str:
    return " ".join(f"{players[seat]}:{play_text(move)}" for seat, move in turns if not move & GIFT)


def _digits(numbers: Iterable[int]) -> str:
    return "".join(map(str, numbers))


def _transfers(deal: Deal, gifts: Sequence[int]) -> list[Transfer]:
    """Return the tributes, and then the gifts that answer them."""
    tributes, returns = [], []
    for rank, gift in zip((DAIFUGO, FUGO), gifts, strict=False):
        rich, poor = deal.classes.index(rank), deal.classes.index(DAIHINMIN - rank)
        tribute = best_cards(deal.hands[poor], exchange_size(rank))
        tributes.append((f"{deal.players[poor]}>{deal.players[rich]}", tribute))
        returns.append((f"{deal.players[rich]}>{deal.players[poor]}", cards_of(gift)))
    return tributes + returns


def game_line(game: Played) -> str:
    deal = game.deal
    transfers = _transfers(deal, [move for _, move in game.turns if move & GIFT])
    listed = " ".join(f"{route}:{cards_text(cards)}" for route, cards in transfers)
    fields = (
        str(deal.number),
        _digits(deal.players),
        "-" if deal.classes == NO_CLASSES else _digits(deal.by_player(deal.classes)),
        " ".join(map(cards_text, deal.by_player(deal.hands))),
        listed or ("-" if deal.classes == NO_CLASSES else _UNKNOWN),
        turns_text(deal.players, game.turns),
        _digits(game.order),
    )
    return "|".join(fields) + "\n"


def _names(text: str) -> list[str]:
    return [text[start : start + 2] for start in range(0, len(text), 2)]


def parse_cards(text: str) -> int:
    cards = sum({_CELLS.get(name, 0) & DECK for name in _names(text.upper())})
    if not text or 2 * cards.bit_count() != len(text):
        raise InputError(f"{quoted(text)} is not a set of cards")
    return cards


@lru_cache(4096)
def parse_play(text: str) -> int:
    if text.upper() in ("P", "JK"):
        return PASS if len(text) == 1 else LONE_JOKER
    jokers = [name for name in _names(text) if name[0].islower()]
    real = "".join(name for name in _names(text) if name not in jokers)
    joker = sum(JOKER if name[0] == "x" else _CELLS.get(name.upper(), 0) for name in jokers[:1])
    play = play_of(parse_cards(real) & ~JOKER, joker) if real else NO_MOVE
    if play == NO_MOVE or sorted(_names(play_text(play).upper())) != sorted(_names(text.upper())):
        raise InputError(f"{quoted(text)} is not a play; only the joker has a lower-case suit")
    return play


def _permutation(text: str, what: str) -> tuple[int, ...]:
    if sorted(text) != list("01234"):
        raise InputError(f"the {what} must be the digits 0 to 4 in some order, not {quoted(text)}")
    return tuple(map(int, text))


def _parse_deal(number: str, seats: str, classes: str, hands: str, transfers: str) -> Deal:
    if not re.fullmatch("[0-9]{1,9}", number):
        raise InputError(f"{quoted(number)} is not a game's number")
    players, held = _permutation(seats, "seats"), list(map(parse_cards, hands.split()))
    ranks = NO_CLASSES if classes == "-" else _permutation(classes, "classes")
    sizes = sorted(hand.bit_count() for hand in held)
    if sizes != [MOST_CARDS - 1] * 2 + [MOST_CARDS] * 3 or sum(held) != DECK:
        raise InputError("the hands are not the 53 cards, dealt to five players")
    ranks, held = (tuple(each[player] for player in players) for each in (ranks, held))
    return Deal(int(number), players, ranks, held, transfers == _UNKNOWN)


def _parse_gifts(deal: Deal, text: str) -> list[tuple[int, int]]:
    """Return them as turns, having checked the tributes."""
    parts = [] if text in ("-", _UNKNOWN) else [part.partition(":") for part in text.split()]
    transfers = [(route, parse_cards(cards)) for route, _, cards in parts]
    gifts = [gift_of(cards) for _, cards in transfers[2:]]
    is_due = deal.classes != NO_CLASSES and not deal.is_exchanged
    if len(transfers) != 4 * is_due or transfers != _transfers(deal, gifts):
        raise InputError("the transfers are not the tributes and gifts of these hands and classes")
    return [(deal.classes.index(rank), gift) for rank, gift in enumerate(gifts)]


def _parse_turns(deal: Deal, text: str) -> list[tuple[int, int]]:
    seats = {str(player): seat for seat, player in enumerate(deal.players)}
    parts = (turn.partition(":") for turn in text.split())
    return [(seats.get(player, SEATS), parse_play(play)) for player, _, play in parts]


def parse_game(line: str) -> tuple[Played, Position]:
    """Return a game that has been checked against the rules, and its final position."""
    check_length(line, MAX_LINE)
    fields = [field.strip() for field in line.partition("#")[0].split("|")]
    if len(fields) != 7:
        raise InputError(f"a game has 7 fields between bars, not {len(fields)}")
    deal, order = _parse_deal(*fields[:5]), _permutation(fields[6], "result")
    position, gifts = deal.position(), _parse_gifts(deal, fields[4])
    turns = gifts + _parse_turns(deal, fields[5])
    if (legal := position.replay(turns)) < len(turns):
        what = "a gift" if legal < len(gifts) else f"turn {legal - len(gifts) + 1}"
        raise InputError(f"{what} is against the rules")
    finishers = [deal.players[seat] for seat in position.finishers]
    if not position.is_over or finishers != list(order[: len(finishers)]):
        raise InputError("the turns don't lead to the result")
    return Played(deal, turns, order), position


def _example(line: str) -> Example:
    return parse_game(line)[1].example()


def _examples(data: bytes) -> Iterator[Example | InputError]:
    try:
        text = decode_text(data)
        versions = re.findall(r"(?im)^# Sakiyomi Daifugo log, version ([0-9]{1,9})", text)
        if any(int(version) > VERSION for version in versions):
            raise InputError("its format is newer than this release's; upgrade Sakiyomi")
    except InputError as error:
        yield error
        return
    for place, line in content_lines(text):
        yield attempted(place, _example, line)


def read_examples(paths: Iterable[Path]) -> Iterator[tuple[str, Example | InputError]]:
    """Yield the games in files, folders and archives, or why they can't be used."""
    return ((name, game) for name, _, game in walk_games(paths, (".txt", ".log"), _examples))
