"""Referees Daifugo over protocol 20070, message for message as the official server does."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...engine.daifugo.rules.cards import HEIMIN, SEATS, best_cards
from ...engine.daifugo.rules.moves import NO_MOVE, PASS, gift_of
from ...engine.daifugo.rules.position import NO_CLASSES
from ...engine.daifugo.rules.series import Deal, Played
from ...engine.errors import InputError
from . import tables
from .link import Link, LinkLost
from .tables import NUMBER, Status, hand_cells

_NO_CARDS = bytes(tables.CARD_BYTES)


class ClientLost(Exception):
    def __init__(self, player: int, cause: LinkLost) -> None:
        super().__init__(str(cause))
        self.player = player


@dataclass
class Conduct:
    turns: int = 0  # gifts included
    seconds: float = 0.0
    refused: int = 0


class Referee:
    """Of one game. `links` and `conduct` are by player, and `conduct` is added to."""

    def __init__(self, links: Sequence[Link], conduct: Sequence[Conduct], deal: Deal) -> None:
        self._links, self._conduct, self._deal = links, conduct, deal
        self._position = deal.position()
        self._field = _NO_CARDS  # as its player sent it

    def play(self, is_last: bool, shuffle: Callable[[list[int]], None]) -> Played:
        """`shuffle` ranks the players who are left in a stalemate. Raises ClientLost."""
        position = self._position
        self._show_deal()
        while position.board["owing"]:
            position.play(self._take_gift())
        while not position.is_over:
            field = self._take_turn()
            over = tables.MATCH_OVER if is_last else tables.GAME_OVER
            end = NUMBER.pack(over if position.is_over else tables.GOES_ON)
            for player in range(SEATS):
                self._send(player, field + end)
        order = self._finishers()
        shuffle(left := [player for player in range(SEATS) if player not in order])
        return Played(self._deal, position.turns, (*order, *left))

    def _send(self, player: int, data: bytes) -> None:
        try:
            self._links[player].send(data)
        except LinkLost as error:
            raise ClientLost(player, error) from error

    def _ask(self, player: int, read: Callable[[bytes], int]) -> tuple[bytes, int]:
        """Return a player's table, and what `read` makes of it, or NO_MOVE."""
        started, conduct = time.perf_counter(), self._conduct[player]
        try:
            table = self._links[player].read_table()
        except LinkLost as error:
            raise ClientLost(player, error) from error
        conduct.turns += 1
        conduct.seconds += time.perf_counter() - started
        try:
            return table, read(table)
        except InputError:
            return table, NO_MOVE

    def _finishers(self) -> list[int]:
        return [self._deal.players[seat] for seat in self._position.finishers]

    def _class_cells(self) -> tuple[int, ...]:
        """The official server writes the players who are out over the last game's order."""
        deal, cells = self._deal, [0] * SEATS
        if deal.classes != NO_CLASSES:
            order = [deal.players[deal.classes.index(rank)] for rank in range(SEATS)]
            out = self._finishers()[: SEATS - 1] if 0 in self._position.counts else []
            for rank, player in enumerate(out + order[len(out) :]):
                cells[player] = rank
        return tuple(cells)

    def _status(self, mover: int, is_empty: bool, locked: bool) -> Status:
        deal, revolution = self._deal, int(self._position.board["revolution"])
        counts = tuple(deal.by_player(self._position.counts))
        flags = is_empty, 0, revolution, locked
        return Status(0, 0, 0, mover, *flags, counts, self._class_cells(), deal.players)

    def _show_deal(self) -> None:
        deal = self._deal
        counts = tuple(hand.bit_count() for hand in deal.by_player(deal.hands))
        status = self._status(tables.NO_MOVER, False, False)._replace(is_deal=1, counts=counts)
        for seat, player in enumerate(deal.players):
            hand = deal.hands[seat] | self._position.hands[seat]  # both ends show the tribute
            gives = max(HEIMIN - deal.classes[seat], 0)
            self._send(player, hand_cells(hand) + status._replace(gives=gives).encode())

    def _take_gift(self) -> int:
        seat = self._position.mover
        player, hand = self._deal.players[seat], self._position.hands[seat]
        size, cards = HEIMIN - self._deal.classes[seat], self._ask(player, tables.read_hand)[1]
        if cards & ~hand or cards.bit_count() != size:
            self._conduct[player].refused += 1
            cards = best_cards(hand, size)
        return gift_of(cards)

    def _take_turn(self) -> bytes:
        """Return the field table that follows it."""
        position, players = self._position, self._deal.players
        mover, is_empty = players[position.mover], bool(position.board["field"] == PASS)
        status = self._status(mover, is_empty, bool(position.board["locked"]))
        waiting, hands = status.encode(), self._deal.by_player(position.hands)
        for player in range(SEATS):
            if player != mover:
                self._send(player, hand_cells(hands[player]) + waiting)
        self._send(mover, hand_cells(hands[mover]) + status._replace(is_my_turn=1).encode())
        table, move = self._ask(mover, tables.read_play)
        is_legal = move == PASS or move in position.legal_moves()
        is_accepted = is_legal and (move != PASS or is_empty)
        self._conduct[mover].refused += not is_legal
        self._send(mover, NUMBER.pack(tables.ACCEPTED if is_accepted else tables.NOT_ACCEPTED))
        if is_accepted or is_empty:
            self._field = table[: tables.CARD_BYTES] if is_accepted else _NO_CARDS
        locked = position.play(move if is_legal else PASS)
        return self._field + self._status(mover, self._field == _NO_CARDS, locked).encode()
