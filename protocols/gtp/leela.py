"""Leela Zero's analysis options and `info` lines, as Lizzie and Sabaki use them."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar

from ...engine.errors import InputError, quoted
from ..kata.bans import Ban
from .arguments import MAX_INT, is_color, parse_bool, parse_color, parse_int
from .channel import Channel
from .session import Session

if TYPE_CHECKING:
    from ...engine.search.candidates import Candidate

# Sabaki graphs the highest win rate in a line, which is often a lucky move's, of a visit or two.
# So no rate is shown more than this above the best move's.
MAX_EXCESS = 0.03
SERIOUS_SHARE = 0.1  # of the best move's visits; a lucky move with fewer is left out instead


@dataclass
class Options:
    color: int
    interval: int = 100  # centiseconds
    minmoves: int = 0
    maxmoves: int = MAX_INT
    bans: list[Ban] = field(default_factory=list)
    flags: dict[str, bool] = field(default_factory=dict)


def parse_options(words: tuple[str, ...], session: Session, flags: tuple[str, ...]) -> Options:
    """Read `[color] [centiseconds]`, and then any options by name."""
    rest = list(words)
    has_color = rest and is_color(rest[0])
    options = Options(parse_color(rest.pop(0)) if has_color else session.position.to_move)
    if rest and not rest[0][0].isalpha():
        rest.insert(0, "interval")

    def value() -> str:
        if not rest:
            raise InputError(f"syntax error: {name} lacks a value")
        return rest.pop(0)

    while rest:
        name = (word := rest.pop(0)).lower()
        if name in ("interval", "minmoves", "maxmoves"):
            setattr(options, name, parse_int(value(), name))
        elif name in ("avoid", "allow"):
            color = parse_color(value())
            moves = [session.parse_move(text) for text in value().split(",") if text]
            if parse_int(value(), "the depth"):
                options.bans.append(Ban(color, moves, allows=name == "allow"))
        elif name in flags:
            options.flags[name] = parse_bool(value(), name)
        else:
            raise InputError(f"unsupported analysis option {quoted(word)}")
    return options


class Reporter:
    """Checks an analysis command, and then streams one line of moves for each interval."""

    flags: ClassVar[tuple[str, ...]] = ()  # the options that take true or false, in lower case

    def __init__(self, session: Session, channel: Channel, words: tuple[str, ...]) -> None:
        self._session, self._channel = session, channel
        self.options = parse_options(words, session, self.flags)
        self.situation = session.situation(self.options.color)
        self.only = session.root_moves(self.situation, self.options.bans)
        self._due = time.perf_counter() + self.options.interval / 100

    def tick(self) -> None:
        if time.perf_counter() >= self._due:
            self._due = time.perf_counter() + self.options.interval / 100
            self.report()

    def report(self) -> None:
        found = [move for move in self._session.player.candidates() if not move.is_bound]
        valued = [move for move in found if move.visits or move.proven]
        capped = {move.move: self._capped(move, valued[0]) for move in valued}
        shown = {
            move.move
            for move in valued
            if capped[move.move] == move or move.visits >= SERIOUS_SHARE * valued[0].visits
        }
        others = [move for move in found if move.move not in shown]
        others.sort(key=lambda move: (-move.visits, -move.prior))
        moves = [move for move in found if move.move in shown]
        moves += others[: max(self.options.minmoves - len(moves), 0)]
        moves = [capped.get(move.move, move) for move in moves[: self.options.maxmoves]]
        self._channel.stream(self._line(moves, found))

    def _capped(self, move: Candidate, best: Candidate) -> Candidate:
        return replace(move, value=min(move.value, best.value + MAX_EXCESS))

    def _line(self, moves: list[Candidate], found: list[Candidate]) -> str:
        text = self._session.move_text
        return " ".join(
            f"info move {text(move.move)} visits {move.visits} "
            f"winrate {10_000 * move.value:.0f} prior {10_000 * move.prior:.0f} "
            f"lcb {10_000 * move.lower_bound:.0f} order {order} "
            f"pv {' '.join(map(text, move.line))}"
            for order, move in enumerate(moves)
        )
