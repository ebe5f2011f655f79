"""Finishing the mates that a search has proved.

The tree holds only the start of a proof, and the first proof found is often far from the shortest.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ...search.candidates import Candidate
from ..rules.position import Position
from .problems import Solution, Watch, finish_mate

TABLE_BYTES = 4 << 20
NODES = 20_000  # to shorten a line, or to try for one that the tree may not have proved


@dataclass(frozen=True)
class MateLines:
    position: Position
    simulations: int  # of the search; finding its proof again may take as many nodes
    watch: Watch

    def finished(self, moves: list[Candidate], may_choose: bool) -> list[Candidate]:
        """Run each mate's line to its end. With `may_choose`, a quicker mate's move comes first,
        so that a count which was shown a move ago is kept."""
        if moves and may_choose and (best := self._from_root(moves[0])):
            others = [move for move in moves if move.move != best.move][: len(moves) - 1]
            return [best, *map(self._finished, others)]
        return list(map(self._finished, moves))

    def _from_root(self, move: Candidate) -> Candidate | None:
        # The solver doesn't know the game's history, and could walk into a fourth occurrence.
        if move.is_won_or_lost and max(Counter(self.position.history()).values()) < 3:
            return self._solved_after(move, 0, NODES)
        return None

    def _finished(self, move: Candidate) -> Candidate:
        if not move.is_won_or_lost:
            return move
        kept, most = len(move.line), max(10 * NODES, self.simulations)
        early = self._solved_after(move, 1, NODES) if kept > 1 else None
        return early or self._solved_after(move, kept, most) or move

    def _solved_after(self, move: Candidate, kept: int, most: int) -> Candidate | None:
        """Keep so many moves of a line, and find the rest by checks within `most` nodes."""
        if kept >= move.plies or self.watch(Solution()):
            return None

        def is_enough(rest: Solution) -> bool:
            return rest.nodes > (NODES if rest.line else most) or self.watch(rest)

        start = reduce(Position.play, move.line[:kept], self.position)
        attacker, memory = self.position.to_move ^ (not move.value), np.empty(TABLE_BYTES, np.uint8)
        rest = finish_mate(start, attacker, move.plies - kept, memory, is_enough)
        if not rest.line:
            return None
        # Past the first move, the tree's line may not be the longest, so its count stands.
        line, plies = move.line[:kept] + rest.line, kept + rest.plies if kept <= 1 else move.plies
        return replace(move, move=line[0], line=line, plies=plies)
