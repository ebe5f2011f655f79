"""A client's picture of one game, drawn from the server's tables.

A table that is impossible in itself raises InputError. One that only disagrees with the picture is
trusted, and the rest of that game is played without a search.
"""

from collections.abc import Callable, Sequence

from ...engine.daifugo.cards import (
    DECK,
    HEIMIN,
    MOST_CARDS,
    SEATS,
    best_cards,
    exchange_size,
)
from ...engine.daifugo.moves import PASS, cards_of
from ...engine.daifugo.position import NO_CLASSES, Position
from ...engine.daifugo.series import Deal, Played
from ...engine.daifugo.situation import Situation
from ...engine.errors import InputError
from .tables import Status, read_hand, read_play, read_status

MAX_TURNS = 2000  # a game has at most 53 plays, and 20 passes in a row


class Picture:
    def __init__(self, player: int, deal: bytes, warn: Callable[[str], None]) -> None:
        status, self._dealt, self._warn = read_status(deal), read_hand(deal), warn
        self.players, self.seat = status.players, status.players.index(player)
        # Later tables garble the classes once a player is out.
        self.classes = self._by_seat(status.classes) if any(status.classes) else NO_CLASSES
        self._counts = self._by_seat(status.counts)
        self.gives = max(HEIMIN - self.classes[self.seat], 0)
        self._check_deal(status)
        self.gift = self._tribute = self.refusals = 0
        self._shown, self._is_tracked = PASS, True
        # Until the first turn, this is the position of the exchange.
        counts = [self._counts[seat] + HEIMIN - rank for seat, rank in enumerate(self.classes)]
        self.position = self._new_position(self._dealt, self.gives > 0, counts, self.seat)
        self._has_begun = False

    def _by_seat(self, by_player: Sequence[int]) -> tuple[int, ...]:
        return tuple(by_player[player] for player in self.players)

    def _new_position(self, hand: int, owing: bool, counts: Sequence[int], mover: int) -> Position:
        hands = [hand if seat == self.seat else 0 for seat in range(SEATS)]
        return Position(hands, self.classes, owing, counts, mover)

    def _check_deal(self, status: Status) -> None:
        if not status.is_deal:
            raise InputError("a deal was due")
        if any(status.classes) and sorted(status.classes) != list(range(SEATS)):
            raise InputError(f"the classes are {list(status.classes)}")
        if sum(self._counts) != DECK.bit_count() or min(self._counts) < MOST_CARDS - 1:
            raise InputError(f"the players are dealt {list(status.counts)} cards")
        if status.gives != self.gives:
            raise InputError(f"class {self.classes[self.seat]} is to give {status.gives} cards")
        self._check_hand(self._dealt, self._counts[self.seat] + self.gives)

    def _check_hand(self, hand: int, count: int) -> None:
        if hand.bit_count() != count:
            raise InputError(f"the hand has {hand.bit_count()} cards, and should have {count}")

    def situation(self, games_left: int) -> Situation:
        known = games_left, self.gift, self._tribute, self._is_tracked
        return Situation(self.position, self.players, *known)

    def see_turn(self, table: bytes) -> bool:
        """Return whether it is this client's."""
        status, hand = read_status(table), read_hand(table)
        counts = self._by_seat(status.counts)
        if status.is_deal or len(self.position.turns) > MAX_TURNS:
            raise InputError("a turn was due" if status.is_deal else "the game is too long")
        mover = self.players.index(status.mover)
        self._check_hand(hand, counts[self.seat])
        if not counts[mover] or counts.count(0) >= SEATS - 1:
            raise InputError(f"player {status.mover} is to move, with {list(status.counts)} cards")
        if status.is_my_turn != (mover == self.seat):
            raise InputError(f"its cells disagree on whether player {status.mover} is to move")
        if not status.is_empty and self._shown == PASS:
            raise InputError("the field is not empty, though it has no cards")
        if not self._has_begun:
            self._begin(hand, mover)
        self._compare(status, hand, counts, mover)
        return mover == self.seat

    def _begin(self, hand: int, mover: int) -> None:
        self._has_begun = True
        self.position = self._new_position(hand, False, self._counts, mover)
        size = exchange_size(self.classes[self.seat])
        if self.gives and self.gift != self._dealt & ~hand:
            self._refused("gift")
            self.gift = self._dealt & ~hand
        elif not self.gives:
            self._tribute = best_cards(self._dealt, size)
            self.gift = hand & ~(self._dealt ^ self._tribute)
        if self.gift.bit_count() != size:
            self._disagree("the exchange")

    def _compare(self, status: Status, hand: int, counts: tuple[int, ...], mover: int) -> None:
        board, order = self.position.board, status.revolution ^ status.jack_reversal
        field = PASS if status.is_empty else self._shown
        told = {"mover": mover, "field": field, "revolution": order, "locked": status.locked}
        wrong = [name for name, value in told.items() if board[name] != value]
        wrong += ["counts"] * (tuple(self.position.counts) != counts)
        wrong += ["hand"] * (self.position.hands[self.seat] != hand)
        if wrong:
            self._disagree(", ".join(wrong))
            alive = sum(1 << seat for seat in range(SEATS) if counts[seat])
            awake = (alive if status.is_empty else int(board["awake"]) & alive) | 1 << mover
            for name, value in (told | {"counts": counts, "alive": alive, "awake": awake}).items():
                board[name] = value
            board["hands"][self.seat], board["live"] = hand, board["live"] | hand

    def see_field(self, table: bytes, sent: int = PASS) -> None:
        """`sent` is this client's move, if the turn was its own."""
        status, self._shown = read_status(table), read_play(table)
        position, mover = self.position, self.position.mover
        # Nothing announces a pass: the mover's count stays as it was.
        has_played = status.counts[self.players[mover]] < position.counts[mover]
        move = self._shown if has_played else PASS
        hand = position.hands[self.seat]
        possible = hand if mover == self.seat else int(position.board["live"]) & ~hand
        if cards_of(move) & ~possible:
            self._disagree("the cards played")
        if sent != PASS and move == PASS:
            self._refused("play")
        position.play(move)

    def _refused(self, what: str) -> None:
        self.refusals += 1
        self._warn(f"the server refused a {what}")

    def _disagree(self, what: str) -> None:
        if self._is_tracked:
            self._warn(f"the server's tables disagree with the client on: {what}; trusting them")
        self._is_tracked = False

    def finished(self, number: int) -> tuple[Played, Position] | None:
        """Return the game and its last position with every hand, if its end has shown them."""
        seen = self.position
        if not self._is_tracked or len(seen.finishers) < SEATS:
            return None
        hands = [0] * SEATS
        hands[seen.finishers[-1]] = int(seen.board["live"])
        for seat, move in seen.turns:
            hands[seat] |= cards_of(move)
        position = Position(hands, self.classes, mover=seen.turns[0][0])
        if tuple(position.counts) != self._counts or position.replay(seen.turns) < len(seen.turns):
            return None
        deal = Deal(number, self.players, self.classes, tuple(hands), is_exchanged=True)
        order = tuple(self.players[seat] for seat in seen.finishers)
        return Played(deal, seen.turns, order), position
