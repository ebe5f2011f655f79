"""The `search` and `nodestats` lines that show a search as it runs."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from ..records.ggf_writer import timed_move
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
        moves = player.searcher.candidates(lines=True)
        valued = [move for move in moves if (move.visits or move.proven) and not move.is_bound]
        # Below the favourite, visits say little about which move is better.
        valued[1:] = sorted(valued[1:], key=player.margin, reverse=True)
        for move in valued[: self._moves]:
            self._channel.send(self._search_line(move))
        seconds = self._reported - self._started
        self._channel.send(f"nodestats {player.searcher.simulations} {seconds:.2f}")

    def _search_line(self, move: Candidate) -> str:
        player, line = self._player, "".join(map(timed_move, move.line))
        depth = "100%" if player.is_exact(move) else "100%W" if move.proven else len(move.line)
        return f"search {line} {discs_text(player.margin(move))} 0 {depth}"
