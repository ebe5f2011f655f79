"""A match is a series of games, between which the five players change seats and classes."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

from .cards import DAIFUGO, DECK, SEATS, places_of
from .position import NO_CLASSES, Position

_CARDS = [1 << place for place in places_of(DECK)]


@dataclass(frozen=True)
class Deal:
    number: int  # of the game, from 1
    players: tuple[int, ...]  # at each seat
    classes: tuple[int, ...]  # by seat
    hands: tuple[int, ...]  # by seat
    is_exchanged: bool = False  # the hands are those after the exchange, not those dealt

    def position(self) -> Position:
        return (Position if self.is_exchanged else Position.dealt)(self.hands, self.classes)

    def by_player(self, by_seat: Sequence[int]) -> list[int]:
        return [by_seat[self.players.index(player)] for player in range(SEATS)]


@dataclass(frozen=True)
class Played:
    """A finished game."""

    deal: Deal
    turns: Sequence[tuple[int, int]]  # each a seat and its move, the gifts first
    order: tuple[int, ...]  # the players, from first to last


@dataclass(frozen=True)
class Series:
    """Deals as the official server does. A game's cards and seats depend only on its number."""

    seed: int
    class_period: int = 100
    seat_period: int = 3

    def games_left(self, number: int) -> int:
        """Return how many games follow this one before the classes are reset."""
        return -number % self.class_period

    def deal(self, number: int, last_order: Sequence[int]) -> Deal:
        seating = random.Random(f"{self.seed} seats {(number - 1) // self.seat_period}")
        players = tuple(seating.sample(range(SEATS), SEATS))
        rng = random.Random(f"{self.seed} cards {number}")
        cards = rng.sample(_CARDS, len(_CARDS))
        if self.games_left(number - 1):
            classes = tuple(map(last_order.index, players))
            first = classes.index(DAIFUGO)
        else:
            classes, first = NO_CLASSES, rng.randrange(SEATS)
        hands = tuple(sum(cards[(seat - first) % SEATS :: SEATS]) for seat in range(SEATS))
        return Deal(number, players, classes, hands)
