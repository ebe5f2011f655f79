"""The shogi player: declares, resigns, solves mates, and turns rewards into scores."""

import math
import time

from ..player import Interrupted, Player, never
from ..search.budget import Budget
from ..search.candidates import Candidate
from .evaluation.king_piece import LIMIT, MATE, fill_evaluation
from .evaluation.ratings import fill_ratings
from .features import EVALUATION_SET, NETWORK_SHAPES, RATINGS_SET, REPLACES
from .game import KERNEL_SETTINGS, SHOGI, load_root
from .rules.pieces import DECLARE, RESIGN
from .rules.position import Position
from .rules.sfen import START
from .rules.situation import Situation
from .solver.lines import MateLines
from .solver.problems import Solution, Watch, find_mate

NOMINAL_SCALE = 600  # for scores, where rewards are only wins and losses
FINISHING_SECONDS = 0.01  # with less, even a first try at a mate's line could overrun the clock


def _timed(watch: Watch, seconds: float) -> Watch:
    deadline = time.perf_counter() + seconds
    return lambda found: watch(found) or time.perf_counter() >= deadline


class ShogiPlayer(Player[Situation]):
    game, spread = SHOGI, 0.2

    @property
    def description(self) -> str:
        root = self.searcher.root
        values = "an NNUE" if root["network_values"] else "king-piece tables"
        priors = "an NNUE" if root["network_priors"] else "move ratings"
        return f"values from {values} and priors from {priors}"

    def _compile(self) -> None:
        self.load(Situation(START))
        super()._compile()
        self.find_mate(START, 0.001)

    def _fill_weights(self) -> None:
        weights = self.weights
        fill_evaluation(self.searcher.root["evaluation"], weights)
        for name in NETWORK_SHAPES:
            if f"network.{name}" in weights:
                self.searcher.root["network"][name] = weights[f"network.{name}"].ravel()

    def _fill_settings(self) -> None:
        root, settings = self.searcher.root, self.settings
        for name in (*KERNEL_SETTINGS, "win_scale", "prior_temperature"):
            root[name] = settings[name]
        root["network_values"] = settings["network"] and REPLACES[EVALUATION_SET] in self.weights
        root["network_priors"] = settings["network"] and REPLACES[RATINGS_SET] in self.weights
        root["judge"] = settings.find("judge").choices.index(settings["judge"])
        fill_ratings(root["ratings"], self.weights, settings["prior_temperature"])

    def _fill_situation(self, situation: Situation) -> bool:
        root, position = self.searcher.root, situation.position
        last_ply = int(root["last_ply"])
        rules = self.settings["max_moves"], self.settings["handicap_points"]
        value = min(max(load_root(root, self._state, position, *rules), -LIMIT), LIMIT)
        baseline = value * (1 - 2 * position.to_move) * self.settings["root_difference"]
        if last_ply != root["last_ply"]:  # the tree's draws by length are no longer true
            self._loaded = None
        is_stale, root["baseline"] = baseline != root["baseline"], baseline
        return is_stale  # rewards were measured against another root

    def choose_move(
        self, situation: Situation, budget: Budget, interrupted: Interrupted = never
    ) -> int:
        """Return a move, DECLARE or RESIGN."""
        moves = self.analyze(situation, budget.for_play(), interrupted)
        return self.settle(situation.position, moves)

    def _is_opening(self, situation: Situation) -> bool:
        return situation.is_opening()

    def find_mate(
        self,
        position: Position,
        seconds: float,
        watch: Watch = lambda _: False,
        is_defending: bool = False,
    ) -> Solution:
        """Solve a mate problem. The solver's table takes the tree's place in memory."""
        self.stop()
        try:
            return find_mate(
                position, self.searcher.tree.nodes, _timed(watch, seconds), is_defending
            )
        finally:
            self.forget()

    def played_out(
        self,
        position: Position,
        moves: list[Candidate],
        seconds: float,
        interrupted: Interrupted = never,
        may_choose: bool = True,
    ) -> list[Candidate]:
        """Finish the lines that mate, as far as there is time. The first move may change."""
        if seconds < FINISHING_SECONDS:
            return moves
        watch = _timed(lambda _: interrupted(), seconds)
        return MateLines(position, self.stats()[0], watch).finished(moves, may_choose)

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
