"""Reading a fight: the search, confined to its zone, plays for as many points as it can get."""

from collections.abc import Mapping

from ...native.kernel import Array
from ...search.budget import Budget
from ...search.candidates import Candidate
from ...search.searcher import Searcher
from ...search.settings import Settings
from ...search.tree import ROOT_NODE
from ..board.board import confine
from ..evaluation.playout import NO_MERCY
from ..game import GO, load_policy, load_root
from ..rules.points import PASS
from ..rules.position import Position, flood
from ..rules.rule_sets import RULES
from ..rules.situation import Situation
from ..settings import SETTINGS
from .fight import Fight, liberties

# Every stone left at the end lives, so a dead chain has to be captured, and a seki ends in passes.
PLAYED_OUT = RULES["cgos"]
SEARCH = {
    "threads": 1, "memory": 8, "seed": 0, "ucb": 0.15, "puct": 0.3, "fpu": 0.6, "rave": 20,
    "solver": True, "expand_threshold": 2, "priors": "network", "playout_temperature": 0.7,
    "keep_seki": True,
}  # fmt: skip
LEAST_SPAN = 12  # points, so that one more or less in a tiny fight doesn't swamp the exploration


class Reader:
    """It has a small tree of its own, so the player's is left alone."""

    def __init__(self, weights: Mapping[str, Array], playouts: int) -> None:
        """Take the weights of a playout player, and the playouts for each move."""
        settings = Settings(SETTINGS, SEARCH)
        self._searcher, self._playouts = Searcher(GO, settings), playouts
        self.effort = 0  # the moves read so far, each counted with its effort
        root = self._searcher.root
        load_policy(root, weights, settings)
        root["mercy"], root["score_weight"], root["prior_sharpness"] = NO_MERCY, 1, 0.5

    def compile(self) -> None:
        """Compile or load the search, so that the first count doesn't wait for it."""
        load_root(self._searcher.root, Situation(Position.empty(2)))
        self._searcher.compile()

    def play_out(self, fight: Fight, first: int, effort: int = 1) -> Position:
        """Return where the best moves lead. `effort` multiplies the playouts."""
        searcher, position = self._searcher, fight.start.with_turn(first)
        root, span = searcher.root, 2 * max(len(fight.zone), LEAST_SPAN)
        searcher.reseed(effort)  # so that a fight always reads the same
        for _ in range(span):
            load_root(root, Situation(position, fight.margin, PLAYED_OUT))
            confine(root["board"], fight.zone)
            root["score_span"] = span
            move = self._best_move(position, effort * self._playouts).move
            position = position.play(position.to_move, move, PLAYED_OUT)
            self.effort += effort
            if position.passes == 2:
                break
            searcher.advance([move])
        return position

    def _best_move(self, position: Position, playouts: int) -> Candidate:
        searcher = self._searcher
        searcher.restrict()
        kept = int(searcher.tree.nodes[ROOT_NODE]["visits"])
        best = searcher.search(Budget(playouts=max(playouts - kept, self._playouts // 2 + 1)))[0]
        if best.move == PASS or not _is_sacrifice(position, best.move):
            return best
        # The search hardly tries a pass, and a higher prior has it stop with dead stones left.
        searcher.restrict([PASS])
        passing = searcher.search(Budget(playouts=playouts))[0]
        return passing if passing.value > best.value else best


def _is_sacrifice(position: Position, point: int) -> bool:
    after = position.play(position.to_move, point, PLAYED_OUT)
    chain, _ = flood(after.cells, point)
    return len(chain) > 1 and len(liberties(after, chain)) == 1
