"""Tracking one game as a client sees it, from the server's tables.

A table that is impossible in itself raises InputError. One that only disagrees with the tracked
position is trusted, and the rest of that game is played without a search.
"""

from collections.abc import Callable, Sequence

from ...engine.daifugo.rules.cards import (
    DECK,
    EIGHTS,
    HEIMIN,
    JOKER,
    MOST_CARDS,
    SEATS,
    exchange_size,
)
from ...engine.daifugo.rules.moves import LONE_JOKER, NO_MOVE, PASS, RUN, cards_of, play_of
from ...engine.daifugo.rules.position import NO_CLASSES, Position, Situation
from ...engine.daifugo.rules.series import Deal, Played
from ...engine.daifugo.rules.variants import NO_RUNS
from ...engine.errors import InputError
from .house_rules import HouseRules
from .tables import Status, read_hand, read_play, read_status

MAX_TURNS = 2000  # a game has at most 53 plays, and 20 passes in a row
_DEALT = [MOST_CARDS - 1] * 2 + [MOST_CARDS] * 3
_UNANSWERABLE = play_of(EIGHTS, JOKER)  # stands for cards on the field that are no play


class Tracker:
    def __init__(
        self, player: int, deal: bytes, rules: HouseRules, warn: Callable[[str], None]
    ) -> None:
        status, self._dealt = read_status(deal), read_hand(deal)
        if not status.is_deal:
            raise InputError("a deal was due")
        self.gives, size = status.gives, self._dealt.bit_count()
        if self.gives not in range(3) or not self.gives < size <= MOST_CARDS + self.gives:
            raise InputError(f"a hand of {size} cards is to give {self.gives}")
        self._rules, self._warn = rules, warn
        self.players, self.seat = status.players, status.players.index(player)
        self.gift = self._tribute = self.refusals = 0
        self.place: int | None = None  # this client's, from 0
        self._shown, self._is_tracked = PASS, True
        self._has_begun = self.is_over = False  # only the end flag tells of a stalemate
        rules.see_deal(status, player)
        self.classes = self._read_classes(status)  # later tables garble them once a player is out
        self._counts = self._read_counts(status)
        # Until the first turn, this is the position of the exchange.
        counts = [self._counts[seat] + HEIMIN - rank for seat, rank in enumerate(self.classes)]
        if sorted(self._counts) != _DEALT or size != self._counts[self.seat] + self.gives:
            self._disagree("the deal")
        self.position = self._new_position(self._dealt, self.gives > 0, counts, self.seat)

    def _by_seat(self, by_player: Sequence[int]) -> tuple[int, ...]:
        return tuple(by_player[player] for player in self.players)

    def _read_classes(self, status: Status) -> tuple[int, ...]:
        """Return NO_CLASSES for any game without an exchange."""
        classes = self._by_seat(status.classes)
        if not (status.has_classes and self._rules.has_exchange):
            classes = NO_CLASSES
        if self.gives == max(HEIMIN - classes[self.seat], 0):
            return classes
        self._disagree("the classes")
        # A gift is due all the same, and its position needs a class that gives so many.
        return tuple((seat - self.seat + HEIMIN - self.gives) % SEATS for seat in range(SEATS))

    def _read_counts(self, status: Status) -> tuple[int, ...]:
        """Return them as dealt. The Java server counts a tribute at both of its ends."""
        counts = self._by_seat(status.counts)
        if sum(counts) <= DECK.bit_count():
            return counts
        tributes = (max(HEIMIN - rank, 0) for rank in self.classes)
        return tuple(count - tribute for count, tribute in zip(counts, tributes, strict=True))

    def _new_position(self, hand: int, owing: bool, counts: Sequence[int], mover: int) -> Position:
        hands = [hand if seat == self.seat else 0 for seat in range(SEATS)]
        return Position(hands, self.classes, owing, counts, mover, self._rules.variants)

    def situation(self) -> Situation:
        known = self._rules.games_left, self.gift, self._tribute, self._is_tracked
        return Situation(self.position, self.players, *known)

    def see_turn(self, table: bytes) -> bool:
        """Return whether it is this client's."""
        status, hand = read_status(table), read_hand(table)
        counts = self._by_seat(status.counts)
        if status.is_deal or len(self.position.turns) > MAX_TURNS:
            raise InputError("a turn was due" if status.is_deal else "the game is too long")
        mover = self.players.index(status.mover)
        if (size := hand.bit_count()) != counts[self.seat]:
            raise InputError(f"the hand has {size} cards, and should have {counts[self.seat]}")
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
            self._tribute = self._rules.tribute(self._dealt, size)
            self.gift = hand & ~(self._dealt ^ self._tribute)
        if self.gift.bit_count() != size:
            self._disagree("the exchange")

    def _compare(self, status: Status, hand: int, counts: tuple[int, ...], mover: int) -> None:
        board, order = self.position.board, status.revolution ^ status.jack_reversal
        shown = _UNANSWERABLE if self._shown == NO_MOVE else self._shown
        field = PASS if status.is_empty else shown
        told = {"mover": mover, "field": field, "revolution": order, "locked": status.locked}
        if field == LONE_JOKER:
            del told["locked"]  # the servers differ, and the spade 3 answers under any lock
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
        if self._shown == NO_MOVE:  # tndhms takes the spade 3 on the joker with any other cards
            self._disagree("what is a play")
            position.board["live"] &= ~read_hand(table)
        # Nothing announces a pass: the mover's count stays as it was.
        has_played = status.counts[self.players[mover]] < position.counts[mover]
        move = self._shown if has_played and self._shown != NO_MOVE else PASS
        hand = position.hands[self.seat]
        possible = hand if mover == self.seat else int(position.board["live"]) & ~hand
        if cards_of(move) & ~possible:
            self._disagree("the cards played")
        if sent != PASS and move == PASS:
            self._refused_play(sent)
        position.play(move)
        self._see_counts(self._by_seat(status.counts))

    def _see_counts(self, counts: tuple[int, ...]) -> None:
        out = counts.count(0)
        self.is_over = out >= SEATS - 1
        if self.place is None and (self.is_over or not counts[self.seat]):
            self.place = out if counts[self.seat] else out - 1

    def _refused_play(self, play: int) -> None:
        board = self.position.board
        if play & RUN and board["field"] == PASS:
            self._rules.variants |= NO_RUNS
            board["variants"] = self.position.start["variants"] = self._rules.variants
            self._refused("sequence, so no more will be played")
        else:
            self._refused("play")

    def _refused(self, what: str) -> None:
        self.refusals += 1
        self._warn(f"the server refused a {what}")

    def _disagree(self, what: str) -> None:
        if self._is_tracked:
            self._warn(f"the server's tables disagree with the client on: {what}; trusting them")
        self._is_tracked = False

    def finished(self, number: int) -> tuple[Played, Position] | None:
        """Return the game and its last position, if it showed every hand and was standard."""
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
