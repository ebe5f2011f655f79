"""The `search` and `nodestats` lines that show a search as it runs."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from ..records.othello.ggf.writer import timed_move
from .channel import Channel

if TYPE_CHECKING:
    from ...engine.othello.player import OthelloPlayer
    from ...engine.othello.rules.position import Position
    from ...engine.search.candidates import Candidate

INTERVAL = 0.5  # seconds
# For reading a solved line out of the solver's table, which may have lost a part of it.
LINE_SECONDS, LINE_SECONDS_ON_A_CLOCK = 2.0, 0.02


def discs_text(margin: float) -> str:
    return f"{round(margin, 2) + 0.0:.2f}"  # never -0.00


class Reporter:
    def __init__(
        self, player: OthelloPlayer, channel: Channel, position: Position, moves: int, timed: bool
    ) -> None:
        self._player, self._channel, self._position, self._moves = player, channel, position, moves
        self._line_seconds = LINE_SECONDS_ON_A_CLOCK if timed else LINE_SECONDS
        self._started = self._reported = time.perf_counter()

    def interrupted(self) -> bool:
        """Report if it is time to, and say whether the search must end."""
        if time.perf_counter() - self._reported >= INTERVAL:
            self.report()
        return self._channel.interrupted()

    def report(self) -> None:
        player, self._reported = self._player, time.perf_counter()
        moves = player.candidates()
        valued = [move for move in moves if (move.visits or move.proven) and not move.is_bound]
        # Below the favourite, visits say little about which move is better.
        valued[1:] = sorted(valued[1:], key=player.margin, reverse=True)
        shown = valued[: self._moves]
        depth = self._depth(shown) if shown else ""
        for move in shown:
            line = "".join(
                map(timed_move, player.whole_line(self._position, move, self._line_seconds))
            )
            # Beside estimates, only the free text after the depth can mark a solved move.
            mark = " exact" * (player.is_exact(move) and depth != "100%")
            self._channel.send(f"search {line} {discs_text(player.margin(move))} 0 {depth}{mark}")
        seconds = self._reported - self._started
        self._channel.send(f"nodestats {player.stats().simulations} {seconds:.2f}")

    def _depth(self, moves: list[Candidate]) -> str:
        """Return one depth for a whole report, since NBoard drops hints of other depths."""
        if all(move.proven for move in moves):
            return "100%" if all(map(self._player.is_exact, moves)) else "100%W"
        return str(len(moves[0].line))
