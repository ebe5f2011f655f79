"""What a client learns of its server during a match. The protocol announces no rules."""

from ...engine.daifugo.evaluation.rewards import HORIZON
from ...engine.daifugo.rules.cards import HEART, HEIMIN, places_of
from ...engine.daifugo.rules.position import NO_CLASSES
from ...engine.daifugo.rules.variants import NO_JOKER_CUT, NO_JOKER_SUIT, STANDARD
from .tables import Status

USUAL_CLASS_PERIOD = 100  # this holds until the deals show otherwise


class HouseRules:
    def __init__(self) -> None:
        self.variants = STANDARD
        self.is_java = False
        self.has_exchange = True  # only a rich player is told
        self._age = 0  # the games dealt since the classes were last reset
        self._class_period = USUAL_CLASS_PERIOD

    def see_deal(self, status: Status, player: int) -> None:
        if status.classes == NO_CLASSES:  # the Java server's first deal, and no other's
            self.is_java = True
            self.variants |= NO_JOKER_SUIT | NO_JOKER_CUT
        if not status.has_classes:
            self._class_period, self._age = self._age or self._class_period, 0
        elif status.classes[player] < HEIMIN:
            self.has_exchange = status.gives > 0
        self._age += 1

    def tribute(self, hand: int, size: int) -> int:
        """Return the best cards of a hand. The Java server ranks clubs above diamonds."""
        places = sorted(places_of(hand), key=lambda at: at ^ (self.is_java and at & 3 < HEART))
        return sum(1 << place for place in places[::-1][:size])

    @property
    def games_left(self) -> int:
        """How many later games this game's result can bear on, through the classes."""
        if not self.has_exchange:
            return 0
        is_endless = self.is_java or self._age > self._class_period
        return HORIZON if is_endless else self._class_period - self._age
