"""The Go player: keeps the search's tree in step with the game, and chooses moves."""

import time
from collections.abc import Callable, Mapping

from ..native.kernel import Array
from ..search.budget import Budget
from ..search.candidates import Candidate
from ..search.searcher import Searcher
from ..search.settings import Settings
from .ending import RESIGN, Situation, is_hopeless, settle_move
from .game import GO
from .ownership import Verdict, judge
from .playout import NO_MERCY
from .points import PASS
from .policy import fill_policy
from .position import Position
from .root import load_root
from .rules import RULES

GLANCE_PLAYOUTS, VERDICT_PLAYOUTS = 24, 1000


class GoPlayer:
    def __init__(self, weights: Mapping[str, Array], settings: Settings) -> None:
        """Make a player, compiling its kernels if the cache lacks them."""
        self._weights = weights
        self.searcher = Searcher(GO, settings)
        self.configure(settings)
        self.searcher.compile()
        self.verdict(Position.empty(2), 0.0)

    def configure(self, settings: Settings) -> None:
        self.searcher.configure(settings)
        temperatures = settings["playout_temperature"], settings["prior_temperature"]
        fill_policy(self.searcher.root["policy"], self._weights, *temperatures)
        self.searcher.root["score_weight"] = settings["score_weight"]
        self.settings, self._rules = settings, RULES[settings["rules"]]
        self._workspace = self.searcher.new_workspace()
        self._loaded: tuple[Position, float] | None = None
        self._kept_verdict: tuple[bytes, Verdict] | None = None

    def load(self, position: Position, komi: float) -> None:
        """Make `position` the root, keeping what the tree knows of it."""
        moves = self._moves_since_root(position, komi)
        if moves is None or not self.settings["reuse_tree"]:
            self.searcher.forget()
        else:
            self.searcher.advance(moves)
        root, mercy = self.searcher.root, self.settings["mercy"]
        load_root(root, position, self._rules, komi)
        # The lead must outweigh komi, and small boards swing too much to be cut short.
        lead = max(mercy * position.size**2, 20) + abs(root["komi"])
        root["mercy"] = lead if mercy else NO_MERCY
        self._loaded = position, komi

    def analyze(
        self, position: Position, komi: float, budget: Budget, interrupted: Callable[[], bool]
    ) -> list[Candidate]:
        self.load(position, komi)
        return self.searcher.search(budget, interrupted)

    def choose_move(
        self,
        position: Position,
        komi: float,
        budget: Budget,
        interrupted: Callable[[], bool] = lambda: False,
        capture_dead: str | None = None,
    ) -> int:
        """Return a point, PASS or RESIGN for the side to move."""
        started = time.perf_counter()
        self.load(position, komi)
        verdict = self._verdict_if_ending(position, budget)
        moves = self.searcher.search(budget, interrupted, started)
        policy = capture_dead or self.settings["capture_dead"]
        move = settle_move(Situation(position, self._rules, komi, policy), verdict, moves)
        if move == PASS and verdict:
            # The status list that follows must not contradict the verdict that made us pass.
            self._kept_verdict = position.cells, verdict
        is_scored = move == PASS and position.passes > 0
        if not is_scored and is_hopeless(position, moves[0], self.settings["resign"]):
            return RESIGN
        return move

    def ponder(self, position: Position, komi: float) -> None:
        """Search in the background until the player is next used, or `searcher.stop`."""
        self.load(position, komi)
        self.searcher.start()

    def verdict(self, position: Position, komi: float) -> Verdict:
        """Return the ownership, and which stones are dead or in seki."""
        if self._kept_verdict is None or self._kept_verdict[0] != position.cells:
            self.load(position, komi)
            self._kept_verdict = position.cells, self._judge(position, VERDICT_PLAYOUTS)
        return self._kept_verdict[1]

    def _judge(self, position: Position, playouts: int) -> Verdict:
        return judge(position, self.searcher.root, *self._workspace, playouts)

    def _verdict_if_ending(self, position: Position, budget: Budget) -> Verdict | None:
        """Judge the position if it may be over, in at most a third of the move's time."""
        if not position.passes and len(position.stones()) < position.size**2 / 4:
            return None
        started = time.perf_counter()
        glance = self._judge(position, GLANCE_PLAYOUTS)
        if glance.unsettled > position.size:
            return glance
        affordable = GLANCE_PLAYOUTS * budget.seconds / 3 / (time.perf_counter() - started)
        playouts = int(min(affordable, VERDICT_PLAYOUTS / 2))
        return self._judge(position, playouts) if playouts > GLANCE_PLAYOUTS else glance

    def _moves_since_root(self, position: Position, komi: float) -> list[int] | None:
        """Return the alternating moves from the loaded position to this one, if there are such."""
        if self._loaded is None or self._loaded[1] != komi:
            return None
        root, moves = self._loaded[0], list[int]()
        for at in position.history():
            # `with_turn` makes copies, so the same position need not be the same object.
            if at.previous is root.previous and at.cells is root.cells:
                return moves[::-1] if at.to_move == root.to_move else None
            if at.previous is None or at.previous.to_move == at.to_move:
                return None
            moves.append(at.last_move)
        return None
