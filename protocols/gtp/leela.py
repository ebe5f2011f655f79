"""Leela Zero's analysis options and `info` lines, as Lizzie and Sabaki use them."""

import time

from ...engine.errors import InputError, quoted
from .arguments import is_color, parse_color, parse_int
from .channel import Channel
from .session import Session

DEFAULT_CENTISECONDS = 100
# Sabaki graphs the highest win rate in a line, which is often a lucky move's, of a visit or two.
# So a move is left out while its rate is more than this above the best move's.
MAX_LEAD = 0.03


def parse_options(words: tuple[str, ...], to_move: int) -> tuple[int, float]:
    """Return the colour and the seconds between reports of `[color] [[interval] centiseconds]`."""
    rest = list(words)
    color = parse_color(rest.pop(0)) if rest and is_color(rest[0]) else to_move
    centiseconds = DEFAULT_CENTISECONDS
    if len(rest) > 1 and rest[0].lower() == "interval":
        rest.pop(0)
    if rest and not rest[0][0].isalpha():
        centiseconds = parse_int(rest.pop(0), "the interval")
    if rest:
        raise InputError(f"unsupported analysis option {quoted(rest[0])}")
    return color, centiseconds / 100


class Reporter:
    """Streams one line of the visited moves for each interval."""

    def __init__(self, session: Session, channel: Channel, interval: float) -> None:
        self._session, self._channel, self._interval = session, channel, interval
        self._due = time.perf_counter() + interval

    def tick(self) -> None:
        if time.perf_counter() >= self._due:
            self._due = time.perf_counter() + self._interval
            self.report()

    def report(self) -> None:
        text = self._session.move_text
        found = self._session.player.candidates()
        valued = [move for move in found if (move.visits or move.proven) and not move.is_bound]
        moves = [move for move in valued if move.value <= valued[0].value + MAX_LEAD]
        self._channel.stream(
            " ".join(
                f"info move {text(move.move)} visits {move.visits} "
                f"winrate {10_000 * move.value:.0f} prior {10_000 * move.prior:.0f} "
                f"lcb {10_000 * move.lower_bound:.0f} order {order} "
                f"pv {' '.join(map(text, move.line))}"
                for order, move in enumerate(moves)
            )
        )
