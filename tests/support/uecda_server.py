"""A UECda server with rules of its own, for one client among four who play at random.

It shares no code with the product. `java` makes it behave as the official Java server does, and
the other switches are those of tndhms. A card is its row and column. A play maps cells to 1 or 2.
"""

import random
import struct
from dataclasses import dataclass
from itertools import combinations

JOKER, SPADE_3, DIAMOND_3 = (4, 1), (0, 1), (2, 1)
DECK = [(row, column) for row in range(4) for column in range(1, 14)] + [JOKER]


def held(play):
    return {JOKER if value == 2 else cell for cell, value in play.items()}


def rows(play):
    return {row for row, _ in play}


def columns(play):
    return sorted({column for _, column in play})


def is_lone_joker(play):
    return list(play.values()) == [2]


def as_cells(hand):
    return {card: 1 + (card == JOKER) for card in hand}


def plays_of(hand):
    """Yield every play but five of a kind."""
    shapes = [
        [(row, column) for row in suits]
        for column in columns(hand - {JOKER})
        for size in range(1, 5)
        for suits in combinations(range(4), size)
    ]
    shapes += [
        [(row, column) for column in range(low, low + size)]
        for row in range(4)
        for size in range(3, 6)
        for low in range(16 - size)
    ]
    for cells in shapes:
        missing = [cell for cell in cells if cell not in hand]
        if not missing or (len(missing) == 1 < len(cells) and JOKER in hand):
            yield {cell: 1 + (cell in missing) for cell in cells}
    if JOKER in hand:
        yield from ({(0, 0): 2}, {(0, 14): 2})


@dataclass
class MockServer:
    java: bool = False
    change: bool = True
    kaidan: bool = True
    kakumei: bool = True
    shibari: bool = True
    eight_cut: bool = True
    jack_back: bool = False
    six_reverse: bool = False
    hides_classes: bool = False  # as tndhms does when told to reset them every game

    def serve(self, connection, games):
        """The client is player 0. Afterwards `refused` has its plays, and `places` its places."""
        self.connection, self.stream = connection, connection.makefile("rb")
        self.rng, self.refused, self.places, order = random.Random(1), [], [], []
        with self.stream:
            self.stream.read(480)
            self.send(0)
            for number in range(1, games + 1):
                self.deal(order)
                order = self.play()
                self.places.append(order.index(0))
                if number < games or not self.java:
                    self.send(1 + (number == games))

    def send(self, *numbers):
        self.connection.sendall(struct.pack(f">{len(numbers)}i", *numbers))

    def show(self, cells, flags, counts=None):
        cards = [cells.get(divmod(index, 15), 0) for index in range(75)]
        counts = counts or map(len, self.hands)
        self.send(*cards, *flags, *[0] * 7, *counts, *self.classes, *range(5), *[0] * 15)

    def read(self):
        values = struct.unpack(">120i", self.stream.read(480))
        return {divmod(index, 15): value for index, value in enumerate(values) if value}

    def deal(self, order):
        cards, first = self.rng.sample(DECK, 53), order[0] if order else 0
        self.hands = hands = [set(cards[(player - first) % 5 :: 5]) for player in range(5)]
        self.classes = [2 * self.java] * 5
        if order and not self.hides_classes:
            self.classes = [order.index(player) for player in range(5)]
        counts, suits = list(map(len, hands)), (0, 1, 3, 2) if self.java else (0, 1, 2, 3)
        shown, gives = set(hands[0]), 0
        pairs = [(order[0], order[4], 2), (order[1], order[3], 1)] if order and self.change else []
        for rich, poor, size in pairs:
            ranked = sorted(hands[poor] - {JOKER}, key=lambda at: (-at[1], suits.index(at[0])))
            tribute = set(([JOKER] * (JOKER in hands[poor]) + ranked)[:size])
            hands[poor] -= tribute
            hands[rich] |= tribute
            counts[rich] += size * self.java
            gives += size * (rich == 0)
        self.show(as_cells(shown | hands[0]), [1, gives, 0, 0, self.java, 0, 0, 0], counts)
        for rich, poor, size in pairs:
            gift = set(self.rng.sample(sorted(hands[rich]), size)) if rich else held(self.read())
            assert len(gift) == size and gift <= hands[rich]
            hands[rich] -= gift
            hands[poor] |= gift

    def allows(self, play):
        field, is_run, is_reversed = self.field, len(columns(play)) > 1, self.turned ^ self.jack
        if not field:
            return self.kaidan or not is_run
        if is_lone_joker(field):
            return play == {SPADE_3: 1}
        if len(play) != len(field) or is_run != (len(columns(field)) > 1):
            return False
        if is_lone_joker(play):
            return not self.java or (columns(play) == [0]) == is_reversed
        if self.locked and rows(held(play) - {JOKER} if self.java else play) != rows(field):
            return False
        low, high = (play, field) if is_reversed else (field, play)
        return columns(low)[-1] < columns(high)[0]

    def choose(self, mover):
        if mover:
            plays = [play for play in plays_of(self.hands[mover]) if self.allows(play)]
            return self.rng.choice(plays + [{}] * bool(self.field))
        play = self.read()
        if play and not (held(play) <= self.hands[0] and self.allows(play)):
            self.refused.append(play)
            play = None
        self.send(9 if play or (self.java and play == {}) else 8)
        return play

    def lay(self, play):
        """Return whether it clears the field."""
        if is_lone_joker(play) and not self.java:
            self.locked = False
        elif self.shibari and rows(play) == rows(self.field):
            self.locked = True
        ranks = columns(held(play) if self.java or is_lone_joker(play) else play)
        self.turned ^= self.kakumei and len(play) >= 4 + (len(columns(play)) > 1)
        self.jack ^= self.jack_back and 9 in ranks
        self.step *= -1 if self.six_reverse and 4 in ranks else 1
        clears, self.field = is_lone_joker(self.field) or (self.eight_cut and 6 in ranks), play
        return clears

    def flags(self, mover):
        return [0, 0, mover == 0, mover, not self.field, self.jack, self.turned, self.locked]

    def play(self):
        """Return the players from first to last."""
        self.field, self.turned, self.jack, self.locked, self.step = {}, False, False, False, 1
        mover = owner = next(player for player in range(5) if DIAMOND_3 in self.hands[player])
        order, awake = [], set(range(5))
        while True:
            self.show(as_cells(self.hands[0]), self.flags(mover))
            if play := self.choose(mover):
                self.hands[mover] -= held(play)
                owner, awake = mover, set() if self.lay(play) else awake
                order += [mover] * (not self.hands[mover])
            if not play or not self.hands[mover]:
                awake.discard(mover)
            self.show(self.field, self.flags(mover))
            alive = set(range(5)) - set(order)
            if len(alive) == 1:
                return order + list(alive)
            self.send(0)
            mover += self.step
            if not awake:
                mover, awake, self.field, self.jack, self.locked = owner, alive, {}, False, False
            while mover % 5 not in awake:
                mover += self.step
            mover %= 5
