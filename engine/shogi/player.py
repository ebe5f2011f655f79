"""The shogi player: keeps the tree in step with the game, and turns rewards into scores."""

import math
import time
from collections.abc import Callable, Collection, Mapping

from ..native.kernel import Array
from ..search.budget import Budget
from ..search.candidates import Candidate
from ..search.searcher import Searcher, SearcherMaker
from ..search.settings import Settings
from .evaluation.king_piece import LIMIT, MATE, fill_evaluation
from .evaluation.ratings import fill_ratings
from .features import EVALUATION_SET, NETWORK_SHAPES, RATINGS_SET, REPLACES
from .game import KERNEL_SETTINGS, SHOGI, load_root
from .rules.pieces import DECLARE, RESIGN
from .rules.position import Position
from .rules.sfen import START
from .solver.problems import NoLine, find_mate

NOMINAL_SCALE = 600  # for scores, where rewards are only wins and losses
SPREAD = 0.2  # of the simulations, when several moves are to be valued


def _moves_between(earlier: Position, later: Position) -> list[int] | None:
    """Return the moves that lead on from `earlier`, if the two share its whole history."""
    steps, history = later.plies - earlier.plies, list(later.history())
    if steps < 0 or history[steps:] != list(earlier.history()):
        return None
    return [at.last_move for at in history[:steps]][::-1]


class ShogiPlayer:
    def __init__(
        self,
        weights: Mapping[str, Array],
        settings: Settings,
        make_searcher: SearcherMaker = Searcher,
    ) -> None:
        """Make a player from all the files' arrays, compiling it if the cache lacks it."""
        self.searcher, self.settings = make_searcher(SHOGI, settings), settings
        self.use_weights(weights)
        self.load(START)
        self.searcher.compile()
        self.find_mate(START, 0.001)

    def use_weights(self, weights: Mapping[str, Array]) -> None:
        self.searcher.stop()
        self.weights = weights
        fill_evaluation(self.searcher.root["evaluation"], weights)
        for name in NETWORK_SHAPES:
            if f"network.{name}" in weights:
                self.searcher.root["network"][name] = weights[f"network.{name}"].ravel()
        self.configure(self.settings)

    def configure(self, settings: Settings) -> None:
        self.searcher.configure(settings)
        root = self.searcher.root
        for name in (*KERNEL_SETTINGS, "win_scale", "prior_temperature"):
            root[name] = settings[name]
        root["network_values"] = settings["network"] and REPLACES[EVALUATION_SET] in self.weights
        root["network_priors"] = settings["network"] and REPLACES[RATINGS_SET] in self.weights
        root["judge"] = settings.find("judge").choices.index(settings["judge"])
        fill_ratings(root["ratings"], self.weights, settings["prior_temperature"])
        self.settings = settings
        self._state = self.searcher.new_workspace()[0]
        self._loaded: Position | None = None

    def load(
        self, position: Position, seconds: float = math.inf, only: Collection[int] = ()
    ) -> None:
        """Make a position the root, keeping what the tree knows of it and is still true.

        If moves are given in `only`, no others are searched.
        """
        searcher, root = self.searcher, self.searcher.root
        searcher.stop()
        last_ply = int(root["last_ply"])
        rules = self.settings["max_moves"], self.settings["handicap_points"]
        value = min(max(load_root(root, self._state, position, *rules), -LIMIT), LIMIT)
        baseline = value * (1 - 2 * position.to_move) * self.settings["root_difference"]
        earlier = self._loaded if last_ply == root["last_ply"] else None
        moves = earlier and _moves_between(earlier, position)
        # Rewards measured against another root are stale. Proofs are not, so a mate is kept.
        searcher.advance(moves, seconds, only_if_proven=baseline != root["baseline"])
        searcher.restrict(only)
        root["baseline"], self._loaded = baseline, position

    def analyze(
        self,
        position: Position,
        budget: Budget,
        interrupted: Callable[[], bool] = lambda: False,
        moves: int = 1,
        only: Collection[int] = (),
    ) -> list[Candidate]:
        """Return the moves, best first, taking care over the values of the best `moves`."""
        started = time.perf_counter()
        self.load(position, budget.seconds, only)
        changes = {"root_spread": SPREAD} if moves > 1 else {}
        return self.searcher.search(budget, interrupted, started, changes)

    def find_mate(
        self, position: Position, seconds: float, interrupted: Callable[[], bool] = lambda: False
    ) -> list[int] | NoLine:
        """Solve a mate problem. The solver's table takes the tree's place in memory."""
        self.searcher.stop()
        try:
            return find_mate(position, self.searcher.tree.nodes, seconds, interrupted)
        finally:
            self.searcher.forget()

    def declares(self, position: Position) -> bool:
        return self.settings["declare"] and position.can_declare(self.settings["handicap_points"])

    def settle(self, position: Position, moves: list[Candidate]) -> int:
        """Return the move to play after a search: its best, DECLARE or RESIGN."""
        if self.declares(position):
            return DECLARE
        limit = self.settings["resign"]
        return RESIGN if not moves or (limit and self.score(moves[0]) <= -limit) else moves[0].move

    def score(self, move: Candidate) -> int:
        """Return what a move of the root is worth to its player, with a pawn as 100."""
        if move.proven:
            return round((2 * move.value - 1) * MATE)
        value = move.value + self.settings["minimax"] * (move.minimax - move.value)
        # A few playouts that all agree are not yet a certainty.
        value = (value * move.visits + 0.25) / (move.visits + 0.5)
        root, scale = self.searcher.root, self.settings["win_scale"] or NOMINAL_SCALE
        baseline = int(root["baseline"] * (1 - 2 * root["board"]["turn"]))
        return round(min(max(baseline + scale * math.log(value / (1 - value)), -LIMIT), LIMIT))
