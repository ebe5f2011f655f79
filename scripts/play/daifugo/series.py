"""A few games of Daifugo in a row, which follow from a seed and the moves, and are saved so."""

from collections.abc import Iterable
from typing import Any

from ....engine.daifugo.rules.cards import SEATS
from ....engine.daifugo.rules.moves import GIFT, PASS, cards_of
from ....engine.daifugo.rules.series import Series
from ....engine.errors import InputError, quoted
from ....engine.search.levels import parse_level
from ....protocols.records.daifugo import cards_text, play_text
from ....protocols.records.text import decode_text
from ....protocols.stored import Format, require

MOST_GAMES = 100
PERSON = 0  # as a player


class SavedSeries:
    def __init__(self, seed: int, games: int, moves: Iterable[int] = ()) -> None:
        self.seed, self.games = seed, games
        self._series = Series(seed, MOST_GAMES, seat_period=MOST_GAMES)
        self.moves, self.orders = list[int](), list[tuple[int, ...]]()
        self.choices = list[int]()  # where in `moves` the person had a choice
        self._begin()
        for move in moves:
            self.play(move)

    def _begin(self) -> None:
        self.deal = self._series.deal(len(self.orders) + 1, self.orders[-1] if self.orders else ())
        self.position = self.deal.position()

    @property
    def is_over(self) -> bool:
        return len(self.orders) == self.games

    @property
    def is_persons_choice(self) -> bool:
        is_theirs = self.deal.players[self.position.mover] == PERSON
        return is_theirs and self.position.legal_moves() != [PASS]

    def points(self, player: int) -> int:
        return sum(SEATS - order.index(player) for order in self.orders)

    def play(self, move: int) -> None:
        """Make a legal move. The next game begins as soon as one ends."""
        if self.is_persons_choice:
            self.choices.append(len(self.moves))
        self.moves.append(move)
        self.position.play(move)
        if self.position.is_over:
            self.orders.append(tuple(self.deal.players[seat] for seat in self.position.finishers))
            if not self.is_over:
                self._begin()


def _text(move: int) -> str:
    return f"give {cards_text(cards_of(move))}" if move & GIFT else play_text(move)


def _decode(stored: Any) -> tuple[int, int, str, list[str]]:
    require(stored["game"] == "daifugo" and 1 <= int(stored["games"]) <= MOST_GAMES)
    moves = list(map(str, stored["moves"]))
    return int(stored["seed"]), int(stored["games"]), str(stored["level"]), moves


_FORMAT = Format("a saved game of Daifugo", _decode)


def write(series: SavedSeries, level: str) -> bytes:
    stored = {"game": "daifugo", "level": level, "seed": series.seed, "games": series.games}
    return _FORMAT.encode(stored | {"moves": list(map(_text, series.moves))})


def read(data: bytes) -> tuple[SavedSeries, str]:
    """Return the games, replayed, and the level."""
    seed, games, level, moves = _FORMAT.parse(decode_text(data))
    series = SavedSeries(seed, games)
    for number, text in enumerate(moves, 1):
        legal = {} if series.is_over else {_text(m): m for m in series.position.legal_moves()}
        if text not in legal:
            raise InputError(f"move {number}: illegal move {quoted(text)}")
        series.play(legal[text])
    return series, parse_level(level)
