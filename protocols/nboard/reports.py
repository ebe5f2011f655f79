"""The `search` and `nodestats` lines that show a search as it runs."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from ..records.othello.ggf.writer import timed_move
from .channel import Channel

if TYPE_CHECKING:
    from ...engine.othello.player import OthelloPlayer
    from ...engine.search.candidates import Candidate

INTERVAL = 0.5  # seconds


def discs_text(margin: float) -> str:
    return f"{round(margin, 2) + 0.0:.2f}"  # never -0.00


class Reporter:
    def __init__(self, player: OthelloPlayer, channel: Channel, moves: int) -> None:
        self._player, self._channel, self._moves = player, channel, moves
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
        for move in shown:
            line, discs = "".join(map(timed_move, move.line)), discs_text(player.margin(move))
            self._channel.send(f"search {line} {discs} 0 {self._depth(shown)}")
        seconds = self._reported - self._started
        self._channel.send(f"nodestats {player.stats().simulations} {seconds:.2f}")

    def _depth(self, moves: list[Candidate]) -> str:
        """Return one depth for a whole report, since NBoard drops hints of other depths."""
        if all(move.proven for move in moves):
            return "100%" if all(map(self._player.is_exact, moves)) else "100%W"
        return str(len(moves[0].line))
